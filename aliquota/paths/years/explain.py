"""What a yearly run did, in words: its notes, its assumptions, and why a path is refused."""

from collections.abc import Iterator
from math import log
from typing import get_args

import pandas as pd

from aliquota.paths.financing import DEBT_RESPONSE, FinancingRule
from aliquota.paths.years.debt import base_debt, stock_flow_adjustment
from aliquota.paths.years.schedule import phase_in
from aliquota.paths.years.transition import SAVING_RESPONSE, Transition
from aliquota.scenario.dynamics import Financing
from aliquota.study.study import Study
from notes import Note, warning

SLOW = 50  # years in which the slowest gap halves


def notes(transition: Transition, root: float) -> Iterator[str]:
    """`root` is the share of the slowest gap that is left after a year."""
    study, years = transition.study, transition.years
    yield financing(transition)
    yield Note("years.baseline", growth=years.growth)
    if transition.keeps_debt:
        debt = base_debt(study, years).value
        if debt:
            yield Note("years.debt", debt=debt, rate=years.interest_rate)
            yield Note("years.no_forecast", debt=debt, gap=-stock_flow_adjustment(study, years))
        else:
            yield Note("years.no_base_debt", rate=years.interest_rate)
    if root > 0.5 ** (1 / SLOW):
        yield Note("years.slow", years=log(0.5) / log(root))
    yield from unfunded_years(study)


def financing(transition: Transition) -> Note:
    """Who pays along the path, and when."""
    rule = transition.rule
    if _is_neutral(transition):
        return Note("years.neutral", tax=transition.study.settings.closure.neutral_tax)
    if not transition.finances:
        return Note("years.held" if transition.keeps_debt else "years.no_debt")
    terms = [Note("dynamics.upfront", share=rule.upfront_share)] if rule.upfront_share else []
    terms.append(Note("years.response", percent=100 * rule.debt_response))
    if rule.financing_delay:
        terms.append(Note("years.delay", years=rule.financing_delay))
    if rule.repay:
        terms.append(Note("dynamics.repays"))
    return Note("years.financing", instrument=_instrument(transition), terms=terms)


def paid_by(transition: Transition) -> Note:
    """The same in a few words, for a finding."""
    closure = transition.study.settings.closure
    if _is_neutral(transition):
        return Note("years.paid_by_neutral", tax=closure.neutral_tax)
    if transition.finances or closure.deficit == "held":
        return Note("years.paid_by", instrument=_instrument(transition))
    return Note("years.paid_by_closure" if transition.keeps_debt else "years.paid_by_nobody")


def _is_neutral(transition: Transition) -> bool:
    study = transition.study
    return bool(study.neutral_taxes) and study.settings.closure.neutral_target == "deficit"


def _instrument(transition: Transition) -> str:
    word = transition.study.financing.word
    return Note(f"dynamics.word_{word}") if word in get_args(Financing) else word


def unfunded_years(study: Study) -> Iterator[str]:
    """A warning for the years before the neutral tax has any rate to scale."""
    years = study.settings.years
    if years and study.neutral_taxes and study.settings.shock.scale:
        unfunded = [
            str(year)
            for year, in_force in phase_in(study, years).items()
            if any(in_force.values()) and not study.systems.can_be_neutral(study.inputs(in_force))
        ]
        if unfunded:
            yield warning("years.unfunded", years=unfunded)


def assumptions(transition: Transition) -> pd.DataFrame:
    """Those that the path uses: name, value, kind and source."""
    years, rule = transition.years, transition.rule

    def key(name: str, source: str = "") -> tuple[str, float, str, str]:
        if name in years.model_fields_set:
            return name, getattr(years, name), years.kind, years.source
        return name, getattr(years, name), "assumed", source or Note("years.source_ours")

    rows = [key("depreciation"), key("growth", Note("years.source_growth"))]
    rows += [key("mobility")] if transition.mobility is not None else []
    rows += [key("lagged_return")] if transition.plans else []
    rows += [key("adjustment")] if transition.drifts else []
    if transition.keeps_debt:
        rows.append(key("interest_rate", Note("years.source_interest")))
        rows.append(("base_debt", *base_debt(transition.study, years)))
    if transition.finances:
        is_usual = rule.debt_response == FinancingRule(DEBT_RESPONSE).over(4).debt_response
        source = Note("years.source_response") if is_usual else years.source
        rows.append(("debt_response", rule.debt_response, "assumed", source))
    if transition.repays_abroad:
        rows.append(("saving_response", SAVING_RESPONSE, "assumed", Note("years.source_ours")))
    return pd.DataFrame(rows, columns=["name", "value", "kind", "source"])


def failed(transition: Transition, year: int, begins: int, cause: str) -> str:
    """Why a year has no solution. One after the first may fail for what it has inherited."""
    if year == begins:
        return f"In {year}: {cause}"
    unreported = ", on the way to the long run" if year > transition.years.last else ""
    return f"In {year}{unreported}: {cause}\n{_way_out(transition)}"


def unsettled(transition: Transition, how: str) -> str:
    name = transition.simulation.replace("simu", "SIMU ")
    return (
        f"[years] The path of {name} does not settle: {how}. Its years would mislead, however "
        f"few are reported. {_way_out(transition)}"
    )


def _way_out(transition: Transition) -> str:
    study, rule = transition.study, transition.rule
    if study.horizon == "paper":
        return (
            "Under the paper's rules saving alone sets investment, so a deficit eats capital, "
            'which widens the deficit. Set closure.preset = "none", or name closure.financing.'
        )
    if not transition.finances:
        return "Leave more of [closure] to its defaults, or try a smaller reform."
    if study.neutral_taxes and study.financing.taxes:
        return (
            f"The neutral tax undoes what {study.financing.word} raises. Set closure.financing "
            'to "lump_sum", "transfers" or "spending".'
        )
    return (
        f"It is financed by {study.financing.word}, with a debt_response of "
        f"{rule.debt_response:.3g} a year, which must beat the interest rate less growth and any "
        "loss of tax base. Choose another closure.financing or years.debt_response, a shorter "
        "financing_delay, or a smaller reform."
    )
