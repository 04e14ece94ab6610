"""A scenario's whole reform, and a model with room for it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import filterfalse
from typing import Any

from aliquota.reform import spending
from aliquota.reform.amounts import plain_change
from aliquota.reform.dividends import taxes_dividends
from aliquota.reform.financing import Financing, financing_of
from aliquota.reform.rates import Rates, base_rates
from aliquota.reform.slips import high_rates
from aliquota.reform.taxes import tax_change, tax_notes
from aliquota.reform.vat.reform import VatReform
from aliquota.reform.vat.shoppers import Shoppers
from aliquota.scenario.instruments import Tax, Vat
from aliquota.scenario.loading import LoadedScenario
from aliquota.scenario.messages import Location
from cge.closure.closure import find_variable
from cge.economy.economy import Economy, Levy
from cge.model.model import Model, build_model
from cge.reform.changes import Change, levies_in
from ingest import InputError
from notes import Note, warning

OTHER_ENTRIES: dict[str, tuple[str, Callable[[Any, Economy], list[Change]]]] = {
    "transfer": ("Transfers", spending.transfer_changes),
    "government_demand": ("Government demand", spending.demand_changes),
    "productivity": ("Productivity", spending.productivity_changes),
    "world_price": ("World prices", spending.world_price_changes),
}


@dataclass
class Reform:
    """The changes in order, where each was written, and the tax rates that they leave."""

    rates: Rates
    changes: list[Change] = field(default_factory=list)
    locations: list[Location] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Taxes with a rate set or added to, and the least share of it that stays with its payers.
    flat_taxes: dict[str, float] = field(default_factory=dict)
    financing: Financing = Financing()
    vat: VatReform | None = None

    @property
    def parts(self) -> list[str]:
        return list(dict.fromkeys(change.part for change in self.changes))

    def add(self, change: Change, part: str, *location: str | int) -> None:
        self.changes.append(replace(change, part=part))
        self.locations.append(location)
        self.rates = self.rates.after(change)

    def replace_changes(self, changes: Mapping[int, Change], economy: Economy) -> None:
        self.changes = [changes.get(number, old) for number, old in enumerate(self.changes)]
        self.rates = base_rates(economy).after(*self.changes)


def assemble(
    scenario: LoadedScenario,
    economy: Economy,
    shoppers: Shoppers | None,
    law_parts: Sequence[str] = (),
    law_levies: Sequence[Levy] = (),
    earlier: Reform | None = None,
) -> tuple[Reform, Model]:
    """The VAT comes first, so that [[tax]] entries can adjust it; then entries in file order.

    The law's parts are only marked as in force: the people say what they are worth. An `earlier`
    reform of the same economy and people only saves time.
    """
    settings, origins = scenario.settings, scenario.origins
    reform = Reform(base_rates(economy))
    if settings.vat:
        reform.vat = VatReform(scenario, economy, shoppers, earlier.vat if earlier else None)
    vat = reform.vat
    for change in vat.opening() if vat else ():
        reform.add(change, change.part, "vat")
    for number, part in enumerate(law_parts):
        reform.add(Change("law_in_force", [number], 1.0, 1.0), part, "law")
    for number, tax in enumerate(settings.tax):
        with origins.at("tax", number):
            own = vat.of_entry(number, reform.rates) if vat else None
            found = [tax_change(tax, economy, reform.rates)] if own is None else own
            if vat and not (tax.sectors or tax.buyers):
                _spare_standard_rate(vat.vat, found)
        if own is not None:
            for change in own:
                reform.add(change, change.part, "tax", number)
            continue
        change, before = found[0], reform.rates
        reform.add(change, tax.part or ", ".join(tax.name), "tax", number)
        if tax.operation[0] in ("set", "add"):
            reform.flat_taxes |= {levy.tax: float(tax.set is None) for levy in change.keys}
        if withdrawals := spending.fund_changes(change, economy, before):
            reform.add(withdrawals, reform.changes[-1].part, "tax", number)
            reform.notes.append(Note("people.fgts"))
        reform.notes += tax_notes(tax, economy, origins.place(("tax", number)))
        if settings.shock.scale > 0 and taxes_dividends(change, before):
            reform.notes.append(warning("taxes.on_dividends"))
        if not tax.payers and tax.scale is None and (spared := _spared(economy, change)):
            place = origins.place(("tax", number))
            reform.notes.append(Note("taxes.payers_spared", place=place, payers=spared))
    reform.notes += high_rates(scenario)
    for change in vat.residual(reform.rates) if vat else ():
        reform.add(change, change.part, "vat")
    with origins.at("vat", "cashback"):
        for change in vat.cashback(reform.rates) if vat else ():
            reform.add(change, change.part, "vat", "cashback")
    for table, (part, changes_of) in OTHER_ENTRIES.items():
        for number, entry in enumerate(getattr(settings, table)):
            with origins.at(table, number):
                for change in changes_of(entry, economy):
                    reform.add(change, entry.part or part, table, number)
    changes = reform.changes
    with origins.at("closure", "financing"):
        reform.financing = financing_of(settings, economy, reform.rates)
    levies = [*levies_in(changes), *reform.financing.levies, *law_levies]
    new = tuple(dict.fromkeys(filterfalse(economy.tax_rates.__contains__, levies)))
    model = _model_with_room(economy, new, tuple(levies_in(changes, "refund_share")))
    for number, variable in enumerate(settings.variable):
        with origins.at("variable", number):
            names, keys = zip(
                *(model.variables[p] for p in find_variable(model, variable.name)), strict=True
            )
        change = plain_change(variable, names[0], keys)
        reform.add(change, variable.part or variable.name, "variable", number)
    reached = {at for at, change in zip(reform.locations, changes, strict=True) if change.keys}
    # A later entry by product may take all of an earlier one's.
    reached |= {
        ("tax", number)
        for number, tax in enumerate(settings.tax)
        if _is_overridden(tax, settings.tax[number + 1 :])
    }
    reform.notes += [
        warning("terminal.changes_nothing", place=origins.place(location))
        for location in dict.fromkeys(reform.locations)
        if location not in reached
    ]
    return reform, model


@lru_cache(maxsize=2)
def _model_with_room(
    economy: Economy, levies: tuple[Levy, ...], refunds: tuple[Levy, ...]
) -> Model:
    """Reforms that differ only in their figures share a model."""
    return build_model(economy, levies, refunds)


def _is_overridden(entry: Tax, later: Sequence[Tax]) -> bool:
    return bool(entry.products) and any(own.products and own.name == entry.name for own in later)


def _spare_standard_rate(vat: Vat, changes: list[Change]) -> None:
    if {levy.tax for levy in levies_in(changes)}.intersection(vat.shares):
        raise InputError(
            f"would move every rate of {vat.name}, whose standard rate belongs under [vat]. Change "
            "`rate` there, narrow the entry with `sectors` or `buyers`, or name other taxes."
        )


def _spared(economy: Economy, change: Change) -> list[str]:
    """The family types that an income tax on families leaves out."""
    reached = {levy.payer for levy in change.keys if levy.base == "income"}
    families = economy.named("family")
    left_out = [family for family in families if family not in reached]
    return left_out if reached.intersection(families) else []
