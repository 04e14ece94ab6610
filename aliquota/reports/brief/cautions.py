"""The few things that could most mislead a reader of this run's answer."""

from collections.abc import Iterator

from aliquota.reform.vat.pricing import AMENDMENTS
from aliquota.reports.brief import names
from aliquota.reports.brief.amounts import (
    GDP,
    JOBS,
    POOREST,
    POVERTY,
    change_in,
    cost,
    first_round,
    listed,
    residual,
    signed,
)
from aliquota.reports.brief.basis import is_borrowed, path_of_gdp
from aliquota.reports.view import Run
from notes import level_of, recognise

MOST = 3
VISIBLE = 5e-5  # a relative change that rounds to 0.01%
LARGE_COST = 5e-4  # of GDP
NOTABLE_JOBS = 0.05  # %
LARGE_REACTION = 1 / 3  # of the first round
SLIGHT = ("survey.small", "run.few_workers")  # they follow the cautions on the reform itself


def cautions(run: Run) -> tuple[list[str], list[str]]:
    """The weightiest, and those of the run's own warnings that they leave unsaid."""
    warnings = [note for note in run.results.notes if level_of(note) == "warning"]
    warned = [getattr(recognise(note), "id", "") for note in warnings]
    noted = {getattr(note, "id", "") for note in run.results.notes}.union(warned)
    if not abs(run.at(*JOBS).change_pct) > NOTABLE_JOBS:
        noted.discard("legal.means_test")
    plain = {id: run.word(names.WARNINGS, id) for id in names.WARNINGS if id in noted}
    found = [
        *_at_once(run),
        *_amended(run),
        *_residual(run),
        *(text for id, text in plain.items() if id not in SLIGHT),
    ]
    found += [*_unsure_signs(run), *_unfinanced(run), *_services(run), *_other_path(run)]
    found += _reaction(run)
    found += [text for id, text in plain.items() if id in SLIGHT]
    said = found[:MOST]
    unsaid = (n for n, id in zip(warnings, warned, strict=True) if plain.get(id) not in said)
    return said, [run.say.for_readers(note) for note in unsaid]


def _at_once(run: Run) -> Iterator[str]:
    cap = (run.scenario["dynamics"] or {}).get("spending_cap") or {}
    if cap.get("replaces_reform"):
        yield run.say(
            "These figures make the whole cut at once. A cap on spending would take {} years to "
            "reach it.",
            cap["years"],
        )


def _amended(run: Run) -> Iterator[str]:
    """A variant of a VAT's law is measured from today's taxes, like the law itself."""
    if run.groups("vat_net_gains", AMENDMENTS):
        ends = [100 * run.at("vat_net_gains", AMENDMENTS, decile).value for decile in ("1", "10")]
        yield run.say(
            "All this is against today's taxes. Against the law as passed, this VAT at first moves "
            "the income of the poorest 10% by {} and of the richest by {}.",
            *(signed(end, run.say.percent(abs(end))) for end in ends),
        )
    elif AMENDMENTS in run.groups("vat_reliefs", "cost"):
        yield run.say("All this is against today's taxes, and not against the law as passed.")


def _residual(run: Run) -> Iterator[str]:
    gap = residual(run)
    if run.scenario["vat"] and gap > LARGE_COST * run.sam["gdp"]:
        yield run.say(
            "The standard rate is taken as given. On the national accounts it leaves {} a year "
            "unexplained, charged here evenly on family spending.",
            run.money(gap),
        )
    elif run.scenario["vat"] and gap < -LARGE_COST * run.sam["gdp"]:
        yield run.say(
            "The standard rate is taken as given. On the national accounts it raises {} a year "
            "too much, handed back here evenly on family spending.",
            run.money(gap),
        )


def _unsure_signs(run: Run) -> Iterator[str]:
    say = run.say
    subjects = {
        GDP: say("for GDP"),
        JOBS: say("for jobs"),
        POVERTY: say("for poverty"),
        POOREST: say("for the income of the poorest"),
    }
    unsure = [
        subject
        for key, subject in subjects.items()
        if change_in(run, key).straddles(VISIBLE * (1 if key == POVERTY else run.at(*key).base))
    ]
    if cost(run).straddles(VISIBLE * run.sam["gdp"]):
        unsure.insert(0, say("for the budget"))
    if unsure:
        yield say(
            "Even the direction is uncertain {}: one estimate shows a rise, another a fall.",
            listed(run, unsure),
        )


def _unfinanced(run: Run) -> Iterator[str]:
    amount = cost(run).answer
    if is_borrowed(run) and abs(amount) > LARGE_COST * run.sam["gdp"]:
        size = run.say.percent(100 * abs(amount) / run.sam["gdp"], 1)
        if amount > 0:
            yield run.say(
                "Debt grows by {} of GDP a year. Whoever pays it later is not counted as a loser.",
                size,
            )
        else:
            yield run.say(
                "The budget gains {} of GDP a year. What it could do for families is left out.",
                size,
            )


def _reaction(run: Run) -> Iterator[str]:
    say, first, total = run.say, first_round(run), cost(run).answer
    is_solved = run.scenario["closure"]["neutral_tax"] or run.indicators("law_held")
    if is_solved or not abs(first) > LARGE_COST * run.sam["gdp"]:
        return
    if (offset := 1 - total / first) >= 1:
        yield say(
            "The economy's reaction outweighs the initial effect on the budget. It is less sure."
        )
    elif offset > LARGE_REACTION:
        yield say(
            "{} of the initial cost comes back as prices, pay and jobs move. That part is the "
            "least certain."
            if first > 0
            else "{} of the initial gain is lost as prices, pay and jobs move. That part is the "
            "least certain.",
            say.percent(100 * offset, 0),
        )


def _services(run: Run) -> Iterator[str]:
    if abs(run.at("macro", "government_consumption").change) > LARGE_COST * run.sam["gdp"]:
        yield run.say("Public services change too, and their worth to families is not counted.")


def _other_path(run: Run) -> Iterator[str]:
    answer = run.at(*GDP).change_pct
    if any(
        answer * change < 0 and min(abs(answer), abs(change)) > 100 * VISIBLE
        for change in path_of_gdp(run)
    ):
        yield run.say(
            "Over time, a second model moves GDP the other way. The two answers must not be added."
        )
