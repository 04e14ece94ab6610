"""[[tax]] entries: which rates they reach, and what they do to them."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import cast

import numpy as np

from aliquota.reform.amounts import amount, plain_change
from aliquota.reform.dividends import dividend_notes, on_dividends
from aliquota.reform.rates import Rates, base_rates
from aliquota.scenario.instruments import Tax
from cge.economy.economy import ACTIVITY_BASES, Economy, Levy, total_by, totals
from cge.economy.selection import matches, select
from cge.model.model import Vector
from cge.reform.changes import Change
from cge.reform.vat import is_home_consumption
from ingest import InputError, fold
from notes import Note
from sam.matrix import TaxBase

# What the government pays itself, and workers' own saving. In a group, they raise no more revenue.
NO_NET_REVENUE = ("civil_service_contributions", "fgts")
BUYER_ROLES = {
    "families": ("family",),
    "producers": ("sector", "activity"),
    "investment": ("saving",),
    "government": ("government", "social_security"),
}


def select_taxes(economy: Economy, words: list[str], rates: Rates | None = None) -> list[str]:
    """Taxes by name or group, among the SAM's and those with `rates`. A word that is both, like
    "icms", means the whole group."""
    known = [t for t in economy.named("tax") if t not in economy.private_levies]
    known += [tax for tax in rates.by_tax if tax not in economy.accounts] if rates else []
    named = []
    for word in words:
        members = () if word in known else economy.tax_groups.get(word, ())
        named += [tax for tax in members if tax in known] or [word]
    return select(economy, named, known, "tax")


def buyers_named(economy: Economy, words: list[str], among: list[str]) -> set[str]:
    return _accounts(economy, words, among, "buyer")


def check_new_name(economy: Economy, name: str, rates: Rates) -> None:
    taken = [*economy.accounts, *rates.by_tax, "cashback"]
    if fold(name) in map(fold, taken):
        raise InputError(f'creates the tax "{name}", but that name is taken. Choose another.')


def tax_change(entry: Tax, economy: Economy, rates: Rates) -> Change:
    """`rates` are those in force before this entry."""
    entry = on_dividends(entry, economy)
    levies = _reach(entry, economy, rates)
    borne = _borne_at_source(entry, economy, levies, rates)
    whole = rates.updated((levy, rates.get(levy, 0.0) + borne[levy]) for levy in borne)
    change = _change(entry, economy, levies, whole)
    if not borne:
        return change
    # The labour accounts go on paying, and the family pays or gets back the difference.
    paid = np.array([borne.get(levy, 0.0) for levy in change.keys])
    return replace(change, addition=change.addition + paid * (change.multiplier - 1))


def tax_notes(entry: Tax, economy: Economy, place: str) -> list[str]:
    """What the user must know of how an entry was read."""
    notes = dividend_notes(entry, economy, place)
    if not entry.new and entry.payers and entry.base != "dividends":
        rates = base_rates(economy)
        with suppress(InputError):  # it names a tax that an earlier entry created
            if borne := _borne_at_source(entry, economy, _reach(entry, economy, rates), rates):
                taxes = dict.fromkeys(levy.tax for levy in borne)
                notes.append(Note("taxes.withheld_at_source", place=place, taxes=taxes))
    return notes


def _borne_at_source(
    entry: Tax, economy: Economy, levies: list[Levy], rates: Rates
) -> dict[Levy, float]:
    """For family types among the payers: a tax withheld from wages, as a rate on their income."""
    families, labour = economy.named("family"), economy.named("labour")
    named = [k for k in levies if entry.payers and k.base == "income" and k.payer in families]
    paid_out = total_by(economy.transfers, 1)
    return totals(
        (levy, rates[source] * economy.income[kind] * share / economy.income[levy.payer])
        for levy in named
        for kind in labour
        if rates.get(source := levy._replace(payer=kind)) and source not in levies
        if (share := economy.transfers.get((levy.payer, kind), 0.0) / paid_out[kind])
    )


def _change(entry: Tax, economy: Economy, levies: list[Levy], rates: Rates) -> Change:
    operation, number = entry.operation
    if entry.weights and operation != "revenue":
        raise InputError("has `weights`, which only `revenue` uses. Remove it.")
    if operation == "scale" or (operation == "set" and number == 0):
        rated = rates.of(*{levy.tax for levy in levies})
        return plain_change(entry, "tax_rate", [levy for levy in levies if levy in rated])
    if "revenue" in operation:
        return _raise_revenue(entry, economy, levies, rates)
    if len({levy[1:] for levy in levies}) < len(levies):
        if whole := [k.tax for k in levies if [fold(k.tax)] == list(map(fold, entry.name))]:
            change = plain_change(entry, "tax_rate", levies)
            return replace(change, addition=number * _parts_of_rate(levies, rates, whole[0]))
        taxes = ", ".join(dict.fromkeys(levy.tax for levy in levies))
        raise InputError(
            f"would {operation} {number:g} in each of several taxes on one base ({taxes}). "
            "Name one tax, or use `scale`."
        )
    return plain_change(entry, "tax_rate", levies)


def _parts_of_rate(levies: list[Levy], rates: Rates, namesake: str) -> Vector:
    """Each levy's share of the combined rate on its base. A new rate is the group's namesake's."""
    sharing: dict[tuple[str, ...], list[Levy]] = {}
    for levy in levies:
        sharing.setdefault(levy[1:], []).append(levy)
    parts = dict.fromkeys(levies, 0.0)
    for same_base in sharing.values():
        if combined := sum(rates.get(levy, 0.0) for levy in same_base):
            parts |= {levy: rates.get(levy, 0.0) / combined for levy in same_base}
        else:
            parts[max(same_base, key=lambda levy: levy.tax == namesake)] = 1.0
    return np.array(list(parts.values()))


