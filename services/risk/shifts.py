"""The market that a scenario's shifts make."""

from collections.abc import Callable, Iterator, Sequence

from pricing import PricingError
from schemas import CreditCurve, ModelInputs, RateCurve, Tick, TickKind
from schemas.curves import MarketMessage
from services.curve_objects import rate_pct, standing
from services.errors import UsageError
from services.ingest.ticks import any_tenor
from services.levels import at_levels
from services.revaluation.basis import intrinsic_spreads
from services.risk.quotes import as_first_quoted, at_recovery, at_vols, with_correlation_shift
from services.risk.scenario_terms import Shift
from services.risk.snapshot import Snapshot

_Targets = Sequence[tuple[Shift, set[str]]]
"""Each shift, with the names that it selects."""


def shifted(
    base: Snapshot, shifts: Sequence[Shift], names: set[str], note: Callable[[str], None]
) -> Snapshot:
    """`names` are all that the run trades or quotes. A selector that matches none is an error."""
    targets = [(shift, _selected(shift, base, names)) for shift in shifts]
    for shift, selected in targets:
        if unmoved := _unmoved(shift, selected, base):
            some = ", ".join(unmoved[:5])
            note(f"{len(unmoved)} curves have no quote at {', '.join(shift.tenor)}, and do not move: {some}")
    credit = base.credit_curves
    moved = {curve.key: spreads for curve in credit if (spreads := _spreads(curve, targets))}
    for index, spreads in _following_constituents(base, targets):
        moved[index.key] = {
            tenor: max(moved.get(index.key, {}).get(tenor, bp) + spreads.get(tenor, 0.0), 0.0)
            for tenor, bp in zip(index.tenors, index.spreads_bp, strict=True)
            if bp is not None
        }
    originals = [curve for curve in credit if curve.key in moved]
    widened = as_first_quoted(originals, [at_levels(curve, moved[curve.key]) for curve in originals])
    curves = {curve.key: curve for curve in (*credit, *widened)}
    changed: list[MarketMessage] = [_recovered(curve, targets) for curve in curves.values()]
    changed += (_rates(curve, shifts) for curve in base.messages.values() if isinstance(curve, RateCurve))
    changed += (_inputs(each, targets) for each in base.messages.values() if isinstance(each, ModelInputs))
    # Later than any report of the day, so that a withdrawal does not set it aside.
    time = max([base.day.opened, *(message.time for message in base.messages.values())])
    failing = {name for shift, selected in targets if shift.default for name in selected}
    return base.anchored.refitted(
        changed, [Tick(time=time, kind=TickKind.DEFAULT, name=name) for name in sorted(failing)]
    )


def _selected(shift: Shift, base: Snapshot, names: set[str]) -> set[str]:
    about = base.names
    entities = {name: about[name].entity if name in about else name for name in names}
    sectors = {name: about[name].sector if name in about else None for name in names}
    curves = [message for message in base.messages.values() if isinstance(message, CreditCurve | RateCurve)]
    for selector, asked, known in (
        ("name", shift.name, {*names, *entities.values()}),
        ("sector", shift.sector, set(sectors.values())),
        ("currency", map(str.upper, shift.currency), {curve.currency for curve in curves}),
        ("tenor", _tenors(shift), {quote.tenor for curve in curves for quote in curve.quotes}),
    ):
        if unknown := [value for value in asked if value not in known]:
            raise UsageError(f"a shift selects the {selector} {unknown[0]!r}, which no curve has")
    selected = {
        name
        for name in names
        if (not shift.name or name in shift.name or entities[name] in shift.name)
        and (not shift.sector or sectors[name] in shift.sector)
    }
    if (shift.name or shift.sector) and not selected:
        raise UsageError(f"a shift of {', '.join(shift.name)} in {', '.join(shift.sector)} matches no name")
    return selected


