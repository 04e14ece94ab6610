"""A survey's person table as the law sees it."""

from typing import Any

import numpy as np

from ingest import InputError
from microsim.law.law import law_of
from microsim.law.parameters import FIRST_MONTH, LAST_MONTH
from microsim.law.rules.work_benefits import instalment
from microsim.law.ties import family_ties
from microsim.law.workers import FULL_PLAN, MEI, WITH_THIRTEENTH
from pnad.ageing.top_incomes import TOP_INCOMES
from pnad.parameters import parameters
from pnad.survey import INCOME_SOURCES, Survey
from pnad.years import year_facts

MEI_LIMIT = 81_000 / 12  # of sales (Lei Complementar 123/2006, art. 18-A); assumed of income
DOMESTIC_SERVICE = 97  # CNAE's division
UNKNOWN_AGE = 40
INCOMES = [name for name in INCOME_SOURCES if name != "transfers"]
NEEDS = {
    "relation": "each person's relation to the head, for dependants and salário-família",
    "contributes": "who contributes to social security, for INSS and income tax",
}
_TOP = "the top incomes of tax returns, which `pnad.with_top_incomes` adds"
# What a reform of each programme needs besides: one of these columns.
REFORMS_NEED = {
    "minimum_tax": (_TOP, ["top_dividends"]),
    "dividends": (_TOP, ["top_dividends"]),
    "bpc": ("who gets BPC (`bpc`), which is how disability shows", ["bpc", "unreported_bpc"]),
    "unemployment_insurance": (
        "who drew unemployment insurance (`unemployment_insurance`)",
        ["unemployment_insurance", "unreported_unemployment_insurance"],
    ),
}


def facts_of(survey: Survey) -> dict[str, Any]:
    """The fields of `People`."""
    _check(survey)
    persons = survey.persons

    def column(*names: str) -> np.ndarray:
        present = (persons[name].to_numpy(float) for name in names if name in persons)
        return np.nan_to_num(sum(present, np.zeros(len(persons))))

    year = int(np.clip(survey.year, int(FIRST_MONTH[:4]), int(LAST_MONTH[:4])))
    law, wage = law_of(year), year_facts(survey.year).minimum_wage
    wage = law.minimum_wage if year == survey.year else wage
    has_thirteenth = "months_worked" in persons and not survey.projected  # as POF has it
    extra = WITH_THIRTEENTH if has_thirteenth else 1.0
    family, member = persons["family"].to_numpy(np.intp), persons["member"].to_numpy(bool)
    age, student = persons["age"].fillna(UNKNOWN_AGE).to_numpy(float), column("student") > 0
    amounts = {name: column(name) for name in (*INCOMES, *TOP_INCOMES, "top_exclusive_tax")}

    employee, types = (persons["status"] == "employee").to_numpy(), persons["labour_type"]
    registered = types.isin(("L3", "L4", "L5", "L6", "L7")).to_numpy()
    formal = np.where(employee, registered, column("contributes") > 0)
    # A short main job beside a year's income means that there were others.
    pay, months = column("monthly_pay"), column("months_worked")
    paid = column("earnings", "top_earnings") / np.where(employee, extra, 1.0)
    paid += column("self_employment") * ~employee
    implied = np.divide(12 * paid, pay, out=np.zeros(len(pay)), where=pay > 0)
    months = np.where(months > 0, np.maximum(months, implied).clip(max=12), 12.0)

    last_pay = np.where(employee & formal & (pay > 0), pay, wage)
    insurance = column("unemployment_insurance", "unreported_unemployment_insurance")
    pension = amounts["public_pension"]
    in_wages, (low, high) = pension / extra / wage, parameters("ageing.toml")["at_the_floor"]
    taxable = column("earnings", "self_employment") * formal + column(
        "public_pension", "private_pension", "rent", *TOP_INCOMES
    )
    relation = np.where(member, persons["relation"].to_numpy(str), "other")
    named = column("bolsa_familia", "bpc", "unemployment_insurance", "abono_salarial")
    domestic = column("domestic") > 0 if "domestic" in persons else None
    small = amounts["self_employment"] * 12 / months <= MEI_LIMIT
    return dict(
        minimum_wage=wage,
        has_thirteenth=has_thirteenth,
        family=family,
        head=persons["head"].to_numpy(bool),
        member=member,
        family_size=np.bincount(family, member).clip(min=1)[family],
        age=age,
        student=student,
        disabled=(column("bpc", "unreported_bpc") > 0) & (age < law["bpc.age"]),  # else by age
        enrolled=np.bincount(family, column("bolsa_familia") * member)[family] > 0,
        formal=formal,
        employee=employee,
        public=employee & types.isin(("L6", "L7")).to_numpy(),
        domestic=column("sector") == DOMESTIC_SERVICE if domestic is None else domestic,
        plan=np.where(small, MEI, FULL_PLAN),
        months=months,
        insured_months=12 * insurance / instalment(law.months[-1], last_pay),
        last_pay=last_pay,
        floor_pension=np.where(in_wages < low, in_wages, in_wages <= high),
        servant_pension=(column("civil_service_pension") / pension.clip(min=1e-9)).clip(0, 1),
        deductions=np.zeros(len(persons)),
        other_transfers=(column("transfers") - named).clip(min=0),
        blind_to=tuple(
            (programme, f"{survey.name} lacks {what}")
            for programme, (what, columns) in REFORMS_NEED.items()
            if not any(name in persons for name in columns)
        ),
        **family_ties(family, relation, age, student, taxable),
        **amounts,
    )


def _check(survey: Survey) -> None:
    persons = survey.persons
    lacks = [f"{what} (`{name}`)" for name, what in NEEDS.items() if name not in persons]
    if not persons["public_pension"].any():
        lacks.append("pensions and other incomes beside pay, for income tax and means tests")
    if persons["age"].isna().all():
        lacks.append("ages, for Bolsa Família, BPC and the allowance at 65")
    if lacks:
        raise InputError(
            f"The law cannot be applied to {survey.name}, which lacks:\n  " + "\n  ".join(lacks)
            + "\nUse POF or PNAD Contínua's annual file, or map these columns if the file has them."
        )  # fmt: skip
