"""The 27 states, and the revenue of each level of government."""

import math
from collections.abc import Iterator

from aliquota.reports.layout import (
    CHANGE,
    RATE,
    Block,
    Cell,
    Column,
    Map,
    Points,
    Rows,
    Sheet,
    Style,
    Table,
    in_workbook,
)
from aliquota.reports.sheets.law import NAMES
from aliquota.reports.sheets.people import within_sampling_error
from aliquota.reports.sheets.vat import own_reading
from aliquota.reports.view import Figure, Run, simulation_name
from aliquota.results.federation.sharing import LEVELS

VISIBLE = 0.05  # in %: jobs and incomes that move less are not said to disagree
SMALL_SOURCE = 0.01  # of the largest change: such sources are shown together


def sheets(run: Run) -> Iterator[Sheet]:
    say = run.say
    if run.groups("by_state", "gdp"):
        table = _states(run)
        blocks: list[Block] = [*_maps(run, table), Points("", _reading(run)), *in_workbook(table)]
        yield Sheet(say("States"), say("The states"), blocks)
    if run.indicators("revenue_by_level"):
        blocks = [_levels(run), *in_workbook(_sources(run))]
        yield Sheet(say("Levels of government"), say("Revenue by level of government"), blocks)
    if run.indicators("state_revenue"):
        table = _ibs(run)
        yield Sheet(
            say("IBS by state"),
            say("IBS by state"),
            [*_maps(run, table), table, *in_workbook(_spheres(run))],
        )


def _maps(run: Run, table: Table) -> Iterator[Map]:
    say = run.say
    titles = {
        "gdp": say("Real GDP by state: change, %"),
        "employment": say("Jobs by state: change, %"),
        "full_income": say("Real full income by state: change, %"),
        "poverty": say("Poverty by state: change, percentage points"),
        "destination": say("Revenue if IBS stayed at destination: change, %"),
        "law_2033": say("Revenue by the law's rule for 2033: change, %"),
    }
    for tag, title in titles.items():
        column = table.find(tag)
        if column is None:
            continue
        keys = run.keys("by_state", {"poverty": "fgt0_poverty"}.get(tag, tag))
        unsure = [key.group for key in keys if within_sampling_error(run, key)]
        if (drawn := Map(title, table, column, tag != "poverty", unsure)).values:
            yield drawn


def _total(figures: list[Figure]) -> Figure:
    base, value = (math.fsum(figure[k] for figure in figures) for k in (0, 1))
    return Figure(base, value, Figure(base).percent_at(value))


def _at(run: Run, table: str, indicator: str, state: str) -> Figure:
    """With no state, the sum of all."""
    states = [state] if state else run.groups(table, indicator)
    return _total([run.at(table, indicator, own) for own in states]) if states else Figure()


def _in_simulation(run: Run) -> str:
    return run.say("Figures are those of {}.", simulation_name(run.lead))


def _states(run: Run) -> Table:
    say, change, poor = run.say, run.say("Change, %"), run.say("Poverty")
    columns = [
        Column(say("State")),
        Column(say("Share of GDP, %"), Style(1)),
        Column(say("GDP"), CHANGE, change, "gdp"),
        Column(say("Jobs"), CHANGE, change, "employment"),
        Column(say("Full income"), CHANGE, change, "full_income"),
        Column(say("Survey income"), CHANGE, change),
        Column(say("Gini index"), CHANGE, change),
        Column(say("Base, %"), RATE, poor),
        Column(say("Change, points"), CHANGE, poor, "poverty"),
        Column(say("Pay left out, % of full income"), CHANGE),
    ]
    rows: Rows = []
    whole = _at(run, "by_state", "gdp", "").base
    for state in [*run.groups("by_state", "gdp"), ""]:
        gdp, jobs, full, mix = (
            _at(run, "by_state", name, state)
            for name in ("gdp", "employment", "full_income", "pay_from_sector_mix")
        )
        income, gini, poverty = (
            run.at("by_state", name, state) for name in ("mean_income", "gini", "fgt0_poverty")
        )
        if not state:
            gini, poverty = run.at("inequality", "gini"), run.at("poverty", "fgt0", "poverty")
        row: list[Cell] = [state or say("Brazil"), 100 * gdp.base / whole]
        row += [figure.change_pct for figure in (gdp, jobs, full, income, gini)]
        rows.append([*row, 100 * poverty.base, 100 * poverty.change, 100 * mix.value / full.base])
    return Table(say("Results by state"), columns, rows, _in_simulation(run), has_total=True)


