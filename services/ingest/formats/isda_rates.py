"""The rate curves that Markit publishes for ISDA's standard model."""

from collections.abc import Iterator
from datetime import date

from pricing.curves.conventions import Currency, RateConvention
from pricing.dates import DayCount, Tenor
from schemas import TickKind
from schemas.ticks import FIXING_SUFFIX
from services.curve_objects import RATE_KIND
from services.errors import RecordError, UsageError
from services.ingest.formats.outcomes import Cells, NoUseError, Remarks, outcome, priced_currency
from services.ingest.formats.reading import Item
from services.ingest.formats.vendor_terms import PERCENT
from services.ingest.formats.xml_documents import Document
from services.ingest.formats.xml_elements import Element
from services.ingest.hints import Hints

_KINDS = {"deposits": TickKind.DEPOSIT_PCT, "swaps": TickKind.SWAP_PCT, "ois": TickKind.OIS_PCT}
_DAY_COUNTS = {
    DayCount.ACT_360: ("ACT/360",),
    DayCount.ACT_365F: ("ACT/365F",),
    DayCount.ACT_ACT: ("ACT/365", "ACT/ACT"),
    DayCount.THIRTY_360: ("30/360",),
}


def read(document: Document, hints: Hints) -> Iterator[Item]:
    root = document.whole()
    for element in root.all("interestRateCurve") or [root]:
        try:
            yield from _Curve(document, element, hints.fixing).ticks()
        except RecordError as error:
            raise UsageError(f"{document.place(element)}: {error}") from None


class _Curve:
    def __init__(self, document: Document, element: Element, fixing: bool) -> None:
        self._document, self._element = document, element
        self._day, self._code = element.day("effectiveasof"), element.needed("currency")
        self._suffix = FIXING_SUFFIX if fixing else ""
        self._tenors: set[Tenor] = set()
        self._remarks = Remarks(document.source.name)

    def ticks(self) -> Iterator[Item]:
        points = [
            (section, point) for section in self._element.children for point in section.all("curvepoint")
        ]
        if not points:
            raise RecordError("the curve has no curvepoint")
        for section, point in points:
            yield outcome(self._document.place(point), point.values(), self._tick, section, point)

    def _tick(self, section: Element, point: Element) -> Cells:
        currency = priced_currency(self._code, "rates")
        if not (kind := _KINDS.get(section.name)):
            raise NoUseError(f"points under <{section.name}>")
        if not (convention := getattr(currency, RATE_KIND[kind].value)):
            raise NoUseError(f"{currency.code} points under <{section.name}>")
        self._check_conventions(section, currency, convention)
        if (tenor := Tenor.parse(point.needed("tenor"))) in self._tenors:
            raise RecordError(f"tenor {tenor} is quoted twice")
        self._tenors.add(tenor)
        return {
            "time": self._day.isoformat(),
            "kind": kind.value,
            "name": currency.code + self._suffix,
            "currency": currency.code,
            "tenor": str(tenor),
            "value": point.number("parrate", PERCENT),
        }

    def _check_conventions(self, section: Element, currency: Currency, ours: RateConvention) -> None:
        """The floating leg is worth par whatever its conventions, so only the fixed leg's matter."""
        months, day_counts = ours.coupon_months or 0, _DAY_COUNTS[ours.day_count]
        for parent, term, spellings in (
            (self._element, "baddayconvention", ("M",)),
            (section, "daycountconvention", day_counts),
            (section, "fixeddaycountconvention", day_counts),
            (section, "fixedpaymentfrequency", (str(Tenor(months)), f"{months}M")),
        ):
            if (stated := parent.get(term)) and stated.upper() not in spellings:
                raise UsageError(
                    f"{self._document.place(parent.child(term))}: {term} is {stated[:40]!r}, "
                    f"but {currency.code} {section.name} can be priced only with {spellings[0]}"
                )
        if section.get("spotdate"):
            self._check_spot(section.day("spotdate"), currency, ours)

    def _check_spot(self, stated: date, currency: Currency, ours: RateConvention) -> None:
        if stated != (spot := currency.rate_calendar(self._day).advance(self._day, ours.spot_days)):
            self._remarks.warn("spotdate is %s, but the rates are priced as starting on %s", stated, spot)
