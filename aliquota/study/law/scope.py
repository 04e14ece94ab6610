"""When a study applies the law, and why it cannot."""

from collections.abc import Sequence

from aliquota.reform.law import LawReform, law_reform
from aliquota.scenario.loading import LoadedScenario
from aliquota.scenario.schema import Scenario
from aliquota.study.law.accounts import ABROAD
from aliquota.study.law.assessor import Assessor
from aliquota.study.law.policy import Policy
from aliquota.study.take_up import LAW_YEARS
from cge.economy.calibration import MOST_LAW_PARTS
from ingest import InputError
from microsim.labour.jobs import FLOOR_REACH
from microsim.law import Law, Rule
from microsim.law.new_benefit import NO_LIMIT
from microsim.law.parameters import catalogue
from notes import Note, warning

MEANS_TESTED = ("bolsa_familia.", "bpc.")
ON_DIVIDENDS = ("minimum_tax.", "dividends.rate", "dividends.threshold", "dividends.refunded")


def may_apply(settings: Scenario, year: int) -> bool:
    return year in LAW_YEARS and not settings.follows_the_paper and settings.jobs_rule != "queue"


def reform_of(
    scenario: LoadedScenario, assessor: Assessor | None, year: int | None, rules: Sequence[Rule]
) -> LawReform | None:
    """`year` is the SAM's, or None if it has no people."""
    settings, place = scenario.settings, scenario.origins.place(("law",))
    if assessor is None:
        if settings.law or rules:
            raise InputError(f"{place} {_why_not(settings, year)}")
        return None
    reform = law_reform(scenario, assessor.year, rules)
    if len(reform.parts) >= MOST_LAW_PARTS:
        raise InputError(f"{place} has {MOST_LAW_PARTS} parts or more. Give some the same `part`.")
    if reform.holder and settings.closure.neutral_tax:
        raise InputError(
            f"{place} holds revenue twice, by holds_revenue and by closure.neutral_tax. Remove one."
        )
    if reform.holder and settings.closure.government not in (None, "fixed_consumption"):
        raise InputError(
            f"{place} has holds_revenue, but closure.government already holds the budget. "
            "Remove one."
        )
    reformed = reform.reformed(None, settings.shock.scale) if reform.parts else reform.baseline
    if reformed["inss.simplified_rate"] != reform.baseline["inss.simplified_rate"]:
        raise InputError(
            f"{place} changes inss.simplified_rate, but no survey says who is on that plan, so a "
            "run would show no effect. Remove it; `aliquota family` can apply it to one family."
        )
    if (ratio := reformed.minimum_wage / reform.baseline.minimum_wage) > FLOOR_REACH:
        raise InputError(
            f"{place} raises the minimum wage by {ratio - 1:.0%}. Its pull on pay is modelled up "
            f"to {FLOOR_REACH:g} times today's, so try a rise of {FLOOR_REACH - 1:.0%} or less."
        )
    return reform


def notes_on(policy: Policy, scale: float) -> list[str]:
    """What a reader of a legal reform's results must know."""
    reform, notes = policy.reform, [*policy.reform.notes, Note("legal.link")]
    before, after = reform.baseline, reform.reformed(None, scale)
    if after.minimum_wage != before.minimum_wage:
        notes.append(Note("legal.minimum_wage"))
    changed = {one.name for one in reform.changes(after)}
    changed |= {reform.holder.name} if reform.holder else set()
    if any(name.startswith(MEANS_TESTED) for name in changed) or any(
        after[name] < NO_LIMIT
        for name in after.parameters.keys() - catalogue()
        if name.endswith(".income_limit")
    ):
        notes.append(Note("legal.means_test"))
    if after["bpc.age"] > before["bpc.age"]:
        notes.append(warning("legal.bpc_age"))
    if _top_rate(after) > _top_rate(before) + 1e-9:
        notes.append(warning("legal.top_rate"))
    all_counted = after["minimum_tax.dividends_counted"] == 1
    if all_counted and any(name.startswith(ON_DIVIDENDS) for name in changed):
        notes.append(warning("legal.minimum_tax"))
    if after.rate_abroad != before.rate_abroad:
        economy = policy.model.economy
        if not (sent := economy.income.get(ABROAD.payer)):
            notes.append(warning("legal.none_abroad"))
        elif (share := after["dividends.abroad_taxed_share"]) == 1:
            notes.append(warning("legal.abroad", share=share, amount=sent / 1e3))
    return notes


def _top_rate(law: Law) -> float:
    return max(month["irpf.rates"][-1] * month["irpf.factor"] for month in law.months)


def _why_not(settings: Scenario, year: int | None) -> str:
    if year is None:
        return (
            "is applied person by person, and this SAM has no people. Remove it, or use a SAM "
            "from `aliquota sam build`."
        )
    if year not in LAW_YEARS:
        return (
            f"needs an economy of {LAW_YEARS[0]}-{LAW_YEARS[-1]}, the years whose law is known, "
            f"and this one is of {year}. Set data.year, such as {LAW_YEARS[-1]}."
        )
    if not may_apply(settings, year):
        return (
            "does not go with the paper's rules, which have no law. Remove closure.preset and "
            'microsimulation.jobs = "queue".'
        )
    return "needs a survey of the SAM's year. Remove data.age_survey = false."
