"""The answer: a headline, four figures, what changes, what it rests on, and the cautions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from aliquota.reports.brief import basis, names
from aliquota.reports.brief.amounts import (
    GDP,
    JOBS,
    MEAN,
    POVERTY,
    Spread,
    brief_money,
    change_in,
    cost,
    financing,
    first_round,
    is_nothing,
    range_of,
    reads_a_vat,
    reais,
    share,
    signed,
    vat_reading,
)
from aliquota.reports.brief.cautions import cautions
from aliquota.reports.brief.entries import entries_of, tax_names
from aliquota.reports.brief.reform import published_rate, what_changes
from aliquota.reports.sheets.people import within_sampling_error
from aliquota.reports.sheets.rates import rates
from aliquota.reports.sheets.who_pays import ranked_unit
from aliquota.reports.view import REAIS, Key, Run

A_CENTAVO = 0.005
# The warnings that a yield is an upper bound.
CEILINGS = ("legal.minimum_tax", "legal.abroad", "legal.top_rate", "taxes.on_dividends")


class Tile(NamedTuple):
    """A figure in large type, what it means, and its range if the readings differ."""

    label: str
    figure: str
    meaning: str
    range: str


@dataclass(frozen=True)
class Answer:
    headline: list[str]  # what the scenario is about, then who gains
    tiles: list[Tile]
    changes: list[str]
    winners: str
    basis: dict[str, str]  # by heading
    cautions: list[str]
    unsaid_warnings: list[str]
    data: list[tuple[str, str]]


def answer(run: Run) -> Answer:
    say = run.say
    tiles = [*_budget(run), *_gdp(run), *_jobs(run), *_poverty(run)]
    winners = _winners(run)
    rests_on = {
        say("Horizon"): basis.horizon(run),
        say("Who pays"): basis.who_pays(run),
        say("Whose revenue"): basis.whose_revenue(run),
        say("Over time"): basis.over_time(run),
    }
    if spanned := basis.readings(run):
        rests_on[say("Ranges")] = say("They span {}.", "; ".join(spanned))
    return Answer(
        [next(_subject(run)), *_who_gains(run)],
        tiles,
        what_changes(run),
        winners,
        {heading: text for heading, text in rests_on.items() if text},
        *cautions(run),
        basis.data_labels(run),
    )


def deciles_of(run: Run) -> str:
    """The table of gains by decile. A run stored before full income has the survey's."""
    return next((t for t in ("full_deciles", "deciles") if run.groups(t, MEAN)), "")


def _subject(run: Run) -> Iterator[str]:
    """The first that applies: the rate or the rule that was solved for, or else the cost."""
    say, amount = run.say, cost(run).answer
    yield from _standard_rate(run)
    solved = run.groups("tax_rates", "neutral_scale")
    for rate in rates(run):
        level, tax = rate.percent(run.at(*rate.key).value), tax_names(run, solved)
        size = share(run, abs(level) / 100, 1 if abs(level) >= 10 else 2)
        if rate.key.group not in solved or rate.key.group.endswith("_residual"):
            continue
        if rate.kind in ("standard", "level"):
            yield say("{}: a rate of {} pays for the reform.", tax, "-" * (level < 0) + size)
        elif rate.kind == "change" and level > 0:
            yield say("{}: a rise of {} in its rates pays for the reform.", tax, size)
        elif rate.kind == "change":
            yield say("{}: the reform pays for a cut of {} in its rates.", tax, size)
    if run.indicators("law_held"):
        yield basis.held_rule(run)
    if is_nothing(run, amount):
        yield say("The reform costs the budget nothing.")
    size = run.money(amount)
    word, raised = financing(run)
    if word and raised > 0 and amount > 0:  # which has the economy's reaction to the financing too
        means = run.word(names.PAYS, word if word in names.PAYS else "tax")
        said = say("paying for the reform takes {} a year, through {}", size, means)
    elif amount < 0 and _is_a_saving(run):
        said = say("the reform saves {} a year", size)
    else:
        said = say(
            "the reform costs {} a year" if amount > 0 else "the reform raises {} a year", size
        )
    if word and raised < 0 and amount < 0:
        said += say(
            ", which goes to {}", run.word(names.GETS, word if word in names.GETS else "tax")
        )
    if any(getattr(note, "id", "") in CEILINGS for note in run.results.notes):
        said = say("on an optimistic estimate, {}", said)
    yield f"{said[0].upper()}{said[1:]}."


def _is_a_saving(run: Run) -> bool:
    """Whether lower spending, and not higher taxes, is most of the first round."""
    gain = -first_round(run)
    if not gain > 0:
        return not run.at("macro", "government_revenue").change > 0
    rows = (run.at(*key) for key in run.keys("first_round_revenue"))
    on_benefits = sum(row.change for row in rows if row.base < 0)
    bought = [sum(own["amounts"].values()) for own in entries_of(run, "government_demand")]
    return on_benefits - sum(bought) > gain / 2


