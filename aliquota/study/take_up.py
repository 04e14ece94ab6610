"""Benefits that were paid but that nobody reported, given to likely recipients.

Surveys miss recipients more than they understate amounts. Scaling up those who did report would
pay them more than the law does, and move them up the distribution.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

import pnad
from aliquota.study.books import A_YEAR_IN_MILLIONS
from microsim.law import Law, People, assess
from notes import Note
from sam.ibge.keys import NAMED_BENEFITS, amount
from sam.ibge.parameters import benefits_paid

NOISE = 0.5  # assumed: the standard deviation of log income as a means test sees it
OLD_AGE, PENSION_AGE = 65, 60
MONTHS_INSURED = 4  # of unemployment insurance in a year; assumed, of the law's three to five
LAW_YEARS = range(2018, 2027)
SMOOTH = 0.02  # each of the law's cliffs is spread over this share of its threshold, on each side
CLAIMED = ("bpc", "abono_salarial")
INCOME_TAXES = ("irpf", "minimum_tax", "dividend_withholding")
UNDER_THE_LIMIT = 0.05, 0.95  # assumed: a recipient's income as their test sees it, over its limit
SEEN_RANGE, MOST_TRIALS, CLOSE_ENOUGH = (0.05, 5.0), 8, 2e-3


def with_unreported_benefits(survey: pnad.Survey) -> pnad.Survey:
    """Add `unreported_NAME` for each benefit, in R$ a month. Survey incomes stay as they are."""
    persons, rng = survey.persons, np.random.default_rng(survey.year)
    wage = pnad.year_facts(survey.year).minimum_wage
    family, member = persons["family"].to_numpy(), persons["member"].to_numpy(bool)
    weight = persons["weight"].to_numpy(float) * member
    income = amount(persons, *pnad.INCOME_SOURCES)
    a_head = np.bincount(family, income * member) / np.bincount(family, member)
    need = ((a_head + wage / 20) * rng.lognormal(0, NOISE, len(a_head)))[family]
    chance, age = rng.random(len(persons)), persons["age"].fillna(0).to_numpy()
    idle = (income - amount(persons, "bolsa_familia") < wage / 4) & (
        persons["status"] == "inactive"
    )
    formal = persons["labour_type"].isin(["L3", "L4", "L5"]).to_numpy()
    low_paid = formal & (persons["status"] == "employee") & (persons["earnings"] <= 2 * wage)
    grants = np.bincount(family, amount(persons, "bolsa_familia"))
    usual_grant = np.median(grants[grants > 0]) if grants.any() else wage / 4
    paid = {name: total / A_YEAR_IN_MILLIONS for name, total in benefits_paid(survey.year).items()}

    def fill(name: str, may: pd.Series | np.ndarray, each: float, order: np.ndarray) -> np.ndarray:
        reported = amount(persons, name)
        if name == "social_security":
            reported = amount(persons, "public_pension") - amount(persons, "civil_service_pension")
        queue = np.flatnonzero(np.asarray(may) & (reported == 0) & (weight > 0))
        queue = queue[np.argsort(order[queue], kind="stable")]
        chosen = queue[np.cumsum(weight[queue] * each) <= paid[name] - weight @ reported]
        return np.bincount(chosen, minlength=len(persons)) * float(each)

    unserved = persons["head"] & (grants[family] == 0)
    bpc = fill("bpc", idle & (age >= 18), wage, need * np.where(age >= OLD_AGE, 1, 2))
    pension = fill("social_security", idle & (age >= PENSION_AGE) & (bpc == 0), wage, chance)
    columns = {
        "bolsa_familia": fill("bolsa_familia", unserved, usual_grant, need),
        "bpc": bpc,
        "social_security": pension,
        "abono_salarial": fill("abono_salarial", low_paid, wage / 12, chance),
        "unemployment_insurance": fill(
            "unemployment_insurance", formal, wage * MONTHS_INSURED / 12, chance
        ),
    }
    persons = persons.assign(**{f"unreported_{name}": own for name, own in columns.items()})
    return replace(survey, persons=persons, notes=(*survey.notes, Note("people.take_up")))


def with_law(survey: pnad.Survey, law: Law) -> pnad.Survey:
    """Add what the law takes and pays (`law_NAME`), with take-up fitted to the official totals.

    Whoever reports a benefit claims it, and passes its means test. Others who are entitled claim
    BPC and abono in a seeded order. Bolsa Família's test sees a noisy share of each family's
    income, whose level is fitted: surveys record far more income than the ministry's rolls do.
    """
    persons, people = survey.persons, People.of(survey)
    rng, count = np.random.default_rng([survey.year, 1]), len(persons)
    weight = persons["weight"].to_numpy(float) * people.member
    paid = {name: total / A_YEAR_IN_MILLIONS for name, total in benefits_paid(survey.year).items()}
    reports = {name: amount(persons, name) > 0 for name in NAMED_BENEFITS}
    reports["bolsa_familia"] = people.enrolled
    chance, inside = rng.random(count), rng.uniform(*UNDER_THE_LIMIT, count)[people.family]
    income = amount(persons, *pnad.INCOME_SOURCES, "unreported_unemployment_insurance")
    income = income - amount(persons, "bolsa_familia")

    def passing(limit: float, tested: np.ndarray) -> np.ndarray:
        return inside * limit * people.family_size / people.family_total(tested).clip(min=1.0)

    passes = passing(law["bpc.income_limit"] * law.minimum_wage, income)
    likely = amount(persons, "bpc", "unreported_bpc") > 0
    seen = {"bpc": np.where(likely, passes.clip(max=1), 1.0)}
    entitled = assess(law, people, SMOOTH, seen=seen)
    take_up = {}
    for name in CLAIMED:  # of BPC, likely recipients whom no rule entitles come last
        order = chance - reports[name] + (name == "bpc") * (likely & ~reports[name])
        queue = np.flatnonzero(entitled[name])
        queue = queue[np.argsort(order[queue])]
        left_out = queue[np.cumsum((weight * entitled[name])[queue]) > paid[name]]
        take_up[name] = order < max(order[left_out].min(initial=np.inf), 0.0)

    limit = min(month["bolsa_familia.income_limit"] for month in law.months)
    passes = passing(limit, income + entitled["bpc"] * take_up["bpc"] * ~reports["bpc"])
    noise = rng.lognormal(0, NOISE, count)[people.family]
    most = np.where(people.enrolled, passes, np.inf)

    def at(level: float) -> dict[str, np.ndarray]:
        seen["bolsa_familia"] = np.minimum(np.exp(level) * noise, most)
        return assess(law, people, SMOOTH, take_up, seen)

    levels, gaps = [], []
    level = np.log(0.5)
    for _ in range(MOST_TRIALS):  # the secant method, in logarithms
        amounts = at(level)
        levels.append(level)
        gaps.append(np.log(max(weight @ amounts["bolsa_familia"], 1.0) / paid["bolsa_familia"]))
        slope = (gaps[-1] - gaps[-2]) / (level - levels[-2]) if len(gaps) > 1 else -0.5
        level = np.clip(level - gaps[-1] / min(slope, -0.05), *np.log(SEEN_RANGE))
        if abs(gaps[-1]) < CLOSE_ENOUGH or level == levels[-1]:
            break
    columns = {f"takes_up_{name}": own for name, own in take_up.items()}
    columns |= {f"seen_{name}": own for name, own in seen.items()}
    columns |= {f"law_{name}": amounts[name] for name in NAMED_BENEFITS}
    columns |= {f"unreported_{n}": amounts[n] * ~reports[n] for n in (*CLAIMED, "bolsa_familia")}
    columns["law_income_tax"] = sum(amounts[name] for name in INCOME_TAXES)
    columns["law_contributions"] = amounts["inss"]
    note = Note("legal.take_up", seen=float(np.exp(levels[-1])))
    return replace(survey, persons=persons.assign(**columns), notes=(*survey.notes, note))


def has_claims(persons: pd.DataFrame) -> bool:
    return "law_income_tax" in persons


def claims(persons: pd.DataFrame) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """The fitted `take_up` and `seen`, as `assess` takes them."""
    return (
        {name: persons[f"takes_up_{name}"].to_numpy(bool) for name in CLAIMED},
        {name: persons[f"seen_{name}"].to_numpy() for name in ("bpc", "bolsa_familia")},
    )
