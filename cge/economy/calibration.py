"""Calibration: the shares, rates and base values that make the SAM an equilibrium.

Prices and quantities are indices, 1 in the base year, and money is a share of base-year GDP.
In this calibrated share form no share depends on an elasticity, so elasticities can change
without calibrating again.
"""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from cge.economy.economy import Economy, Levy, Pair, total_by, totals
from cge.economy.ownership import contribution_weights, destinations, family_contributions
from cge.economy.selection import matches
from ingest import fold

MOST_LAW_PARTS = 24
Table = dict[Any, float]  # by name, by tuple of names, or by None for a single number
LAND = re.compile(r"(?<![a-z])(f?land|f?lnd|terras?|tierras?|natural.resources?|natres)(?![a-z])")


@dataclass(frozen=True)
class Calibration:
    """The sets and the tables' keys fix the equations; the tables' values are only inputs."""

    sets: dict[str, list[str]]
    variables: dict[str, Table]
    parameters: dict[str, Table]


def calibrate(
    economy: Economy, levies: Iterable[Levy] = (), refunds: Iterable[Levy] = ()
) -> Calibration:
    """Calibrate, with room for the further `levies` and `refunds` that a reform may bring."""
    rates = economy.tax_rates | {levy: 0.0 for levy in levies if levy not in economy.tax_rates}
    sets = _sets(economy, rates)
    parameters = {
        **_production(economy),
        **_trade(economy),
        **_demand(economy, sets),
        **(institutions := _institutions(economy, sets)),
        **_labour(economy, sets),
        **_incentives(economy, sets, institutions["transfer_share"]),
        **_public_finance(economy, sets),
        "tax_rate": {tuple(levy): rate for levy, rate in rates.items()},
        "refund_share": dict.fromkeys(map(tuple, refunds), 0.0),
        "base_tax_rate": totals(
            (levy[1:], rate)
            for levy, rate in rates.items()
            if levy.base != "purchases" or levy.payer in sets["final_buyers"]
        ),
    }
    parameters |= _law(economy, sets, parameters)
    return Calibration(sets, _variables(economy, sets, parameters), parameters)


def _sets(economy: Economy, rates: Iterable[Levy]) -> dict[str, list[str]]:
    spending = total_by(economy.purchases, 1)
    private = economy.named("labour", "capital", "firm", "family")
    public = economy.named("government", "social_security")
    consumers = [name for name in private if name in spending]
    return {
        "activities": economy.activities,
        "families": economy.named("family"),
        "consumers": consumers,
        "final_buyers": [*consumers, economy.government, economy.saving],
        "fixed_buyers": [
            name for name in economy.named("social_security", "stocks", "world") if name in spending
        ],
        "private": private,
        "public": public,
        "social_security": economy.named("social_security"),
        "taxes": list(dict.fromkeys([*economy.named("tax"), *(levy.tax for levy in rates)])),
        "government": [economy.government],
        "saving": [economy.saving],
        "stocks": economy.named("stocks"),
        "world": [economy.world],
        "contributions": family_contributions(economy),
        "fixed_factors": [name for name in economy.named("capital") if _is_fixed(economy, name)],
        **_labour_sets(economy),
    }


def _is_fixed(economy: Economy, name: str) -> bool:
    """Investment builds neither land nor the self-employed's income, which is mostly their work."""
    account = economy.accounts[name]
    is_marked = {"land", "self_employed"}.intersection(account.groups)
    return bool(is_marked or LAND.search(fold(f"{name} {account.label}")))


def _labour_sets(economy: Economy) -> dict[str, list[str]]:
    """Public servants are hired from the private types, so some type must be private."""
    kinds, jobless = list(economy.employed), economy.unemployed
    public = [kind for kind in matches(economy, "public_servants", kinds) if kind not in jobless]
    private = [kind for kind in kinds if kind not in public] or kinds
    return {
        "private_labour": private,
        "public_labour": [kind for kind in kinds if kind not in private],
        "with_unemployment": list(jobless),
        "without_unemployment": [kind for kind in private if kind not in jobless],
    }


def _ones(keys: Iterable[Hashable]) -> Table:
    return dict.fromkeys(keys, 1.0)


def _in_gdp(economy: Economy, table: Mapping[Any, float]) -> Table:
    return {key: value / economy.gdp for key, value in table.items()}


def _shares(table: Mapping[Pair, float], within: int) -> Table:
    """Each cell's share among those with the same name at one position of the key."""
    total = total_by(table, within)
    return {key: value / total[key[within]] for key, value in table.items()}


