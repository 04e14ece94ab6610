"""A SAM from IBGE's supply and use tables, a survey and the national totals."""

from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from ingest import InputError, suggest
from notes import Note
from sam.files.cells import Table
from sam.files.description import described, description_path, read_description
from sam.ibge.catalogue import DATA
from sam.ibge.chart import BENEFITS, TAX_RECIPIENTS, Layout, chart_of_accounts
from sam.ibge.families import INSTITUTIONS_YEAR, FamilyAccounts, family_accounts
from sam.ibge.parameters import Totals, national_totals
from sam.ibge.persons import summarise
from sam.ibge.product_taxes import taxes_on_producers, taxes_on_purchases
from sam.ibge.projection import BASE_YEAR
from sam.ibge.provenance import notes, sources
from sam.ibge.tables import SupplyUse
from sam.ibge.valuation import valuation
from sam.ibge.value_added import ValueAdded, split_value_added
from sam.ibge.workbooks import supply_use
from sam.matrix import Account, Sam

SHIPPED = DATA / "sam_2003.csv"
BUYER_ACCOUNTS = {"exports": "world", "investment": "saving"}
HOME_MADE_EXPORTS = 0.9  # of output, in a sector that re-exports: it still sells at home
TOLERANCE = 1e-10  # of an account's turnover


def build_sam(
    year: int,
    persons: pd.DataFrame,
    *,
    sectors: int = 51,
    tables: str | Path | None = None,
    taxes: str = "producers",
    synthetic: bool = False,
) -> Sam:
    """Brazil's SAM for a year, in R$ million.

    `persons` is a survey's person table, and `synthetic` says that it is not a real one.
    `tables` is a folder or zip of IBGE's workbooks, to use instead of the shipped ones.
    Without it, the years after IBGE's last are projected from published totals.
    `taxes` lays product taxes on "producers" or on "purchases".
    """
    layout = checked_layout(taxes)
    national = supply_use(year, sectors, tables)
    totals = national_totals(year, national.gdp)
    workers, survey_families = summarise(persons)
    factors = split_value_added(national, workers, totals)
    families = family_accounts(national, survey_families, totals, factors)

    labour, types = list(factors.jobs.index), list(families.receipts.index)
    accounts = chart_of_accounts(national.catalogue, labour, types, layout)
    flows = pd.DataFrame(0.0, list(accounts), list(accounts))
    by_family = national.uses.drop(columns="households").join(families.consumption)
    purchase_taxes = _add_products(
        flows, replace(national, uses=by_family), totals, factors, layout
    )
    netted = _net_re_exports(flows, national)
    _add_income(flows, national, totals, factors, families)
    _close_accounts(flows, accounts)
    fitted = _fit_primary_deficit(flows, totals["primary_deficit"]) if year > BASE_YEAR else []
    if not factors.losses.any():
        del accounts["operating_losses"]

    sam = Sam(
        flows=flows.loc[list(accounts), list(accounts)] + 0.0,  # adding zero clears -0.0
        accounts=accounts,
        name=f"Brazil {year}, {sectors} sectors",
        year=year,
        unit="R$ million",
        jobs=factors.jobs,
        unemployed=factors.unemployed,
        purchase_taxes=purchase_taxes,
        sources=sources(national, totals, layout, families.moved, synthetic),
        synthetic=synthetic,
        notes=(
            *notes(national, totals, types, synthetic),
            *(*factors.notes, *families.notes, *netted, *fitted),
        ),
        projected_from=national.projected_from,
    )
    _verify(sam, national.make.sum())
    return sam


def shipped_sam() -> Sam:
    """The 2003 SAM with 51 sectors and taxes on producers, split by the synthetic population."""
    # Its layout needs no guessing, and Python's own conversion keeps each number's last bit.
    cells = pd.read_csv(SHIPPED, index_col=0, dtype=str).rename_axis(None)
    table = Table(str(SHIPPED), cells.map(float))
    return described(table, read_description(description_path(SHIPPED)), description_path(SHIPPED))


def checked_layout(taxes: str) -> Layout:
    for layout in get_args(Layout):
        if taxes == layout:
            return layout
    raise InputError(f'There is no tax layout "{taxes}". {suggest(taxes, get_args(Layout))}')


def _put(flows: pd.DataFrame, block: pd.DataFrame) -> None:
    flows.loc[block.index, block.columns] = block


def _add_products(
    flows: pd.DataFrame, tables: SupplyUse, totals: Totals, factors: ValueAdded, layout: Layout
) -> dict[str, pd.DataFrame]:
    """Sales, imports and product taxes, taken from products to sectors by market shares."""
    market, values = tables.market_shares, valuation(tables)
    sales = (market @ values.uses).rename(columns=BUYER_ACCOUNTS)
    flows.loc["world", tables.sectors] = market @ tables.imports
    flows.loc["import_duty", tables.sectors] = market @ tables.taxes["import_duty"]
    if layout == "producers":
        _put(flows, sales)
        _put(flows, taxes_on_producers(tables, values, totals, factors.payments.sum()))
        return {}
    taxes = {
        name: (market @ tax).rename(columns=BUYER_ACCOUNTS)
        for name, tax in taxes_on_purchases(tables, values, totals).items()
    }
    _put(flows, sales - sum(taxes.values()))
    _put(flows, pd.DataFrame({name: tax.sum() for name, tax in taxes.items()}).T)
    return {name: tax.loc[:, tax.any()] + 0.0 for name, tax in taxes.items()}


