"""What each type of family receives, pays, saves and buys.

National totals are split by the survey's keys. Each type saves what it does not spend, and none
spends more than it has.
"""

from dataclasses import dataclass

import pandas as pd

from notes import Note
from sam.ibge.catalogue import Catalogue
from sam.ibge.chart import EMPLOYERS, LABOUR, contributors
from sam.ibge.keys import NAMED_BENEFITS
from sam.ibge.parameters import Totals, household_parameter, national_totals
from sam.ibge.persons import FamilyTotals
from sam.ibge.shares import fit_margins, shares, spread
from sam.ibge.tables import SupplyUse
from sam.ibge.value_added import ValueAdded

INSTITUTIONS_YEAR = 2015  # the one year with accounts by institution


@dataclass(frozen=True, eq=False)
class FamilyAccounts:
    receipts: pd.DataFrame  # families by the accounts that pay them
    payments: pd.DataFrame  # families by the taxes and other accounts that they pay
    withheld: pd.Series  # workers' contributions, by labour type
    consumption: pd.DataFrame  # products by families, at purchasers' prices
    moved: float  # the share of consumption that balancing moved between cells
    notes: tuple[str, ...]


def family_accounts(
    tables: SupplyUse, families: FamilyTotals, totals: Totals, factors: ValueAdded
) -> FamilyAccounts:
    keys = families.keys.apply(shares)
    earned = factors.payments.sum(axis=1)
    labour = list(factors.jobs.index)
    withheld = _workers_contributions(earned[labour], totals)
    scale = _survey_scale(families, earned[labour])
    received = {
        **(earned[labour] - withheld),
        "small_firms": earned["capital_small"],
        "capital_homes": earned["capital_homes"],
        "dividends": totals["dividends"],
        "interest": totals["family_interest"],
        **_benefits(families, totals, scale, factors.contributions.loc["fgts"].sum()),
    }
    receipts = keys[list(received)] * pd.Series(received)
    receipts["world"] = max(totals["remittances"], 0.0) * keys["income"]
    payments = _payments(keys, totals)

    bought = tables.uses["households"]
    short = bought.sum() + payments.to_numpy().sum() - receipts.to_numpy().sum()
    other = _other_property(short, bought.sum(), tables.gdp, totals)
    receipts["large_firms"] = other * keys["large_firms"]
    gifts = _gifts(scale * families.keys["donations"], keys["income"])
    receipts = receipts.join(gifts)

    disposable = receipts.sum(axis=1) - payments.sum(axis=1) - gifts.sum()
    spending = spread(bought.sum(), keys["spending"] + 1e-9 * keys["income"], disposable)
    payments["saving"] = disposable - spending
    tastes = _tastes(tables.catalogue, families)
    prior = (tastes * spending).div(tastes @ spending, axis=0).mul(bought, axis=0)
    consumption = fit_margins(prior, bought, spending)
    moved = (consumption - prior).abs().to_numpy().sum() / 2 / bought.sum()
    notes = [Note("sam.other_property", amount=other / 1e3, share=other / tables.gdp)]
    if stand_ins := [name for name in families.stand_ins if name in labour or name not in LABOUR]:
        notes.append(Note("sam.stand_ins", accounts=stand_ins))
    return FamilyAccounts(receipts, payments, withheld, consumption, float(moved), tuple(notes))


def _survey_scale(families: FamilyTotals, wages: pd.Series) -> float:
    """R$ million a year in the national accounts for each unit of survey income."""
    employees = [name for name in wages.index if name not in (*EMPLOYERS, *families.stand_ins)]
    declared = families.keys[employees].to_numpy().sum()
    return float(wages[employees].sum() / declared) if declared else 0.0


def _workers_contributions(wages: pd.Series, totals: Totals) -> pd.Series:
    """What is withheld from each labour type: one rate for servants, one for private contracts."""
    under = contributors(list(wages.index))
    servants = totals["servants_contributions"]
    on_servants = shares(wages * wages.index.isin(under["civil_service_contributions"]))
    on_contracts = shares(wages * wages.index.isin(under["payroll_contributions"]))
    return servants * on_servants + (totals["workers_contributions"] - servants) * on_contracts


def _benefits(
    families: FamilyTotals, totals: Totals, scale: float, fgts: float
) -> dict[str, float]:
    """The government itself pays the assistance that has no account, such as emergency aid."""
    inside = sum(totals[name] for name in ("bolsa_familia", "bpc") if name in families.stand_ins)
    return {
        "social_security": totals["general_pensions"],
        "civil_service_pensions": totals["other_pensions"],
        "fgts_withdrawals": fgts,
        **{name: totals[name] for name in NAMED_BENEFITS},
        "government": max(totals["other_assistance"], scale * families.other_transfers - inside),
    }


def _other_property(short: float, consumption: float, gdp: float, totals: Totals) -> float:
    """What brings families' saving to its national rate, within bounds.

    `short` is what they lack to pay for their consumption and taxes.
    """
    saving = consumption * totals["family_saving"] / totals["family_consumption"]
    least, most = (gdp * share for share in household_parameter("other_property_of_gdp"))
    needed = short + consumption * household_parameter("least_saving")
    return max(min(short + saving, most), least, needed)


def _payments(keys: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    base = national_totals(INSTITUTIONS_YEAR, gdp=0.0)
    family_part = base["family_other_direct_taxes"] / base["other_direct_taxes"]
    other_taxes = family_part * totals["other_direct_taxes"]
    return pd.DataFrame(
        {
            "personal_income_tax": totals["personal_income_tax"] * keys["personal_income_tax"],
            "other_direct_taxes": other_taxes * keys["other_direct_taxes"],
            "world": max(-totals["remittances"], 0.0) * keys["income"],
        }
    )


def _gifts(received: pd.Series, income_shares: pd.Series) -> pd.DataFrame:
    """Net donations, receivers by givers. Families give in proportion to income."""
    net = received - received.sum() * income_shares
    return net.clip(lower=0).to_frame(0) @ shares(-net.clip(upper=0)).to_frame(0).T


def _tastes(known: Catalogue, families: FamilyTotals) -> pd.DataFrame:
    """Products by families: the budget share of the product's POF item, relative to the mean."""
    budgets = families.budgets
    relative = (budgets / (shares(families.keys["income"]) @ budgets)).fillna(1.0)
    return pd.DataFrame(
        {name: known.average(row, "households") for name, row in relative.iterrows()}
    )