def _unmoved(shift: Shift, selected: set[str], base: Snapshot) -> list[str]:
    """The curves that quote none of a shift's tenors. If that is all that it selects, it is an error."""
    credit = {
        c.key: c.tenors for c in base.credit_curves if c.name in selected and _in_currency(shift, c.currency)
    }
    rates = {
        curve.key: curve.discounting.tenors
        for curve in base.messages.values()
        if isinstance(curve, RateCurve) and curve.discounting and _in_currency(shift, curve.currency)
    }
    found, tenors = [], set(_tenors(shift))
    for moves, curves in ((shift.spread_bp or shift.spread_pct, credit), (shift.rate_bp, rates)):
        unmoved = [key for key in curves if moves and tenors and tenors.isdisjoint(curves[key])]
        if unmoved and len(unmoved) == len(curves):
            raise UsageError(
                f"a shift at {', '.join(shift.tenor)} matches no quote of {', '.join(unmoved[:5])}"
            )
        found += unmoved
    return found


def _tenors(shift: Shift) -> list[str]:
    try:
        return list(map(any_tenor, shift.tenor))
    except PricingError as error:
        raise UsageError(str(error)) from None


def _in_currency(shift: Shift, currency: str) -> bool:
    return not shift.currency or currency in map(str.upper, shift.currency)


def _spreads(curve: CreditCurve, targets: _Targets) -> dict[str, float]:
    """Those that move. None falls below zero."""
    before = {tenor: bp for tenor, bp in zip(curve.tenors, curve.spreads_bp, strict=True) if bp is not None}
    after = dict(before)
    for shift, selected in targets:
        if curve.name in selected and _in_currency(shift, curve.currency):
            for tenor in before.keys() & (_tenors(shift) or before):
                after[tenor] = after[tenor] * (1 + sum(shift.spread_pct) / 100) + sum(shift.spread_bp)
    return {tenor: max(bp, 0.0) for tenor, bp in after.items() if bp != before[tenor]}


def _following_constituents(
    base: Snapshot, targets: _Targets
) -> Iterator[tuple[CreditCurve, dict[str, float]]]:
    """An index that a shift does not select keeps its basis: it moves as its intrinsic spread does."""
    for index in base.credit_curves:
        members = base.market.portfolios.get(index.name, ())
        around = [(shift, selected) for shift, selected in targets if index.name not in selected]
        curves = [curve for curve in base.credit_curves if curve.name in members]
        if moved := [at_levels(curve, spreads) for curve in curves if (spreads := _spreads(curve, around))]:
            wider = base.refitted(moved)
            if len(_fitted(wider)) < len(_fitted(base)):
                raise UsageError(f"{index.name} cannot follow its names: one has no fit after the shift")
            before, after = (
                intrinsic_spreads(each.market, index.name, index.currency) for each in (base, wider)
            )
            yield index, {tenor: after[tenor] - before[tenor] for tenor in before.keys() & after.keys()}


def _fitted(snapshot: Snapshot) -> list[CreditCurve]:
    return [curve for curve in snapshot.credit_curves if curve.hazards]


def _inputs(inputs: ModelInputs, targets: _Targets) -> ModelInputs:
    shifts = [shift for shift, selected in targets if inputs.name in selected]
    vol, correlation = (
        sum(sum(getattr(s, size)) for s in shifts) for size in ("vol_points", "correlation_points")
    )
    return with_correlation_shift(at_vols(inputs, vol), correlation) if vol or correlation else inputs


def _recovered(curve: CreditCurve, targets: _Targets) -> CreditCurve:
    percent = curve.recovery_pct
    for shift, selected in targets:
        if curve.name in selected and _in_currency(shift, curve.currency):
            percent = (shift.recovery_pct or [percent])[0] + sum(shift.recovery_points)
    return curve if percent == curve.recovery_pct else at_recovery(curve, min(max(percent, 0.0), 100.0))


def _rates(curve: RateCurve, shifts: Sequence[Shift]) -> RateCurve:
    levels = {quote.tenor: rate_pct(quote) for quote in standing(curve.quotes)}
    for shift in shifts:
        if _in_currency(shift, curve.currency):
            for tenor in levels.keys() & (_tenors(shift) or levels):
                levels[tenor] += sum(shift.rate_bp) / 100
    return at_levels(curve, levels)
