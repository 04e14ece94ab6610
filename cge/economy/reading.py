"""Read every cell of a SAM into an `Economy`."""

import re
from dataclasses import replace

import numpy as np

from cge.economy.economy import ACTIVITY_BASES, PRODUCT_BASES, Economy, Levy, total_by, totals
from cge.economy.tidy import GOODS, PRODUCERS, tidy
from ingest import InputError, fold
from notes import Note
from sam.matrix import Account, Role, Sam, TaxBase

TaxCell = tuple[str, str, float]  # tax, payer, amount
PRIVATE = ("labour", "capital", "firm", "family")
NOT_TARIFF = re.compile(r"(?<![a-z])(m?vat|iva|tva|gst|icms|ipi|excise|sales|value.added)(?![a-z])")
EMPLOYERS = ("family", "government", "social_security")
DIRECT_SALES, DIRECT_IMPORTS = "reading_sam.direct_sales", "reading_sam.direct_imports"
OWN_STAFF, LEVY = "reading_sam.own_staff", "reading_sam.levy"


def read_economy(sam: Sam) -> Economy:
    """Sort the cells into production, trade, purchases, taxes and transfers."""
    flows, notes = tidy(sam)
    names = list(flows.index)
    economy = Economy(sam, flows, {name: sam.accounts[name] for name in names}, notes)
    cells = flows.to_numpy()
    taxes: list[TaxCell] = []
    for row, column in zip(*np.nonzero(cells), strict=True):
        _place(economy, names[row], names[column], float(cells[row, column]), taxes)
    notes += [Note(reading, accounts=names) for reading, names in economy.readings.items()]
    _place_taxes(economy, taxes)
    _split_exports(economy)
    _add_groups(economy)
    _check(economy)
    return economy


def _place(economy: Economy, receiver: str, payer: str, value: float, taxes: list[TaxCell]) -> None:
    gets, pays = economy.accounts[receiver].role, economy.accounts[payer].role
    if gets == "activity" and pays == "commodity":
        economy.make[receiver, payer] += value
    elif gets == "activity":  # home consumption, or any other sale that skips the market
        product = _add_account(
            economy, f"{receiver} (direct sales)", "commodity", receiver, DIRECT_SALES
        )
        economy.make[receiver, product] += value
        _place(economy, product, payer, value, taxes)
    elif gets in GOODS:
        if pays == "world":
            economy.exports[receiver] += value
        elif pays in ("commodity", "margin") or (gets, pays) == ("margin", "sector"):
            economy.home_margins[receiver, payer] += value
        else:
            economy.purchases[receiver, payer] += value
    elif gets == "world" and pays in GOODS:
        economy.imports[payer] += value
    elif gets == "world" and pays == "activity":
        product = _add_account(
            economy, "Imports bought directly", "commodity", receiver, DIRECT_IMPORTS
        )
        economy.imports[product] += value
        economy.purchases[product, payer] += value
    elif gets in ("labour", "capital") and pays in PRODUCERS and value > 0:
        economy.factor_pay[receiver, payer] += value
    elif gets == "labour" and pays in EMPLOYERS and value > 0:
        staff = _add_account(economy, f"{payer} (own staff)", "sector", payer, OWN_STAFF)
        economy.factor_pay[receiver, staff] += value
        economy.purchases[staff, payer] += value
    elif gets == "tax" and pays not in ("tax", "world"):
        taxes.append((receiver, payer, value))
    elif pays in GOODS | PRODUCERS:  # any other cost moves with the payer's sales, like a tax
        tax = _add_account(economy, f"Paid by producers to {receiver}", "tax", receiver, LEVY)
        economy.transfers[receiver, tax] += value
        taxes.append((tax, payer, value))
    else:
        economy.transfers[receiver, payer] += value


def _add_account(economy: Economy, name: str, role: Role, origin: str, reading: str) -> str:
    """`reading` says how the model takes the cells that need this account."""
    economy.accounts[name] = Account(role)
    economy.origin[name] = origin
    economy.readings.setdefault(reading, {})[origin] = None
    return name


