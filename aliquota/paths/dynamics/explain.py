"""What a dynamic run did, in words: the mapping to tax rates, the assumptions and the notes."""

import re
from collections.abc import Iterator, Mapping

import pandas as pd

from aliquota.paths.dynamics.accounts import Accounts
from aliquota.paths.dynamics.economy import Economy, rule_parameters
from aliquota.paths.dynamics.impulse import Calendar, Impulse
from aliquota.paths.dynamics.names import shipped_names
from aliquota.paths.dynamics.plan import Measure, Plan, cap_squeeze
from aliquota.paths.financing import DEBT_RESPONSE
from aliquota.scenario.dynamics import Dynamics
from ingest import read_text
from notes import Note

Assumption = tuple[str, float, str, str]
_SOURCED = re.compile(r"^(\w+) *= *[-\d.]+; *// *(observed|derived|assumed): *(.+)$", re.MULTILINE)
_INCLUDE = re.compile(r'^@#include +"(.+)"', re.MULTILINE)


def mapping(settings: Dynamics, impulse: Impulse, economy: Economy, plan: Plan) -> tuple[str, ...]:
    scale = impulse.scale
    lines = [_measure(measure, economy) for measure in plan.measures]
    if (cap := settings.spending_cap) and scale:
        squeeze, trend = scale * float(cap_squeeze(cap, cap.years)), cap.trend_growth
        growth = (1 + trend) * max(1 + squeeze, 0) ** (1 / cap.years) - 1
        outlays = spoken("_and_".join(sorted(set(cap.covers))))
        figures = {"growth": growth, "trend": trend, "squeeze": squeeze, "years": cap.years}
        lines.append(Note("dynamics.cap", outlays=outlays, **figures))
        if cap.replaces_reform:
            lines.append(Note("dynamics.cap_replaces", outlays=outlays))
    if not lines:
        return (Note("dynamics.flat"),)
    return (*lines, _timing(settings, plan, impulse.calendar), _financing(settings, economy))


def _measure(measure: Measure, economy: Economy) -> Note:
    if measure.instrument not in economy.names.taxes:
        share = -measure.share if measure.part == "lump_sum" else measure.share
        return Note(f"dynamics.change_in_{measure.part}", share=share)
    return Note(
        "dynamics.revenue",
        part=spoken(measure.part),
        share=measure.share,
        base=economy.yield_of(measure.instrument) / economy.gdp,
        points=100 * measure.change,
        tax=spoken(measure.instrument),
        rate=economy.level(measure.instrument),
    )


def _timing(settings: Dynamics, plan: Plan, calendar: Calendar | None) -> Note:
    is_news = settings.announced and settings.start > 1
    parts = [Note("dynamics.announced" if is_news else "dynamics.surprise")]
    if calendar:
        parts.append(Note("dynamics.by_calendar", year=str(calendar.first)))
    elif plan.measures:
        if settings.phase_in > 1:
            parts.append(Note("dynamics.phased_in", quarters=settings.phase_in))
        lengths = {None: "dynamics.permanent", 1: "dynamics.lasts_one"}
        length = lengths.get(settings.duration, "dynamics.lasts")
        parts.append(Note(length, quarters=settings.duration or 0))
        if settings.phase_out:
            parts.append(Note("dynamics.wound_down", quarters=settings.phase_out))
    return Note("dynamics.timing", start=settings.start, parts=parts)


def _financing(settings: Dynamics, economy: Economy) -> Note:
    if economy.financing == "model":
        return Note("dynamics.own_rules", model=economy.model.name)
    rule = economy.rule
    terms = [Note("dynamics.upfront", share=rule.upfront_share)] if rule.upfront_share else []
    terms.append(Note("dynamics.response", percent=100 * rule.debt_response))
    if rule.financing_delay:
        terms.append(Note("dynamics.since", quarter=settings.start + rule.financing_delay))
    if rule.repay:
        terms.append(Note("dynamics.repays"))
    return Note("dynamics.financing", instrument=spoken(economy.financing), terms=terms)