def _production(economy: Economy) -> dict[str, Table]:
    wages = economy.tax_bases["payroll"]
    labour_cost = {key: economy.with_tax("payroll", *key, value) for key, value in wages.items()}
    rents = {key: value for key, value in economy.factor_pay.items() if key not in wages}
    return {
        "base_output": _in_gdp(economy, economy.output),
        "base_value_added": _in_gdp(economy, economy.value_added),
        "base_factor_pay": _in_gdp(economy, economy.factor_pay),
        "labour_weight": {
            activity: cost / economy.value_added[activity]
            for activity, cost in total_by(labour_cost, 1).items()
        },
        "labour_share": _shares(labour_cost, 1),
        "capital_share": _shares(rents, 1),
        "capital_allocation": _shares(rents, 0),
        "job_share": _shares(economy.jobs, 0),
        "base_unemployment_rate": {
            kind: count / (count + economy.employed[kind])
            for kind, count in economy.unemployed.items()
        },
        "capital_labour_elasticity": _ones(economy.value_added),
        "wage_curve_elasticity": _ones(economy.unemployed),
    }


def _trade(economy: Economy) -> dict[str, Table]:
    sales = economy.tax_bases["sales"]
    absorbed = {c: economy.with_tax("sales", "", c, value) for (_, c), value in sales.items()}
    all_absorbed = sum(absorbed.values())
    return {
        "base_make": _in_gdp(economy, economy.make),
        "product_share": _shares(economy.make, 0),
        "market_share": _shares(economy.make, 1),
        "base_home_sales": _in_gdp(economy, economy.home_sales),
        "base_imports": _in_gdp(economy, economy.imports),
        "base_exports": _in_gdp(economy, economy.exports),
        "base_export_output": _in_gdp(economy, economy.export_output),
        "base_deliveries": _in_gdp(economy, economy.deliveries),
        "base_absorption": _in_gdp(economy, absorbed),
        "absorption_share": {c: value / all_absorbed for c, value in absorbed.items()},
        "base_home_margin": _in_gdp(economy, economy.home_margins),
        "base_export_margin": _in_gdp(economy, economy.export_margins),
        "export_share": {c: v / economy.supply[c] for c, v in economy.export_output.items()},
        "import_share": {
            c: economy.with_tax("imports", "", c, value) / economy.deliveries[c]
            for c, value in economy.imports.items()
        },
        "product_mix_elasticity": _ones(economy.activities),
        "supplier_elasticity": _ones(economy.supply),
        "transformation_elasticity": _ones(economy.supply),
        "armington_elasticity": _ones(economy.deliveries),
        "export_demand_flexibility": _ones(economy.exports),  # 1/elasticity; 0 is a small country
    }


def _demand(economy: Economy, sets: Mapping[str, list[str]]) -> dict[str, Table]:
    activities, final = set(economy.activities), set(sets["final_buyers"])
    inputs = {key: value for key, value in economy.purchases.items() if key[1] in activities}
    bought = {key: value for key, value in economy.purchases.items() if key[1] not in activities}
    with_tax = {key: economy.with_tax("purchases", *key, value) for key, value in bought.items()}
    spending = total_by(with_tax, 1)
    consumption = {family: spending[family] for family in sets["families"]}
    return {
        "base_input": _in_gdp(economy, inputs),
        "base_purchase": _in_gdp(economy, bought),
        "base_spending": _in_gdp(economy, spending),
        "budget_share": _shares({k: v for k, v in with_tax.items() if k[1] in final}, 1),
        "price_index_weight": {k: v / sum(consumption.values()) for k, v in consumption.items()},
        "composite_weight": {None: 0.0},  # in the price index: 0 is consumer prices, 1 all goods
        "basket_elasticity": _ones(sets["final_buyers"]),
    }