def _place_taxes(economy: Economy, taxes: list[TaxCell]) -> None:
    """Give each tax payment a base, and each sector the output that its costs imply."""
    baskets: dict[str, dict[str, float]] = {}
    for (item, payer), value in economy.purchases.items():
        baskets.setdefault(payer, {})[item] = value
    for tax, payer, value in taxes:
        base = _base_of(economy, tax, payer, payer in baskets)
        if base is None:
            economy.transfers[tax, payer] += value
            continue
        weights = _spread(economy, tax, base, payer, baskets.get(payer, {}))
        total = sum(weights.values())
        for item, weight in weights.items():
            economy.levies[Levy(tax, base, item, payer)] += value * weight / total
    costs = totals(
        [
            *total_by(economy.purchases, 1).items(),
            *total_by(economy.factor_pay, 1).items(),
            *(
                (levy.payer, value)
                for levy, value in economy.levies.items()
                if levy.base not in PRODUCT_BASES
            ),
        ]
    )
    for sector in economy.named("sector"):
        if sector in costs:
            economy.make[sector, sector] += costs[sector]
        else:  # only imported
            economy.accounts[sector] = replace(economy.accounts[sector], role="commodity")


def _base_of(economy: Economy, tax: str, payer: str, buys: bool) -> TaxBase | None:
    """The tax's own base if this payer has it, else the nearest one that the payer has."""
    base, role = economy.accounts[tax].base, economy.accounts[payer].role
    if role in GOODS and base in PRODUCT_BASES:
        return base
    if role in ("commodity", "margin"):
        return "sales"
    if buys and (base == "purchases" or base in PRODUCT_BASES):
        return "purchases"
    if role in PRODUCERS:
        if base == "payroll" and not _wages(economy, tax, payer):
            return "output"
        return base if base in ACTIVITY_BASES else "output"
    if role in PRIVATE:
        return "income"
    return "purchases" if buys else None


def _wages(economy: Economy, tax: str, activity: str) -> dict[str, float]:
    kinds = economy.accounts[tax].applies_to or economy.named("labour")
    pay = economy.factor_pay
    return {kind: pay[kind, activity] for kind in kinds if (kind, activity) in pay}


def _spread(
    economy: Economy, tax: str, base: TaxBase, payer: str, basket: dict[str, float]
) -> dict[str, float]:
    """The proportions in which one payment falls on labour types or on products."""
    if base == "payroll":
        return _wages(economy, tax, payer)
    if base != "purchases":
        return {"": 1.0}
    detail = economy.sam.purchase_taxes.get(tax)
    if detail is not None and payer in detail:
        weights = {c: v for c, v in detail[payer].to_dict().items() if v and c in basket}
        if sum(weights.values()):
            return weights
    return {c: value for c, value in basket.items() if c not in economy.origin} or basket


def _split_exports(economy: Economy) -> None:
    """Share margins between exports and home sales. Exports above output are re-exports."""
    bought = {c for c, _ in economy.purchases} | {c for c, _ in economy.home_margins}
    margins, taxes = total_by(economy.home_margins, 1), economy.named("tax")
    for commodity, at_border in list(economy.exports.items()):
        made, imported = economy.supply.get(commodity, 0.0), economy.imports.get(commodity, 0.0)
        if commodity not in bought and not imported and made:
            _rebase(economy, commodity, "exports")
            share, at_gate = 1.0, made
        else:
            tax = sum(economy.levies.get(Levy(t, "exports", "", commodity), 0.0) for t in taxes)
            markup = margins.get(commodity, 0.0) / (made + imported) if made else 0.0
            at_gate = min(made, (at_border - tax) / (1 + markup))
            share = at_gate / (made + imported) if made else 0.0
            re_exports = at_border - tax - at_gate * (1 + markup)
            if not made:
                _rebase(economy, commodity, "sales", only="exports")
                re_exports = economy.exports.pop(commodity)
            elif re_exports > 1e-12 * at_border:
                economy.exports[commodity] -= re_exports
            if re_exports > 1e-12 * at_border:
                economy.purchases[commodity, economy.world] = re_exports
                economy.notes.append(
                    Note("reading_sam.re_exports", product=commodity, amount=re_exports)
                )
        if made:
            economy.export_output[commodity] = at_gate
            _move_margins(economy, commodity, share)
    for commodity in economy.commodities:
        if commodity not in economy.home_sales:
            _rebase(economy, commodity, "sales", only="domestic_sales")
        if commodity not in economy.imports:
            _rebase(economy, commodity, "sales", only="imports")
        if commodity not in economy.exports:
            _rebase(economy, commodity, "sales", only="exports")