def _reading(run: Run) -> list[str]:
    say, states = run.say, run.groups("by_state", "full_income")
    said = [
        say(
            "Prices and wages are national: they move alike in every state. States differ by "
            "what they make, and because local services follow local demand. Nobody migrates, no "
            "firm moves for a tax break, and no state changes its spending with its own revenue."
        )
    ]
    if not states:
        return [*said, say("With no survey, families' spending moves alike in every state.")]
    said.append(
        say(
            "Incomes and poverty come from each state's families, and their spending moves its "
            "local sectors. But their chance of work follows their type of labour in all Brazil, "
            "not their state's sectors. “Pay left out” is what that omits; it sums to zero. "
            "Small states have few families in the survey, so their figures are less certain."
        )
    )
    pairs = {
        state: [
            run.at("by_state", name, state).change_pct for name in ("employment", "full_income")
        ]
        for state in states
    }
    if apart := [s for s, pair in pairs.items() if min(pair) < -VISIBLE and max(pair) > VISIBLE]:
        said.append(
            say(
                "Jobs and full income move in opposite directions in {}. Income also answers to "
                "wages, prices, taxes and benefits.",
                ", ".join(apart),
            )
        )
    return said


def _level_names(run: Run) -> list[str]:
    return [run.say("Union"), run.say("States"), run.say("Municipalities")]


def _residual(run: Run, tax: str) -> list[str]:
    """How much of a table's revenue is the official reading's residual, of one tax or of all."""
    names = [f"{own['name']}_residual" for own in (run.scenario["vat"] or {}).get("taxes", ())]
    amounts = [run.at("revenue", name) for name in names if name.startswith(tax)]
    if not any(amount.moved for amount in amounts):
        return []
    total = math.fsum(amount.value for amount in amounts)
    return [
        run.say(
            "This counts a residual of {}: the gap between what the official rate is expected to "
            "raise and what the national accounts show.",
            ("-" if total < 0 else "") + run.money(total),
        )
    ]


def _levels(run: Run) -> Table:
    say, money = run.say, run.money_style
    columns = [
        Column(""),
        Column(say("Base"), money),
        *run.columns(say("Change"), money._replace(signed=True)),
        *run.columns(say("Change, %"), CHANGE),
    ]
    lines = [run.across("revenue_by_level", level) for level in LEVELS]
    lines.append([_total(list(figures)) for figures in zip(*lines, strict=True)])
    rows: Rows = [
        [name, own[0].base, *(f.change for f in own), *(f.change_pct for f in own)]
        for name, own in zip([*_level_names(run), say("Total")], lines, strict=True)
    ]
    note = say("Real {} a year, net of cashback and before any change in spending.", run.unit)
    footnotes = []
    if run.indicators("state_revenue"):
        footnotes.append(
            say(
                "IBS is shared as in 2033, mostly by mean revenue since 2019. So whichever of ICMS "
                "and ISS has grown faster since then leaves its owners with less than today."
            )
        )
    if own_reading(run):
        footnotes.append(
            say(
                "One factor moves CBS and IBS together here, while the law sets each level's rate "
                "apart. So a shift between the Union and the rest is no forecast."
            )
        )
    footnotes += _residual(run, "")
    if math.isfinite(run.at("lump_sum_by_level", "union").value):
        taken = (run.at("lump_sum_by_level", level).value for level in LEVELS)
        footnotes.append(
            say(
                "Lump sums count as benefits, so they are not in this revenue. Taken from "
                "families (+) or handed back (-): {} by the Union, {} by states and {} by "
                "municipalities.",
                *(say.number(own, money.digits, signed=True) for own in taken),
            )
        )
    return Table(say("After constitutional sharing"), columns, rows, note, footnotes, True)