def _institutions(economy: Economy, sets: Mapping[str, list[str]]) -> dict[str, Table]:
    """Private agents and taxes pay out shares of income; the state and the world pay amounts."""
    sharing = {*sets["private"], *sets["taxes"]}
    outlays = total_by(economy.transfers, 1)
    for (commodity, buyer), value in economy.purchases.items():
        if buyer in sharing:
            spent = economy.with_tax("purchases", commodity, buyer, value)
            outlays[buyer] = outlays.get(buyer, 0.0) + spent
    shares = {
        (receiver, payer): value / outlays[payer]
        for (receiver, payer), value in economy.transfers.items()
        if payer in sharing and outlays[payer]
    }
    shares |= {(economy.government, tax): 1.0 for tax in sets["taxes"] if not outlays.get(tax)}
    shares |= {
        (economy.saving, family): shares.get((economy.saving, family), 0.0)
        for family in sets["families"]
    }
    balancing = {
        (economy.saving, economy.government),
        (economy.saving, economy.world),
        *((fund, economy.government) for fund in sets["social_security"]),
    }
    fixed = {
        key: value
        for key, value in economy.transfers.items()
        if key[1] not in sharing and key[1] != economy.saving and key not in balancing
    }
    earned = [(f, kind) for f, kind in shares if f in sets["families"] and kind in economy.employed]
    return {
        "transfer_share": shares,
        **{f"{name}_tilt": dict.fromkeys(earned, 0.0) for name in ("job", "floor")},
        "base_transfer": _in_gdp(economy, fixed),
        "counted": {tax: float(tax not in economy.private_levies) for tax in sets["taxes"]},
        "gdp_deflator_weight": {None: 1.0},  # in the revenue deflator; the rest is the price index
        "transfer_indexation": {None: 1.0},
        "numeraire_level": {None: 1.0},
    }


def _of_total(table: Mapping[Any, float]) -> Table:
    total = sum(table.values())
    return {key: value / total for key, value in table.items()}


def _labour(economy: Economy, sets: Mapping[str, list[str]]) -> dict[str, Table]:
    """Recruits come from the types with unemployment in proportion to their wage bills, which
    favours the better paid, as public service does."""
    bills, jobs = total_by(economy.factor_pay, 0), economy.employed
    private = sets["private_labour"]
    sources = _of_total({kind: bills[kind] for kind in sets["with_unemployment"] or private})
    all_jobs = sum(jobs.values())
    return {
        "labour_supply_elasticity": _ones(private),
        "private_pay_share": _of_total({kind: bills[kind] for kind in private}),
        "public_job_share": {kind: jobs[kind] / all_jobs for kind in sets["public_labour"]},
        "recruit_weight": {
            kind: sources.get(kind, 0.0) * all_jobs / jobs[kind] for kind in private
        },
    }


def _incentives(economy: Economy, sets: Mapping[str, list[str]], shares: Table) -> dict[str, Table]:
    """After-tax returns are equal in the base year, so stocks are as their after-tax income."""
    kept = destinations(economy, shares).sum().to_dict()
    built = set(economy.named("capital")) - set(sets["fixed_factors"])
    stocks = {k: pay * kept[k[0]] for k, pay in economy.factor_pay.items() if k[0] in built}
    return {
        "base_kept_share": kept,
        "contribution_weight": contribution_weights(economy),
        "investment_share": _of_total(stocks),
        "new_equity_share": _ones(n for n in economy.named("firm") if "dividend" in fold(n)),
        "investment_elasticity": _ones(activity for _, activity in stocks),
    }


def _public_finance(economy: Economy, sets: Mapping[str, list[str]]) -> dict[str, Table]:
    """New debt is held by those who get interest in the SAM, or else by families."""
    interest = economy.debt_interest
    disposable = _of_total({f: economy.disposable_income(f) for f in sets["families"]})
    holders = {name: paid for name, paid in total_by(interest, 0).items() if paid > 0}
    return {
        "interest_weight": _ones(interest),
        "bond_share": _of_total(holders) or disposable,
        "lump_sum_share": disposable,
        "financing_yield": {None: 1.0},
        "unfinanced_scale": {None: 1.0},
    }


def _law(
    economy: Economy, sets: Mapping[str, list[str]], parameters: Mapping[str, Table]
) -> dict[str, Table]:
    """What a law that is applied person by person tells the model. At base it says nothing.

    A drift is what that law adds to a rate or a benefit as incomes and jobs move. `law_rate` is
    its first-round part of a tax rate, and `law_wedge` what it takes at the margin of an income.
    The last four enter no equation: they let a point say which law it stands for.
    """
    families = sets["families"]
    taxes = [k for k in parameters["tax_rate"] if k[1] == "income" and k[3] in families]
    benefits = [
        k for k in parameters["base_transfer"] if k[0] in families and k[1] in sets["public"]
    ]
    return {
        "tax_drift": dict.fromkeys(taxes, 0.0),
        "transfer_drift": dict.fromkeys(benefits, 0.0),
        "benefit_drift": dict.fromkeys(families, 0.0),
        "law_rate": dict.fromkeys(taxes, 0.0),
        "law_wedge": dict.fromkeys(parameters["base_kept_share"], 0.0),
        "minimum_wage": {None: 1.0},
        "job_access": _ones(sets["private_labour"]),
        "shut_out": dict.fromkeys(economy.unemployed, 0.0),
        "law_in_force": dict.fromkeys(range(MOST_LAW_PARTS), 0.0),
        "law_tax_weight": _ones(taxes),
        "law_transfer_weight": _ones(benefits),
        "law_held": {None: 0.0},
    }


