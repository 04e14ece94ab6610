"""Who receives each of families' incomes, and who pays each of their taxes.

A key gives each person an amount in R$ a month. Its sums by family type split the SAM's family
cells, and the same key spreads each cell back over the people, so that the two agree.
"""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from sam.ibge.chart import FORMAL, LABOUR, PRIVATE, SERVANTS
from sam.ibge.parameters import household_parameter as parameter

Keys = dict[str, np.ndarray]

# An account that a SAM lacks is part of a wider one.
PART_OF = {
    "bolsa_familia": "government",
    "bpc": "government",
    "unemployment_insurance": "social_security",
    "abono_salarial": "social_security",
    "civil_service_pensions": "social_security",
    "fgts_withdrawals": "social_security",
    "dividends": "large_firms",
    "interest": "large_firms",
    "capital_homes": "large_firms",
}
NAMED_BENEFITS = ("bolsa_familia", "bpc", "unemployment_insurance", "abono_salarial")
TOP_INCOMES = tuple(
    f"top_{name}"
    for name in ("earnings", "self_employment", "pension", "dividends", "interest", "rent", "other")
)
OPTIONAL = (  # columns that a person table may lack
    *NAMED_BENEFITS,
    *(f"unreported_{name}" for name in (*NAMED_BENEFITS, "social_security")),
    *TOP_INCOMES,
    *(f"law_{name}" for name in (*NAMED_BENEFITS, "income_tax", "contributions")),
    *("civil_service_pension", "imputed_rent", "income_tax", "spending"),
)


def person_keys(persons: pd.DataFrame, accounts: Collection[str]) -> dict[str, np.ndarray]:
    """The key of each account that pays or taxes families, for a SAM with these accounts.

    `income` is the sum of the recorded incomes. `spending` has meaning only as a family's sum.
    What the survey does not record has a stand-in, so only a key's proportions count.
    """
    return keys_and_stand_ins(persons, accounts)[0]


def keys_and_stand_ins(persons: pd.DataFrame, accounts: Collection[str]) -> tuple[Keys, list[str]]:
    """`person_keys`, and the names of those that rest on a stand-in."""
    member = persons["member"].to_numpy(bool)
    weight = persons["weight"].to_numpy(float) * member
    if "family_type" in persons:
        weight = weight * persons["family_type"].notna().to_numpy()
    outsiders = np.flatnonzero(~member)

    def of(*columns: str) -> np.ndarray:
        total = amount(persons, *columns)
        total[outsiders] = 0.0
        return total

    keys = _recorded(persons, of)
    income = keys["income"]
    stood_in = []

    def stand_in(name: str, key: np.ndarray) -> None:
        keys[name] = key
        stood_in.append(name)

    def lacks(key: np.ndarray) -> bool:
        return not weight @ key > 0

    if lacks(of("civil_service_pension")):  # the largest pensions are civil servants'
        largest = top_slice(of("public_pension"), weight, parameter("civil_service_share"))
        keys["social_security"] = keys["social_security"] - largest
        stand_in("civil_service_pensions", keys["civil_service_pensions"] + largest)

    # Surveys catch little property income, and in few records, which must not get all of it.
    high = top_slice(income - of("transfers", "imputed_rent"), weight, parameter("top_slice"))
    for name, slices in parameter("unrecorded_property").items():
        if lacks(of(f"top_{name}")):
            stand_in(name, keys[name] + slices * high)
    if lacks(of("top_dividends")):
        unnamed = parameter("other_property") * (keys["dividends"] + keys["interest"])
        stand_in("large_firms", keys["large_firms"] + unnamed)

    for part, whole in PART_OF.items():
        if part not in accounts:
            keys[whole] = keys[whole] + keys.pop(part)

    contracts = sum((keys[kind] for kind in FORMAL if kind in PRIVATE), 0 * income)
    low_pay = contracts - top_slice(contracts, weight, parameter("high_pay_slice"))
    taxable = of("earnings", "public_pension", "private_pension", "top_earnings", "top_pension")
    assisted = [lambda: of("transfers"), lambda: _poorest(persons, income, weight) * member]
    choices: dict[str, list[Callable[[], np.ndarray]]] = {
        **dict.fromkeys(("bolsa_familia", "bpc", "government"), assisted),
        "unemployment_insurance": [lambda: low_pay],
        "abono_salarial": [lambda: (low_pay == contracts) * contracts],
        "small_firms": [lambda: keys["L1"] + keys["L2"]],
        "personal_income_tax": [lambda: above_threshold(taxable, weight)],
    }
    for name in keys:
        may_be_empty = name == "donations" or (name in LABOUR and name not in accounts)
        if lacks(keys[name]) and not may_be_empty:
            others = (choice() for choice in choices.get(name, []))
            stand_in(name, next((key for key in others if not lacks(key)), income))
    if "spending" not in stood_in:
        family = pd.factorize(persons["family"])[0]
        missed = np.bincount(family, of(*TOP_INCOMES))
        declared = np.bincount(family, income + of("top_other")) - missed
        richer = 1 + np.divide(missed, declared, out=0 * missed, where=declared > 0)
        keys["spending"] = keys["spending"] * richer[family] ** parameter("spending_elasticity")
    return keys, [name for name in keys if name in stood_in]


