"""One described family's taxes and benefits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ingest import InputError, suggest
from microsim.law.assessment import assess
from microsim.law.benefits import floor_rise
from microsim.law.law import EMPLOYERS_PAY, Law
from microsim.law.payslips import MOST, centavos
from microsim.law.people import People
from microsim.law.ties import STUDENT_AGE, family_ties
from microsim.law.workers import HIRED, PLANS, RETIRED, WITH_THIRTEENTH, check_figures, worker_named

RELATIONS = ("spouse", "child", "parent", "other")
ADULT, GENERATION = 18, 18


@dataclass(frozen=True)
class Member:
    """Amounts are gross R$ a month, all year, without the 13th salary."""

    age: int
    wage: float = 0
    worker: str = "employee"
    pension: float = 0
    rent: float = 0
    dividends: float = 0  # from one firm
    deductions: float = 0  # on the return: health, schooling, alimony and private pensions
    relation: str | None = None  # to the first member; guessed from the ages if absent
    student: bool = False
    disabled: bool = False


def described(
    members: Sequence[Member | Mapping[str, Any]], minimum_wage: float, enrolled: bool = False
) -> People:
    """A family whose first member is its head. It is `enrolled` if it gets Bolsa Família today."""
    if not members:
        raise InputError("A family needs at least one member, with an age.")
    family = [_member(given, number) for number, given in enumerate(members, 1)]

    def column(name: str) -> np.ndarray:
        return np.array([getattr(member, name) for member in family], float)

    kind = np.array([worker_named(member.worker) for member in family])
    alone, retired = np.isin(kind, list(PLANS)), np.isin(kind, RETIRED)
    wage, pension = column("wage") * ~retired, column("pension") + column("wage") * retired
    formal, age, student = (kind != "informal") & (wage > 0), column("age"), column("student") > 0
    taxable = wage * formal + pension + column("rent") + column("dividends")
    ties = family_ties(np.zeros(len(age), np.intp), _relations(family), age, student, taxable)
    return People.described(
        len(family),
        minimum_wage,
        age=age,
        student=student,
        disabled=column("disabled"),
        enrolled=enrolled,
        formal=formal,
        employee=np.isin(kind, HIRED),
        public=kind == "servant",
        domestic=kind == "domestic",
        plan=[PLANS.get(one, 0) for one in kind],
        earnings=wage * ~alone,
        self_employment=wage * alone,
        public_pension=pension,
        floor_pension=pension / minimum_wage * (pension <= minimum_wage),
        servant_pension=np.isin(kind, ("servant", "retired_servant")),
        rent=column("rent"),
        top_dividends=column("dividends"),
        donations=column("dividends"),  # means tests see these, and taxes the line above
        deductions=column("deductions"),
        **ties,
    )


def budget(law: Law, people: People, firm_rate: float = 0.0) -> dict[str, float]:
    """The family's `income`, each tax and benefit, and `disposable_income`, in R$ a month.

    They are means over the year, with the 13th salary. Nothing is assumed of what a survey
    cannot see: `firm_rate` is the effective tax on the profits behind its dividends.
    """
    known = {"irpf.other_deductions": 0, "minimum_tax.dividends_counted": 1}
    law = law.changed(
        known | {f"minimum_tax.firm_rate_{end}": firm_rate for end in ("low", "high")}
    )
    people = people.replace(earnings=people.earnings + floor_rise(law, people))
    amounts = {name: amount.sum() for name, amount in assess(law, people).items()}
    thirteen = people.earnings * (people.formal & people.employee) + people.public_pension
    others = people.earnings + people.self_employment + people.rent + people.top_dividends
    income = np.sum(others + people.public_pension + (WITH_THIRTEENTH - 1) * thirteen)
    lines = {name: float(centavos(value)) for name, value in {"income": income, **amounts}.items()}
    left = sum(-v if law.is_tax(k) else v for k, v in lines.items() if k not in EMPLOYERS_PAY)
    return lines | {"disposable_income": round(left, 2)}


def _member(given: Member | Mapping[str, Any], number: int) -> Member:
    known = [one.name for one in fields(Member)]
    try:
        if not isinstance(given, Member):
            if not isinstance(given, Mapping) or "age" not in given:
                raise InputError("It needs an `age`, such as age=35.")
            for key in given.keys() - set(known):
                raise InputError(f'"{key}" does not describe a member. {suggest(key, known)}')
            given = Member(**given)
        check_figures(130, whole=True, age=given.age)
        amounts = ("wage", "pension", "rent", "dividends", "deductions")
        check_figures(MOST, **{name: getattr(given, name) for name in amounts})
        worker_named(given.worker)
        if given.relation not in (None, *RELATIONS):
            hint = suggest(str(given.relation), RELATIONS)
            raise InputError(f'"{given.relation}" is not a relation to the head. {hint}')
        if {given.student, given.disabled} - {True, False}:
            raise InputError("`student` and `disabled` are true or false.")
    except InputError as error:
        raise InputError(f"Member {number}: {error}") from None
    return given


def _relations(family: Sequence[Member]) -> np.ndarray:
    """Minors and youths a generation younger are children; the first other adult is the spouse."""
    head, found = family[0], ["head"]
    for member in family[1:]:
        younger = member.age <= min(STUDENT_AGE, head.age - GENERATION)
        married = "spouse" in (*found, *(other.relation for other in family))
        guess = "child" if member.age < ADULT or younger else "other" if married else "spouse"
        found.append(member.relation or guess)
    return np.array(found)