def paid_by(economy: Economy) -> Note:
    """The financing in a few words, for a finding."""
    if economy.financing == "model":
        return Note("dynamics.paid_by_rules")
    return Note("years.paid_by", instrument=spoken(economy.financing))


def spoken(name: str) -> Note:
    """An instrument or a base, in words."""
    return Note(f"dynamics.word_{name}")


def assumptions(
    settings: Dynamics, economy: Economy, estimated: Mapping[str, float]
) -> pd.DataFrame:
    """The parameters in force, each with the kind and source that its file gives."""
    sources = dict(_file_sources(economy))
    for name, item in economy.names.policy_parameters(economy.financing).items():
        sources[name] = item.kind, item.source
    sources |= dict.fromkeys(estimated, ("derived", f"Posterior mean ({settings.posterior} draws)"))
    sources |= dict.fromkeys(settings.parameters, ("assumed", "The scenario"))
    rows: list[Assumption] = []
    if economy.financing != "model":
        paper = "Table 1 of Costa Junior and Sampaio (2014)"
        source = paper if economy.debt_response == DEBT_RESPONSE else "The scenario"
        rows.append(("debt_response", economy.debt_response, "assumed", source))
    rules = rule_parameters(economy.names)
    for name, value in economy.model.parameters.items():
        idle = name in rules and (economy.financing != "model" or not value)
        if name in sources and not idle:
            rows.append((name, value, *sources[name]))
    if cap := settings.spending_cap:
        rows.append(("trend_growth", cap.trend_growth, "assumed", "The scenario's spending cap"))
    return pd.DataFrame(rows, columns=["name", "value", "kind", "source"])


def _file_sources(economy: Economy) -> Iterator[tuple[str, tuple[str, str]]]:
    """From lines of the form `name = 0.5; // assumed: Table 1` in the file and its includes."""
    path = economy.model.path
    text = read_text(path)
    included = [path.parent / name for name in _INCLUDE.findall(text)]
    for part in (*(read_text(file) for file in included if file.is_file()), text):
        for name, kind, source in _SOURCED.findall(part):
            yield name, (kind, f"{economy.names.source or path.name}: {source.strip()}")


def notes(settings: Dynamics, economy: Economy, plan: Plan, accounts: Accounts) -> Iterator[str]:
    """What a reader must know before quoting the paths."""
    for note in economy.model.notes:
        # A shipped file's calibration is not the run's, which `assumptions` lists.
        is_calibration = isinstance(note, Note) and note.id == "solving.assumed"
        if not (is_calibration and settings.model in shipped_names()):
            yield note
    yield Note("dynamics.second_answer", model=economy.model.name)
    if settings.model in shipped_names():
        yield Note("dynamics.calibration")
    yield from economy.names.notes
    for part, tax in settings.taxes.items():
        if tax != f"{part}_tax" and any(measure.part == part for measure in plan.measures):
            yield Note("dynamics.stands_in", tax=spoken(tax), part=spoken(part))
    if economy.financing in plan.reform and plan.reform[economy.financing][-1]:
        yield Note("dynamics.taken_back", instrument=spoken(economy.financing))
    if economy.financing == "model" and plan.reform:
        yield Note("dynamics.rules_react")
    if 0 < abs(plan.cost[settings.start - 1]) < 0.99 * abs(plan.cost).max():
        yield Note("dynamics.steps")
    for tax in economy.names.taxes:
        if (lowest := accounts.instrument(tax).min()) < 0:
            yield Note("dynamics.subsidy", tax=spoken(tax), rate=lowest)
    if economy.names.variables.gross_inflation and accounts.variable("gross_interest").min() < 1:
        yield Note("dynamics.negative_rate")
    if accounts.variable("debt").min() < 0 < accounts.variable("debt")[0]:
        yield Note("dynamics.negative_debt")


def family_note(settings: Dynamics, has_queues: bool) -> Note:
    margin = settings.hours_margin if has_queues else "hours"
    return Note("dynamics.families", margin=Note(f"dynamics.margin_{margin}"))