def _move_margins(economy: Economy, commodity: str, share: float) -> None:
    for key in [key for key in economy.home_margins if key[1] == commodity and share]:
        economy.export_margins[key] = economy.home_margins[key] * share
        economy.home_margins[key] *= 1 - share
        if share == 1:
            del economy.home_margins[key]


def _rebase(economy: Economy, commodity: str, to: TaxBase, only: TaxBase | None = None) -> None:
    """Move a commodity's taxes off a base that is zero."""
    for base in [only] if only else PRODUCT_BASES:
        for tax in economy.named("tax"):
            levy = Levy(tax, base, "", commodity)
            if base != to and levy in economy.levies:
                economy.levies[levy._replace(base=to)] += economy.levies.pop(levy)
                economy.notes.append(
                    Note("reading_sam.rebased", tax=tax, product=commodity, to=to, base=base)
                )


def _add_groups(economy: Economy) -> None:
    """Groups that closures and shipped scenarios rely on, whatever the SAM calls its accounts."""
    groups = {
        kind: "with_unemployment" if kind in economy.unemployed else "fully_employed"
        for kind in economy.employed
    }
    taxes = {name: economy.accounts[name] for name in economy.named("tax")}
    if not any("tariffs" in tax.groups for tax in taxes.values()):
        on_imports = [name for name, tax in taxes.items() if tax.base == "imports"]
        tariffs = [n for n in on_imports if not NOT_TARIFF.search(fold(f"{n} {taxes[n].label}"))]
        groups |= dict.fromkeys(tariffs, "tariffs")
        if len(on_imports) > 1:
            economy.notes.append(
                Note("reading_sam.tariffs", taxes=tariffs or Note("reading_sam.none"))
            )
    for name, group in groups.items():
        account = economy.accounts[name]
        economy.accounts[name] = replace(account, groups=(*account.groups, group))


def _check(economy: Economy) -> None:
    """Refuse what no calibration can represent, naming the account."""

    def refuse(cause: str) -> InputError:
        return InputError(
            f"{economy.sam.name}: {cause}. Correct the cells, or the account roles in the TOML "
            "file beside the SAM."
        )

    for levy in economy.levies:
        if not economy.tax_bases[levy.base].get((levy.item, levy.payer)):
            raise refuse(f"{levy.payer} pays {levy.tax}, but has no {levy.base} to pay it on")
    for activity in economy.activities:
        if economy.output.get(activity, 0.0) <= 0:
            raise refuse(f"the activity {activity} has no positive output")
    for (_, commodity), value in economy.tax_bases["sales"].items():
        if value <= 0:
            raise refuse(f"home supply of {commodity} is {value:g}, which is not positive")
    for commodity, buyer in economy.purchases:
        if ("", commodity) not in economy.tax_bases["sales"]:
            raise refuse(f"{buyer} buys {commodity}, which is neither sold at home nor imported")
    for kind, jobs in economy.employed.items():
        if jobs <= 0:
            raise refuse(f"the labour type {kind} earns wages, but the SAM counts no jobs for it")
    spending = total_by(economy.purchases, 1)
    for buyer in [economy.saving, *economy.named("family")]:
        if spending.get(buyer, 0.0) <= 0:
            raise refuse(f"{buyer} buys no goods")
    if not economy.imports or not economy.exports:
        raise refuse("the model is of an open economy, and needs both imports and exports")