def _net_re_exports(flows: pd.DataFrame, tables: SupplyUse) -> list[str]:
    """Take exports that a sector did not make out of both exports and imports, with a note."""
    said: list[str] = []
    for sector, output in tables.make.sum().items():
        exports, imports = flows.loc[sector, "world"], flows.loc["world", sector]
        if exports > output:
            amount = min(exports - HOME_MADE_EXPORTS * output, imports)
            flows.loc[sector, "world"] -= amount
            flows.loc["world", sector] -= amount
            said.append(Note("sam.re_exports", sector=sector, amount=amount))
    return said


def _add_income(
    flows: pd.DataFrame,
    tables: SupplyUse,
    totals: Totals,
    factors: ValueAdded,
    families: FamilyAccounts,
) -> None:
    _put(flows, factors.payments)
    _put(flows, factors.contributions)
    flows.loc["production_taxes", tables.sectors] = tables.value_added["production_taxes"]
    flows.loc["operating_losses", tables.sectors] = factors.losses
    _put(flows, families.receipts)
    _put(flows, families.payments.T)
    other_taxes = totals["other_direct_taxes"] - families.payments["other_direct_taxes"].sum()
    flows.loc["other_direct_taxes", "large_firms"] = other_taxes
    for tax in ("corporate_income_tax", "remittance_withholding", "other_withholding"):
        flows.loc[tax, "large_firms"] = totals[tax]
    flows.loc["workers_contributions", families.withheld.index] = families.withheld
    flows.loc["civil_service_pensions", "workers_contributions"] = totals["servants_contributions"]
    flows.loc["interest_withholding", "interest"] = totals["interest_withholding"]
    flows.loc["interest", "government"] = totals["debt_interest"]
    base = national_totals(INSTITUTIONS_YEAR, gdp=0.0)
    profits = base["dividends_abroad"] / base["income_paid_abroad"]
    flows.loc["world", "dividends_abroad"] = profits * totals["income_paid_abroad"]
    flows.loc["world", "interest"] = (1 - profits) * totals["income_paid_abroad"]


def _close_accounts(flows: pd.DataFrame, accounts: dict[str, Account]) -> None:
    """Each account passes on what it has left. Saving then equals investment, by Walras' law."""

    def left(account: str) -> float:
        return float(flows.loc[account].sum() - flows[account].sum())

    for tax in (name for name, account in accounts.items() if account.role == "tax"):
        flows.loc[TAX_RECIPIENTS.get(tax, "government"), tax] = left(tax)
    flows.loc["small_firms", "capital_small"] = left("capital_small")
    flows.loc["large_firms", "capital_large"] = left("capital_large")
    for dividends in ("dividends", "dividends_abroad"):
        flows.loc[dividends, "large_firms"] = -left(dividends)
    net_interest = left("interest")  # netted, so that a tax on profits does not reach lenders
    flows.loc["large_firms", "interest"] = max(net_interest, 0.0)
    flows.loc["interest", "large_firms"] = max(-net_interest, 0.0)
    for fund in BENEFITS:
        flows.loc[fund, "government"] = round(-left(fund), 8)  # FGTS pays out what comes in
    flows.loc["stocks", "saving"] = -left("stocks")
    for saver in ("large_firms", "government", "world"):
        flows.loc["saving", saver] = left(saver)


def _fit_primary_deficit(flows: pd.DataFrame, official: float) -> list[str]:
    """Net public investment, capital transfers and royalties pass between the state and firms."""
    ours = -flows.loc["saving", "government"] - flows.loc["interest", "government"]
    outlay = official - ours
    flows.loc["large_firms", "government"] = max(outlay, 0.0)
    flows.loc["government", "large_firms"] = max(-outlay, 0.0)
    flows.loc["saving", "government"] -= outlay
    flows.loc["saving", "large_firms"] += outlay
    return [Note("sam.other_outlays", amount=outlay / 1e3)]


def _verify(sam: Sam, output: pd.Series) -> None:
    """Refuse a matrix that is unbalanced or that no model could be calibrated on."""
    flows, sectors = sam.flows, sam.named("sector")
    gaps = (flows.sum(axis=1, skipna=False) - flows.sum(skipna=False)).abs()
    unbalanced = ~(gaps <= TOLERANCE * (flows.abs().sum() + 1))
    signed = flows.loc[sectors + sam.named("labour", "capital", "family")].drop(columns="stocks")
    faults = [f'"{name}" does not balance' for name in flows.index[unbalanced]]
    faults += [
        f'"{signed.columns[column]}" would pay "{signed.index[row]}" a negative amount'
        for row, column in np.argwhere(signed.to_numpy() < 0)
    ]
    exports = flows.loc[sectors, "world"]
    faults += [f'"{name}" exports more than it makes' for name in output.index[exports > output]]
    if faults:
        raise InputError(
            f"These tables and this survey give no usable SAM for {sam.year}: {faults[0]}. Check "
            "the survey with `aliquota survey check`, and that IBGE's workbooks are unedited."
        )