def _variables(
    economy: Economy, sets: Mapping[str, list[str]], parameters: Mapping[str, Table]
) -> dict[str, Table]:
    capital = parameters["capital_share"]
    indices: dict[tuple[str, ...], Iterable[Hashable]] = {
        ("output", "output_price"): economy.activities,
        ("value_added_price", "productivity"): economy.value_added,
        ("labour_price",): parameters["labour_weight"],
        ("capital_price",): total_by(capital, 1),
        ("capital_stock", "capital_premium"): capital,
        ("capital_supply", "capital_return"): total_by(capital, 0),
        ("net_return", "planned_investment"): parameters["investment_share"],
        ("employment", "wage", "real_wage", "take_home_pay", "take_home_wedge"): economy.employed,
        ("workers",): sets["private_labour"],
        ("relative_pay",): sets["public_labour"],
        ("wage_curve_shift", "labour_force"): economy.unemployed,
        ("supply", "supply_price"): economy.supply,
        ("home_sales", "home_price"): economy.home_sales,
        ("exports", "export_price", "world_export_price"): economy.exports,
        ("imports", "world_import_price"): economy.imports,
        ("delivery_price",): economy.deliveries,
        ("absorption", "price"): parameters["base_absorption"],
        ("consumption",): sets["consumers"],
        ("basket_price",): sets["final_buyers"],
        ("tax_scale",): sets["taxes"],
        ("transfer_scale",): [k for k in parameters["base_transfer"] if k[1] in sets["public"]],
        ("government_consumption", "investment", "price_index", "nominal_gdp"): [None],
        ("exchange_rate", "real_exchange_rate", "gdp", "revenue_deflator"): [None],
        ("neutral_scale", "benefit_scale", "factor_price"): [None],
    }
    return {
        **{name: _ones(keys) for names, keys in indices.items() for name in names},
        "unemployment_rate": dict(parameters["base_unemployment_rate"]),
        "kept_share": dict(parameters["base_kept_share"]),
        **{
            name: {None: 0.0} for name in ("recruits", "financing", "lump_sum_tax", "debt_interest")
        },
        "government_demand": {
            c: parameters["base_purchase"].get((c, economy.government), 0.0)
            for c in parameters["base_absorption"]
        },
        "benefit": dict.fromkeys(sets["families"], 0.0),
        "cashback": dict.fromkeys(sets["families"], 0.0),
        **_balances(economy, sets, parameters["interest_weight"]),
    }


def _balances(
    economy: Economy, sets: Mapping[str, list[str]], interest: Iterable[Pair]
) -> dict[str, Table]:
    """Base-year incomes and the balances of the government and the rest of the world."""
    transfers, income = _in_gdp(economy, economy.transfers), _in_gdp(economy, economy.income)
    public = sets["public"]
    revenue = sum(v for (to, by), v in transfers.items() if to in public and by not in public)
    saving = transfers.get((economy.saving, economy.government), 0.0)
    re_exports = total_by(economy.purchases, 1).get(economy.world, 0.0)
    trade = sum(economy.exports.values()) + re_exports - sum(economy.imports.values())
    taxes = (v for levy, v in economy.levies.items() if levy.tax not in economy.private_levies)
    numbers = {
        "government_saving": saving,
        "real_government_saving": saving,
        "real_primary_balance": saving + sum(transfers[key] for key in interest),
        "government_saving_rate": saving / revenue if revenue else 0.0,
        "real_government_revenue": revenue,
        "revenue_share": sum(taxes) / economy.gdp,
        "trade_balance": trade / economy.gdp,
        "foreign_saving": transfers.get((economy.saving, economy.world), 0.0),
        "foreign_saving_share": transfers.get((economy.saving, economy.world), 0.0),
        "saving_shift": 0.0,
        "walras": 0.0,
    }
    earners = [*sets["private"], *public, *sets["taxes"]]
    return {
        "income": {name: income.get(name, 0.0) for name in earners},
        "social_security_deficit": {
            fund: transfers.get((fund, economy.government), 0.0) for fund in sets["social_security"]
        },
        **{name: {None: value} for name, value in numbers.items()},
    }
