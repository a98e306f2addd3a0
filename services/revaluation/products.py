"""The registered products, by the type of their terms."""

from importlib import import_module

from schemas import Cds, Trade
from services.revaluation import cds_cash, cds_changes, cds_sums, cds_trades, cds_values
from services.revaluation.product import Product

# By product, its module of `pricers` and its `Pricer` there. All would take a second to import.
_PRICERS = {
    "index": "indices.INDEX",
    "swaption": "swaptions.SWAPTION",
    "index_option": "index_options.INDEX_OPTION",
    "forward_cds": "variants.FORWARD",
    "digital_cds": "variants.DIGITAL",
    "loan_cds": "variants.LOAN",
    "cmcds": "constant_maturity.CONSTANT_MATURITY",
    "bond": "bonds.BOND",
    "frn": "callable_notes.FLOATING_NOTE",
    "asset_swap": "asset_swaps.ASSET_SWAP",
    "irs": "rate_swaps.RATE_SWAP",
    "tranche": "model_tranches.TRANCHE",
    "basket": "baskets.BASKET",
    "contingent_cds": "contingent.CONTINGENT",
    "cdo_squared": "cdo_squared.CDO_SQUARED",
    "forward_tranche": "forward_tranches.FORWARD_TRANCHE",
    "tranche_option": "tranche_options.TRANCHE_OPTION",
    "lss": "super_seniors.LSS",
    "cppi": "strategy_notes.CPPI",
    "cpdo": "strategy_notes.CPDO",
}


class _Products(dict[type[Trade], Product]):
    def __missing__(self, terms: type[Trade]) -> Product:
        module, pricer = _PRICERS[str(terms.__struct_config__.tag)].split(".")
        self[terms] = getattr(import_module(f"services.revaluation.pricers.{module}"), pricer).product
        return self[terms]


PRODUCTS = _Products()
PRODUCTS[Cds] = Product(
    cds_trades.needs,
    cds_trades.pack,
    cds_values.value,
    cds_cash.cash_flows,
    cds_changes.changes,
    sums=cds_sums.sums,
)
