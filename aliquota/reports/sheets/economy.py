"""The economy as a whole: aggregates, revenue, jobs and wages (the paper's Tables 4.1-4.4)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from aliquota.reports import labels, paper
from aliquota.reports.layout import (
    ANY,
    RATE,
    Block,
    Cell,
    Column,
    Number,
    Rows,
    Sheet,
    Table,
    in_workbook,
)
from aliquota.reports.sheets.changes import (
    by_group,
    changes,
    versus,
)
from aliquota.reports.sheets.rates import tax_rates
from aliquota.reports.view import Key, Run

MOST_BARS = 14
UNCHARTED = (
    "government_deficit",
    "primary_balance",
    "financing",
    "government_consumption",
    "stocks",
    "real_exchange_rate",
)


def sheets(run: Run) -> Iterator[Sheet]:
    yield _macro(run)
    if run.indicators("revenue"):
        yield _revenue(run)
    if run.indicators("labour"):
        yield _employment(run)
        yield _wages(run)


def macro_rows(run: Run) -> dict[Key, str]:
    names = dict.fromkeys([*labels.MACRO, *run.indicators("macro")])
    if not run.at("macro", "financing").moved:
        del names["financing"]
    keys = [Key("macro", name) for name in names if name in run.indicators("macro")]
    keys.sort(key=lambda key: key.indicator in UNCHARTED)  # a chart draws a table's first rows
    return {key: run.label(key) for key in keys}


def jobs_unit(run: Run) -> str:
    if run.sam["counts_jobs"]:
        return run.say("Employment is in persons.")
    return run.say("The SAM counts no jobs, so employment is measured at base-year pay.")


def prices_note(run: Run) -> str:
    closure = run.scenario["closure"]
    index = run.word(labels.PRICE_INDICES, closure["price_index"])
    level = run.say.styled(closure["numeraire_level"], ANY)
    return run.say("Prices are {}, with the numeraire at {}.", index, level)


def _macro(run: Run) -> Sheet:
    say, rows = run.say, macro_rows(run)
    title = paper.titled(run, "4.1", say("Macroeconomic indicators"))
    note = say(
        "Real changes from the base year. Base values are in {}; prices are indices.", run.unit
    )
    slips = paper.footnotes(
        run,
        say(
            "The paper's employment stands beside private employees, whom its Table A.3 counts. "
            "Its -2.77% for SIMU 1 disagrees with its Table 4.3, whose private total is -2.08%."
        ),
        say("The paper's text swaps its two investment figures; these are from its table."),
    )
    notes = [prices_note(run)]
    if run.at("macro", "government_deficit").base < 0:
        notes.append(say("A negative deficit is a surplus."))
    table = changes(
        run, title, say("Indicator"), rows, note=f"{note} {jobs_unit(run)}", footnotes=notes + slips
    )
    most = sum(key.indicator not in UNCHARTED for key in rows)
    chart = versus(run, say("The economy: change from the base year, %"), table, most=most)
    return Sheet(paper.numbered(run, "4.1", say("Macro")), say("The economy"), [table, chart])


def reformed_taxes(run: Run) -> list[Key]:
    """The taxes whose rates move, and cashback."""
    moved = {name for name in run.indicators("revenue") if name == "cashback"}
    moved |= {k.indicator for k in run.keys("first_round_revenue") if run.at(*k).moved}
    return [key for key in run.keys("revenue") if key.indicator in moved]


def revenue_table(run: Run, title: str, keys: Sequence[Key], most: int) -> Table:
    """Revenue before and after, with a total. Taxes after the first `most` share a row."""
    say = run.say
    table = changes(run, title, say("Tax"), {k: run.label(k) for k in keys}, ("base", "value"))
    if len(keys) < 2:
        return table
    rows = list(table.rows)
    if len(rows) > most + 1:
        rows[most:] = [_summed(say("Other reformed taxes"), rows[most:])]
    return replace(table, rows=[*rows, _summed(say("Total"), rows)], has_total=True)


def _summed(label: str, rows: Sequence[Sequence[Cell]]) -> list[Cell]:
    columns = [[c for c in cells if isinstance(c, Number)] for cells in zip(*rows, strict=True)]
    sums = (Number(sum(cell.value for cell in cells), cells[0].style) for cells in columns[1:])
    return [label, *sums]


def _revenue(run: Run) -> Sheet:
    say = run.say
    deflator = run.word(labels.DEFLATORS, run.scenario["closure"]["revenue_deflator"])
    note = say("In {}, deflated by {}.", run.unit, deflator)
    blocks: list[Block] = [rates] if (rates := tax_rates(run)) else []
    if keys := [key for key in run.keys("revenue") if paper.figures(run, key)]:
        title = paper.titled(run, "4.2", say("PIS-COFINS before and after the reform"))
        inputs = say(
            "The paper's base and SIMU 1 totals are inputs here, not results: the rates are set "
            "to raise them. Agreement with them is no test of the model."
        )
        table = revenue_table(run, title, keys, len(keys))
        blocks.append(replace(table, note=note, footnotes=paper.footnotes(run, inputs)))
    blocks += _all_taxes(run, note)
    if run.at("deficit_change", "first_round").moved:
        blocks.append(_deficit_parts(run, note))
    return Sheet(paper.numbered(run, "4.2", say("Revenue")), say("Tax revenue"), blocks)


def _all_taxes(run: Run, note: str) -> list[Block]:
    say, money = run.say, run.money_style
    signed = money._replace(signed=True)
    columns = [
        Column(say("Tax")),
        Column(say("Base"), money),
        *run.columns(say("After"), money),
        *run.columns(say("Change"), signed, "change"),
        Column(say("First round"), signed),
    ]
    rows: list[list] = []
    for key in sorted(run.keys("revenue"), key=lambda key: -abs(run.at(*key).change)):
        after, first = run.across(*key), run.at("first_round_revenue", key.indicator).change
        levels = [after[0].base, *(figure.value for figure in after)]
        rows.append([run.label(key), *levels, *(figure.change for figure in after), first])
    sums = [sum(v for v in column if v == v) for column in list(zip(*rows, strict=True))[1:]]
    first_round = say("The first round is the change before anyone reacts: new rates, old flows.")
    title = say("Revenue by tax")
    table = Table(title, columns, [*rows, [say("Total"), *sums]], note, [first_round], True)
    title = say("Change in revenue, {}", run.unit)
    return [table, versus(run, title, table, "change", most=min(len(rows), 8))]


def _deficit_parts(run: Run, note: str) -> Table:
    say, signed = run.say, run.money_style._replace(signed=True)
    columns = [Column(say("Part")), *run.columns(say("Added to the deficit"), signed)]
    rows: Rows = [
        [run.word(labels.DEFICIT_PARTS, key.indicator), *(f.value for f in run.across(*key))]
        for key in run.keys("deficit_change")
    ]
    title = say("From the first round to the deficit, before financing")
    return Table(title, columns, rows, note, has_total=True)


def _employment(run: Run) -> Sheet:
    say, rows = run.say, by_group(run, "labour", "employment")
    title = paper.titled(run, "4.3", say("Employment by labour type"))
    table = changes(
        run, title, say("Labour type"), rows, note=jobs_unit(run), footnotes=paper.footnotes(run)
    )
    blocks: list[Block] = [table, versus(run, say("Employment: change, %"), table, most=MOST_BARS)]
    rates: Rows = [
        [label, 100 * run.at(*key).base, *(100 * figure.value for figure in run.across(*key))]
        for key, label in by_group(run, "labour", "unemployment_rate").items()
        if run.at(*key).base > 0
    ]
    if rates:
        columns = [Column(say("Labour type")), Column(say("Base"), RATE)]
        columns += run.columns(say("After"), RATE)
        blocks += in_workbook(Table(say("Unemployment rate, %"), columns, rates))
    return Sheet(paper.numbered(run, "4.3", say("Employment")), say("Employment"), blocks)


def _wages(run: Run) -> Sheet:
    say, rows = run.say, by_group(run, "labour", "real_wage")
    title = paper.titled(run, "4.4", say("Real wages by labour type"))
    table = changes(
        run, title, say("Labour type"), rows, ["change_pct"], footnotes=paper.footnotes(run)
    )
    chart = versus(run, say("Real wages: change, %"), table, most=MOST_BARS)
    return Sheet(paper.numbered(run, "4.4", say("Wages")), say("Wages"), [table, chart])