def _reach(entry: Tax, economy: Economy, rates: Rates) -> list[Levy]:
    """Every levy that the entry selects, whether or not it has a rate yet."""
    base = cast(TaxBase | None, entry.base)  # "dividends" has become "income"
    if entry.new:
        if base is None or len(entry.name) > 1:
            raise InputError("creates a tax, which needs one `name` and a `base`. Add them.")
        check_new_name(economy, entry.name[0], rates)
        bases: list[tuple[str, TaxBase]] = [(entry.name[0], base)]
    else:
        bases = _existing_bases(entry, economy, rates, base)
    used = {base for _, base in bases}
    for key, needs in (("buyers", "purchases"), ("labour", "payroll"), ("payers", "income")):
        if getattr(entry, key) and used != {needs}:
            raise InputError(
                f"has `{key}`, which only a tax on {needs} takes; this is on "
                f"{', '.join(sorted(used))}. Remove it, or narrow the entry with `base`."
            )
    if entry.sectors and "income" in used:
        raise InputError("has `sectors`, but the tax is on income. Use `payers`.")
    return [levy for tax, base in bases for levy in _levies(entry, economy, tax, base, rates)]


def _existing_bases(
    entry: Tax, economy: Economy, rates: Rates, asked: TaxBase | None
) -> list[tuple[str, TaxBase]]:
    try:
        taxes = select_taxes(economy, entry.name, rates)
    except InputError as error:
        raise InputError(f"{error} To create a tax, add `new = true` and a `base`.") from None
    bases = dict.fromkeys((levy.tax, levy.base) for levy in rates.of(*taxes))
    for tax in taxes:  # one with no rates yet has the base that the SAM gives it
        if not any(tax == name for name, _ in bases) and tax in economy.accounts:
            bases[tax, economy.accounts[tax].base or asked or "output"] = None
    chosen = [(tax, base) for tax, base in bases if asked in (None, base)]
    if not chosen:
        found = ", ".join(sorted({base for _, base in bases}))
        raise InputError(
            f'has base = "{entry.base}", but in this SAM {", ".join(taxes)} falls on {found}. '
            "Remove `base`, or use a SAM with that tax layout (`taxes` under [data])."
        )
    return chosen