def amount(persons: pd.DataFrame, *columns: str) -> np.ndarray:
    """The sum of those columns that the table has, with losses as zero."""
    present = [persons[name].to_numpy(float) for name in columns if name in persons]
    total = np.maximum(present[0], 0.0) if present else np.zeros(len(persons))
    for column in present[1:]:
        total += np.maximum(column, 0.0)
    return total


def _recorded(persons: pd.DataFrame, of: Callable[..., np.ndarray]) -> Keys:
    pay = of("earnings", "top_earnings")
    keys = {kind: pay * (persons["labour_type"] == kind).to_numpy(bool) for kind in LABOUR}
    formal = sum((keys[kind] for kind in FORMAL), 0 * pay)
    contracts = formal - sum(keys[kind] for kind in SERVANTS)
    civil_service = of("civil_service_pension")

    def by_law(name: str, otherwise: np.ndarray) -> np.ndarray:
        return of(f"law_{name}") if f"law_{name}" in persons else otherwise

    keys |= {name: by_law(name, of(name, f"unreported_{name}")) for name in NAMED_BENEFITS} | {
        "small_firms": of("self_employment", "top_self_employment"),
        "government": (of("transfers") - of(*NAMED_BENEFITS)).clip(min=0),
        "social_security": (
            of("public_pension", "unreported_social_security") - civil_service
        ).clip(min=0),
        "civil_service_pensions": civil_service + of("top_pension"),
        "dividends": of("top_dividends"),
        "interest": of("interest", "top_interest"),
        "large_firms": of("rent", "private_pension", "top_rent"),
        "capital_homes": of("imputed_rent"),
        "donations": of("donations"),
    }
    income = sum(keys.values(), 0 * pay)
    return keys | {
        "fgts_withdrawals": parameter("fgts_rate") * contracts,
        "income": income,
        "spending": of("spending"),
        "workers_contributions": by_law("contributions", formal),
        "other_direct_taxes": income,
        "personal_income_tax": by_law("income_tax", of("income_tax")),
    }


def _poorest(persons: pd.DataFrame, income: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """One for each person in the families with the least income a head."""
    family = pd.factorize(persons["family"])[0]
    size = np.bincount(family, persons["member"].to_numpy(float)).clip(min=1)
    a_head = (np.bincount(family, income) / size)[family]
    if not weight.any():
        return 0 * income
    limit = np.quantile(a_head, parameter("assisted_share"), weights=weight, method="inverted_cdf")
    return (a_head <= limit).astype(float)


def top_slice(income: np.ndarray, weight: np.ndarray, share: float) -> np.ndarray:
    """The part of each income above the level that leaves this share of the total above it."""
    earns = income * weight > 0
    if not earns.any():
        return 0 * income
    order = np.argsort(-income[earns])
    levels, weights = np.append(income[earns][order], 0.0), np.append(weight[earns][order], 0.0)
    above = np.cumsum(weights * levels) - np.cumsum(weights) * levels
    return (income - np.interp(share * above[-1], above, levels)).clip(min=0)


def above_threshold(income: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """The part of each income above that of the last person exempt from income tax."""
    earns = income * weight > 0
    if not earns.any():
        return income
    exempt = parameter("income_tax_exempt_share")
    threshold = np.quantile(income[earns], exempt, weights=weight[earns], method="inverted_cdf")
    return (income - threshold).clip(min=0)