def _sources(run: Run) -> Table:
    say, money = run.say, run.money_style._replace(signed=True)
    columns = [Column(""), *(Column(name, money) for name in [*_level_names(run), say("Total")])]
    names = {
        **{name: run.word(NAMES, name) for name in NAMES},
        "servants_contributions": say("Public servants' contributions"),
        "other_receipts": say("Other receipts"),
    }
    changes = {
        source: [run.at("revenue_sharing", level, source).change for level in LEVELS]
        for source in run.groups("revenue_sharing", "union")
    }
    size = {source: max(map(abs, own)) for source, own in changes.items()}
    large = [source for source in changes if size[source] > SMALL_SOURCE * max(size.values())]
    lines = [(names.get(s) or run.account(s), [s]) for s in sorted(large, key=lambda s: -size[s])]
    lines += [(say("All the rest"), [s for s in changes if s not in large])]
    rows: Rows = []
    for name, sources in [*lines, (say("Total"), list(changes))]:
        sums = [math.fsum(changes[source][k] for source in sources) for k in range(len(LEVELS))]
        rows.append([name, *sums, sum(sums)])
    note = f"{say('Real {} a year.', run.unit)} {_in_simulation(run)}"
    return Table(say("The change, by source"), columns, rows, note, has_total=True)


def _revenue_rows(run: Run, parts: list[str]) -> Rows:
    """For each part of a state's revenue: today's, then its level and change each way."""
    rows: Rows = []
    for state in [*run.groups("state_revenue", "destination"), ""]:
        row: list[Cell] = [state or run.say("Brazil")]
        for part in parts:
            ways = [_at(run, "state_revenue", w + part, state) for w in ("destination", "law_2033")]
            row.append(ways[0].base)
            row += [
                cell for way in ways for cell in (way.value, way.change_pct)[: 1 if part else 2]
            ]
        rows.append(row)
    return rows


def _ibs(run: Run) -> Table:
    say, money, change = run.say, run.money_style, Style(1, signed=True)
    columns = [Column(say("State")), Column(say("Today"), money)]
    for tag, over in {"destination": say("At destination"), "law_2033": say("Law in 2033")}.items():
        columns += [Column(run.unit, money, over), Column(say("Change, %"), change, over, tag)]
    note = say(
        "Each state with its municipalities. Today is ICMS and ISS; the others are IBS, net of "
        "cashback, with whatever is left of those two. In 2033 the law shares 90% of IBS by past "
        "revenue, and 5% of the rest among those who lose most (ADCT, arts. 131 and 132)."
    )
    title = say("ICMS, ISS and IBS by state")
    rows = _revenue_rows(run, [""])
    caution = say(
        "Nobody observes consumption by state, so revenue at destination is an estimate, and a "
        "rough one for small states and the Federal District. In 2033 the insurance fund goes "
        "whole to the few who lose most at destination, so they can end above today. A state "
        "whose revenue has outgrown the others' since 2019 tends to end below."
    )
    return Table(
        title,
        columns,
        rows,
        f"{note} {_in_simulation(run)}",
        [caution, *_residual(run, "ibs")],
        True,
    )


def _spheres(run: Run) -> Table:
    say = run.say
    ways = [say("Today"), say("At destination"), say("Law in 2033")]
    spheres = [say("State government"), say("Its municipalities")]
    columns = [Column(say("State"))]
    columns += [Column(way, run.money_style, over) for over in spheres for way in ways]
    note = say(
        "Real {} a year, after states hand a quarter to their municipalities. The Federal "
        "District keeps both parts.",
        run.unit,
    )
    rows = _revenue_rows(run, ["_state", "_municipalities"])
    return Table(say("States and municipalities apart"), columns, rows, note, has_total=True)