def _levies(entry: Tax, economy: Economy, tax: str, base: TaxBase, rates: Rates) -> list[Levy]:
    """With no filter, a tax keeps to those who pay it already: its buyers, labour or payers."""
    paying = [levy for levy in rates.of(tax) if levy.base == base]
    domain = economy.tax_bases[base]
    items = {""}
    if base == "income":
        among = [payer for _, payer in domain]
        payers = _accounts(economy, entry.payers, among, "payer") or {p.payer for p in paying}
        payers = payers or set(economy.named("family"))
    elif base == "purchases":
        products = select(economy, entry.sectors, economy.commodities, "sector")
        items = {c for c in products if not is_home_consumption(economy, c)}
        items |= {levy.item for levy in paying}.intersection(products)
        among = list(dict.fromkeys(buyer for _, buyer in domain))
        payers = buyers_named(economy, entry.buyers, among) or {p.payer for p in paying}
        payers = payers or set(among)
    else:
        among = economy.activities if base in ACTIVITY_BASES else economy.commodities
        payers = set(select(economy, entry.sectors, among, "sector"))
        if base not in ACTIVITY_BASES:
            payers = {c for c in payers if _is_traded(economy, c)} | (
                payers & {levy.payer for levy in paying}
            )
    if base == "payroll":
        items = set(select(economy, entry.labour, economy.named("labour"), "labour type"))
        if paying and not entry.labour:
            items = {levy.item for levy in paying}
    return [k for k in _every_levy(economy, tax, base) if k.item in items and k.payer in payers]


@lru_cache(maxsize=16)
def _every_levy(economy: Economy, tax: str, base: TaxBase) -> list[Levy]:
    return [Levy(tax, base, item, payer) for item, payer in economy.tax_bases[base]]


def _is_traded(economy: Economy, commodity: str) -> bool:
    """Margin accounts only pass on services that are taxed where they are sold."""
    is_margin = economy.accounts[commodity].role == "margin"
    return not is_margin and not is_home_consumption(economy, commodity)


def _accounts(economy: Economy, words: list[str], among: list[str], noun: str) -> set[str]:
    """Accounts by name or group, or by one of the words that stand for a role."""
    roles = BUYER_ROLES | {"firms": ("firm",)}
    chosen: set[str] = set()
    for word in words:
        of_role = [name for name in among if economy.accounts[name].role in roles.get(word, ())]
        of_role = [name for name in of_role if name not in economy.pass_through]
        chosen.update(of_role or matches(economy, word, among))
        if not of_role:
            select(economy, [word], [*among, *sorted(roles.keys() - {word})], noun)
    return chosen


def _raise_revenue(entry: Tax, economy: Economy, levies: list[Levy], rates: Rates) -> Change:
    """Rates in given proportions, scaled so that base-year flows raise the amount."""
    bases = np.array([economy.tax_bases[k.base][k.item, k.payer] for k in levies])
    present = rates.at(levies)
    pattern = present if present.any() else np.ones(len(levies))
    if entry.add_revenue is not None and not entry.labour:
        yields = np.array([levy.tax not in NO_NET_REVENUE for levy in levies])
        pattern = pattern * yields if (pattern * yields).any() else pattern
    if entry.weights:
        pattern = _legal_pattern(entry.weights, economy, levies)
    if not (raised := pattern @ bases):
        raise InputError("asks for revenue from a base that is zero. Choose other sectors.")
    kept = (pattern != 0) | (present != 0)
    keys = [levy for levy, keep in zip(levies, kept, strict=True) if keep]
    rise = pattern[kept] * amount(entry, economy) / raised
    return Change("tax_rate", keys, 0.0 if entry.operation[0] == "revenue" else 1.0, rise)


def _legal_pattern(weights: str, economy: Economy, levies: list[Levy]) -> Vector:
    """How Laws 10.637, 10.833 and 10.865 spread PIS-COFINS over sectors."""
    from sam import non_cumulative_share, taxed_share

    needed = {
        "cumulative": "domestic_sales",
        "non_cumulative": "value_added",
        "after_import_taxes": "imports",
    }[weights]
    if any(levy.base != needed for levy in levies):
        raise InputError(
            f'has weights = "{weights}", which is for a tax on {needed}. Use a SAM with '
            '`taxes = "producers"`, or remove `weights`.'
        )
    sectors = [levy.payer for levy in levies]
    if weights == "after_import_taxes":
        taxes = {levy.tax for levy in levies}
        others = totals(
            (levy.payer, rate)
            for levy, rate in economy.tax_rates.items()
            if levy.base == "imports" and levy.tax not in taxes
        )
        return np.array([1 + others.get(sector, 0.0) for sector in sectors])
    taxed = taxed_share(economy.sam)[sectors].to_numpy()
    credited = non_cumulative_share(economy.sam)[sectors].to_numpy()
    if weights == "cumulative":
        return taxed * (1 - credited)
    at_home = [economy.home_sales.get(sector, 0.0) / economy.supply[sector] for sector in sectors]
    return taxed * credited * at_home  # exports are exempt