def _standard_rate(run: Run) -> Iterator[str]:
    """Only a rate that was published is called official."""
    say = run.say
    key = Key("tax_rates", "standard_rate", (run.scenario["vat"] or {}).get("name", ""))
    if not (reads_a_vat(run) and math.isfinite(run.at(*key).value)):
        return
    own, published = share(run, run.at(*key).value), published_rate(run)
    official = share(run, published) if math.isfinite(published) else ""
    needed = vat_reading(run, "standard_rate", "accounts")
    if key.group == run.scenario["closure"]["neutral_tax"]:
        if official:
            yield say(
                "The national accounts need a standard rate of {}, against the official {}.",
                own,
                official,
            )
        return
    if own == official:
        said = say("The standard rate is {}, on the official estimate", own)
    elif official:
        said = say("The standard rate is {}, in place of the official {}", own, official)
    else:
        said = say("The standard rate is {}", own)
    if math.isfinite(needed):
        said += say("; the national accounts would need {}", share(run, needed))
    yield said + "."


def _who_gains(run: Run) -> Iterator[str]:
    say = run.say
    if not (table := deciles_of(run)):
        return

    def fate(decile: str) -> str:
        change = run.at(table, MEAN, decile).change
        if not abs(change) >= A_CENTAVO:
            return say("neither gain nor lose")
        return say("gain {}" if change > 0 else "lose {}", reais(run, change))

    ends = say(
        "Per person a month, the poorest 10% {} and the richest 10% {}.", fate("1"), fate("10")
    )
    yield " ".join([ends, *_middle(run, table)])


def _middle(run: Run, table: str) -> Iterator[str]:
    """What the two ends would hide: tenths between them that go the other way."""
    first, *middle, last = (run.at(table, MEAN, str(decile)).change for decile in range(1, 11))
    if max(first, last) < A_CENTAVO and max(middle) >= 1:
        yield run.say("Some in between gain, up to {}.", reais(run, max(middle)))
    elif min(first, last) > -A_CENTAVO and min(middle) <= -1:
        yield run.say("Some in between lose, up to {}.", reais(run, min(middle)))


def _winners(run: Run) -> str:
    say, texts = run.say, []
    for fate in "winners", "losers":
        shares = [figure.value for figure in run.across("winners", fate)]
        if not math.isfinite(shares[-1]):
            return ""
        spread = Spread.of(shares[-1], shares)
        span = range_of(run, spread, lambda value: say.percent(100 * value, 0))
        texts.append(say.percent(100 * spread.answer, 0) + (f" ({span})" if span else ""))
    return say("Of all {}, {} gain and {} lose, however little.", ranked_unit(run), *texts)


def _budget(run: Run) -> Iterator[Tile]:
    say, gain, closure = run.say, cost(run).times(-1), run.scenario["closure"]
    if not math.isfinite(gain.answer):
        return

    def write(amount: float) -> str:
        return "0" if is_nothing(run, amount) else signed(amount, brief_money(run, amount))

    meaning = say("a year") if run.sam["unit"] == REAIS else say("a year ({})", run.unit)
    first = -first_round(run)
    initially = math.isfinite(first) and write(first) != write(gain.answer)
    initial = say("; {} before the economy reacts", write(first)) if initially else ""
    if not basis.is_borrowed(run) and not is_nothing(run, run.at("macro", "financing").value):
        meaning += say(", which the financing offsets") + initial
    elif closure["neutral_tax"] and not is_nothing(run, gain.answer):
        if not is_nothing(run, run.at("macro", "government_revenue").change):
            meaning += say(", once the rate has adjusted")
        elif gain.answer < 0:
            meaning += say("; revenue is held, but spending costs more")
        else:
            meaning += say("; revenue is held, and spending costs less")
    else:
        meaning += initial
    yield Tile(say("Budget"), write(gain.answer), meaning, range_of(run, gain, write))


def _percent_tile(run: Run, key: Key, label: str, meaning: str) -> Tile:
    def write(percent: float) -> str:
        return signed(percent, run.say.percent(abs(percent)))

    spread = change_in(run, key).times(100 / run.at(*key).base)
    return Tile(label, write(spread.answer), meaning, range_of(run, spread, write))


def _gdp(run: Run) -> Iterator[Tile]:
    if run.at(*GDP).base > 0:
        yield _percent_tile(run, GDP, run.say("GDP"), run.say("in its level, after inflation"))


def _jobs(run: Run) -> Iterator[Tile]:
    say, jobs = run.say, run.at(*JOBS)
    if not jobs.base > 0:
        return
    if not run.sam["counts_jobs"]:
        yield _percent_tile(run, JOBS, say("Employment"), say("in the amount of work"))
        return

    def write(count: float) -> str:
        size = float(f"{abs(count):.3g}")
        if size >= 1e6:
            return signed(count, say("{} m", say.number(size / 1e6, 2)).replace(" ", "\u00a0"))
        return signed(count, say.number(size, 0))

    spread = change_in(run, JOBS)
    meaning = signed(jobs.change, say.percent(abs(jobs.change_pct)))
    if run.has_label("capital_small"):  # Brazil's SAM pays the self-employed as capital
        meaning = say("{}, not counting the self-employed", meaning)
    yield Tile(say("Employment"), write(spread.answer), meaning, range_of(run, spread, write))


def _poverty(run: Run) -> Iterator[Tile]:
    say, poor = run.say, run.at(*POVERTY)
    if not math.isfinite(poor.change):
        return

    def write(change: float) -> str:
        return signed(change, say.number(100 * abs(change)))

    levels = [say.percent(100 * level) for level in poor[:2]]
    meaning = say("from {} to {} of {}", *levels, run.counted)
    if poor.moved and within_sampling_error(run, POVERTY):
        meaning += say("; within the margin of error")
    span = range_of(run, change_in(run, POVERTY), write)
    yield Tile(say("Poverty"), say("{} pp", write(poor.change)), meaning, span)
