"""A year of each person's benefits. Each rule sees only those whom it can reach."""

from collections.abc import Mapping

import numpy as np

from microsim.law.law import Law, Values
from microsim.law.people import People
from microsim.law.rules import assistance, work_benefits
from microsim.law.taxes import Amounts, over_the_year

Shares = Mapping[str, np.ndarray | float]


def pension_rise(law: Law, people: People) -> np.ndarray:
    """The change in each regular pension, where the law's minimum wage is not the survey's."""
    rise, old, new = np.zeros(len(people)), people.minimum_wage, law.minimum_wage
    if new != old:
        rows = np.flatnonzero(people.public_pension > 0)
        pension = people.regular(people.public_pension[rows])
        rise[rows] = work_benefits.lifted(pension, people.floor_pension[rows], old, new)
    return rise


def floor_rise(law: Law, people: People) -> np.ndarray:
    """The rise in `earnings` that a higher minimum wage gives formal employees.

    Those paid less than the old one work part time, and rise in proportion.
    """
    old, new = people.minimum_wage, max(law.minimum_wage, people.minimum_wage)
    pay = (people.regular(people.earnings) * 12 / people.months).clip(min=1e-9)
    growth = np.maximum(new / pay.clip(min=old) - 1, 0.0)
    return people.earnings * growth * (people.formal & people.employee)


def work_related(law: Law, people: People, smooth: float) -> Amounts:
    abono, family, insurance = (np.zeros(len(people)) for _ in range(3))
    rows = np.flatnonzero(people.formal & people.employee & (people.earnings > 0))
    worked = people.months[rows] / 12
    pay = people.regular(people.earnings[rows]) / worked
    earned = over_the_year(
        law, lambda month: work_benefits.abono_salarial(month, pay, smooth), "abono_salarial"
    )
    abono[rows] = earned * worked * ~people.domestic[rows]

    parents = np.flatnonzero((people.children[rows] > 0) & ~people.public[rows])
    theirs, children = pay[parents], people.children[rows[parents]]
    family[rows[parents]] = worked[parents] * over_the_year(
        law, lambda m: work_benefits.salario_familia(m, theirs, children, smooth), "salario_familia"
    )

    rows = np.flatnonzero(people.insured_months > 0)
    spell = people.last_pay[rows], people.insured_months[rows]
    insurance[rows] = over_the_year(
        law, lambda m: work_benefits.unemployment_insurance(m, *spell), "unemployment_insurance"
    )
    return {"abono_salarial": abono, "salario_familia": family, "unemployment_insurance": insurance}


def family_incomes(people: People, *benefits: np.ndarray) -> np.ndarray:
    """Each family's gross regular income as a survey sees it, formal or not, with these."""
    income = people.public_pension + people.private_pension
    if people.has_thirteenth:
        income -= (income + people.earnings * (people.formal & people.employee)) / 13
    market = people.earnings, people.self_employment, people.rent, people.interest
    for amount in (*market, people.donations, *benefits):
        income += amount
    income *= people.member
    return np.bincount(people.family, income)


def bpc(
    law: Law, people: People, totals: np.ndarray, rise: np.ndarray, smooth: float, seen: Shares
) -> np.ndarray:
    """Another member's BPC never counts as income, nor since 2020 an elder's least pension."""
    may = (people.age >= law["bpc.age"]) | people.disabled
    rows = np.flatnonzero(may & (people.public_pension <= 0) & people.member)
    spared = np.flatnonzero(may & (people.floor_pension > 0) & people.member)
    pensions = people.regular(people.public_pension[spared]) + rise[spared]
    family = people.family[rows]
    disregarded = np.bincount(people.family[spared], pensions, len(totals))[family]
    share = np.broadcast_to(seen.get("bpc", 1.0), len(people))[rows] / people.family_size[rows]

    def due(month: Values) -> np.ndarray:
        counted = totals[family] - month["bpc.disregards_pensions"] * disregarded
        return assistance.bpc(month, counted * share, smooth)

    amount = np.zeros(len(people))
    amount[rows] = over_the_year(law, due, "bpc")
    return amount


def bolsa_familia(
    law: Law, people: People, totals: np.ndarray, smooth: float, seen: Shares
) -> np.ndarray:
    """Paid to the head, given each family's income."""
    heads = np.flatnonzero(people.head)
    a_head = totals[people.family[heads]]
    a_head *= np.broadcast_to(seen.get("bolsa_familia", 1.0), len(people))[heads]
    a_head /= people.family_size[heads]
    limit, protected = (
        (1 + smooth) * max(month[f"bolsa_familia.{key}"] for month in law.months) + 0.01
        for key in ("income_limit", "protection_limit")
    )
    near = np.flatnonzero((a_head <= limit) | ((a_head <= protected) & people.enrolled[heads]))
    heads, place = heads[near], np.full(len(totals), -1, np.int32)
    place[people.family[heads]] = np.arange(len(heads))
    of = place[people.family]
    rows = np.flatnonzero((of >= 0) & people.member)
    families = assistance.Applicants(
        a_head[near].clip(min=0),
        people.family_size[heads],
        people.enrolled[heads],
        of[rows],
        people.age[rows],
        people.student[rows],
    )
    amount = np.zeros(len(people))
    amount[heads] = over_the_year(
        law, lambda month: assistance.bolsa_familia(month, families, smooth), "bolsa_familia"
    )
    return amount
