"""A reform of the law: what it costs, who pays and receives, and the rates by centile."""

from collections.abc import Iterator

from aliquota.reports.layout import (
    ANY,
    CHANGE,
    COLOURS,
    COUNT,
    GREY,
    RATE,
    Block,
    Chart,
    Column,
    Rows,
    Series,
    Sheet,
    Style,
    Table,
    in_workbook,
)
from aliquota.reports.settings import law_parameter
from aliquota.reports.sheets.who_pays import rank_label
from aliquota.reports.view import NOISE, Run
from microsim.law.parameters import catalogue

NAMES = {
    "irpf": "Income tax (IRPF)",
    "minimum_tax": "Minimum tax on high incomes",
    "dividend_withholding": "Tax withheld on dividends",
    "inss": "Workers' contributions (INSS)",
    "bolsa_familia": "Bolsa Família",
    "bpc": "BPC",
    "abono_salarial": "Abono salarial",
    "salario_familia": "Salário-família",
    "unemployment_insurance": "Unemployment insurance",
    "pension_floor": "Pensions tied to the minimum wage",
}
NOT_ON_PEOPLE = ("payroll_contributions", "remittance_withholding")
SHOWN = 5e-7  # of GDP: a smaller change gets no row in the summary


def _name(run: Run, name: str) -> str:
    if name in NAMES:
        return run.word(NAMES, name)
    return run.say.text(name.replace("_", " ").capitalize())


def _moved(run: Run) -> list[str]:
    """The taxes and benefits that the first round moves, the largest first."""
    sizes = {n: abs(run.at("law_first_round", n).change) for n in run.indicators("law_first_round")}
    sizes.pop("net_cost", None)
    return sorted((n for n in sizes if sizes[n] > SHOWN * run.sam["gdp"]), key=lambda n: -sizes[n])


def _sign(run: Run, name: str) -> float:
    return -1.0 if name in run.record["law"]["taxes"] else 1.0


def cost_table(run: Run, every: bool = False) -> Table | None:
    """What each tax and benefit adds to the deficit, before the economy reacts and after."""
    if not run.indicators("law_first_round"):
        return None
    say, money = run.say, run.money_style
    signed, first = money._replace(signed=True), say("First round")
    columns = [
        Column(say("Tax or benefit")),
        Column(say("Cost"), signed, first),
        Column(say("Standard error"), money, first),
        *run.columns(say("After reactions"), signed),
    ]
    names = _moved(run)
    if every:
        names += [n for n in run.indicators("law_totals") if n not in (*names, "net_cost")]
    rows: Rows = []
    totals = [run.at("deficit_change", "first_round").value]
    totals += [figure.value for figure in run.across("deficit_change", "total")]
    rest = totals
    for name in names:
        figures = [run.at("law_first_round", name), *run.across("law_totals", name)]
        costs = [_sign(run, name) * f.change if f.change == f.change else 0.0 for f in figures]
        rest = [left - cost for left, cost in zip(rest, costs, strict=True)]
        error = run.at("law_first_round_change_se", name).value
        rows.append([_name(run, name), costs[0], error, *costs[1:]])
    for tax in NOT_ON_PEOPLE:
        if (at_first := run.at("first_round_revenue", tax)).moved:
            costs = [-figure.change for figure in (at_first, *run.across("revenue", tax))]
            rest = [left - cost for left, cost in zip(rest, costs, strict=True)]
            rows.append([run.account(tax), costs[0], None, *costs[1:]])
    rows.append([say("The rest of the budget"), rest[0], None, *rest[1:]])
    error = run.at("law_first_round_change_se", "net_cost").value
    rows.append([say("Net cost"), totals[0], error if names else None, *totals[1:]])
    notes = [say("A year, before any financing. A negative cost is revenue."), *held(run)]
    notes += _upper_bound(run)
    if "minimum_tax" in names:
        notes.append(
            say("Top incomes are fitted to tax returns, so their sampling error is overstated.")
        )
    return Table(say("Cost, {}", run.unit), columns, rows, footnotes=notes, has_total=True)


def _upper_bound(run: Run) -> Iterator[str]:
    if any(
        getattr(n, "id", "") in ("legal.minimum_tax", "legal.abroad") for n in run.results.notes
    ):
        yield run.say("The yield of taxes on dividends is an upper bound: nobody avoids them here.")


def held(run: Run) -> Iterator[str]:
    for name in run.indicators("law_held"):
        value = run.at("law_held", name).value
        size = run.say.number(value, 2 if value >= 10 else 4)
        rule = law_parameter(run, name)
        if run.record["law"]["held_is_factor"]:
            yield run.say("{} is multiplied by {} to hold the budget.", rule, size)
        else:
            yield run.say("{} that holds the budget is {}.", rule, size)


def findings(run: Run) -> Iterator[str]:
    if not run.indicators("law_first_round"):
        return
    say = run.say

    def costs(amount: float) -> str:
        if abs(amount) < 10 * NOISE * run.sam["gdp"]:
            return say("costs nothing")
        size = run.money(amount)
        return say("costs {}", size) if amount > 0 else say("raises {}", size)

    first, total = (run.at("deficit_change", part).value for part in ("first_round", "total"))
    yield say(
        "Before anyone reacts, the reform {} a year; once the economy has reacted, it {}.",
        costs(first),
        costs(total),
    )
    yield from _upper_bound(run)
    for name in _moved(run)[:2]:
        people, change = run.at("law_people", name), run.at("law_first_round", name).change
        counts = [say.number(count / 1e6, 2) for count in people[:2]]
        cost = costs(_sign(run, name) * change)
        if counts[0] == counts[1]:
            yield say(
                "{}: the change {}, and it reaches {} million.", _name(run, name), cost, counts[1]
            )
        else:
            yield say(
                "{}: the change {}, and those it reaches go from {} to {} million.",
                _name(run, name),
                cost,
                *counts,
            )
    yield from held(run)


def sheets(run: Run) -> Iterator[Sheet]:
    say = run.say
    if not (cost := cost_table(run, every=True)):
        return
    rates = _centiles(run)
    blocks: list[Block] = [cost, _people(run), _gains(run)]
    if run.at("law_first_round", "net_cost").moved or _moved(run):
        titles = {2: say("Average rate by centile, %"), 6: say("Marginal rate by centile, %")}
        for first, title in titles.items():
            series = [Series(say("Base"), first, GREY), Series(say("After"), first + 1, COLOURS[0])]
            blocks.append(Chart(title, "lines", rates, series, axis=say("Centile of own income")))
    yield Sheet(
        say("The law"),
        say("The law, person by person"),
        [*blocks, _changes(run), *in_workbook(rates)],
    )


def _people(run: Run) -> Table:
    say, signed = run.say, Style(0, signed=True)
    columns = [
        Column(say("Tax or benefit")),
        Column(say("Base"), COUNT),
        Column(say("After"), COUNT),
    ]
    columns += [Column(say("Change"), signed), Column(say("Standard error"), COUNT)]
    rows: Rows = []
    for name in run.indicators("law_people"):
        figure, error = run.at("law_people", name), run.at("law_people_change_se", name).value
        rows.append([_name(run, name), *(n / 1e3 for n in (*figure[:2], figure.change, error))])
    note = say("In the first round. A benefit that is paid to a family counts once.")
    return Table(say("Payers and beneficiaries, thousands"), columns, rows, note)


def _gains(run: Run) -> Table:
    say = run.say
    monthly, shares = say("Gain, R$ a month"), say("People, %")
    columns = [Column(say("Decile")), Column(say("A head"), CHANGE, monthly)]
    columns += [Column(say("Standard error"), RATE, monthly)]
    columns += [Column(say("Gain"), Style(1), shares), Column(say("Lose"), Style(1), shares)]
    rows: Rows = [
        [
            rank_label(run, group),
            *(run.at(table, "a_head", group).value for table in ("law_gains", "law_gains_se")),
            *(100 * run.at("law_gains", fate, group).value for fate in ("winners", "losers")),
        ]
        for group in run.groups("law_gains", "a_head")
    ]
    note = say(
        "From taxes and benefits alone, before pay, jobs and prices move. Those spread the effect "
        "to more people, so the final gains differ."
    )
    return Table(say("First-round gains by decile of full income"), columns, rows, note)


def _centiles(run: Run) -> Table:
    say = run.say
    columns = [Column(say("Centile")), Column(say("Income"), COUNT)]
    for over in say("Average rate, %"), say("Marginal rate, %"):
        columns += [Column(say("Base"), RATE, over), Column(say("After"), RATE, over)]
        columns += [Column(say("Change"), CHANGE, over), Column(say("Standard error"), RATE, over)]
    monthly = say("Gain, R$ a month")
    columns += [
        Column(say("A head"), CHANGE, monthly),
        Column(say("Standard error"), RATE, monthly),
    ]
    rows: Rows = []
    for group in run.groups("law_centiles", "income"):
        top = group.removeprefix("top_")
        label = group if top == group else say("Top {}", say.styled(float(top), ANY) + "%")
        cells = [run.at("law_centiles", "income", group).base]
        for name in "average_rate", "marginal_rate":
            rate = run.at("law_centiles", name, group)
            error = run.at("law_centiles_change_se", name, group).value
            cells += [100 * figure for figure in (*rate[:2], rate.change, error)]
        error = run.at("law_centiles_change_se", "tax", group).value
        rows.append([label, *cells, -run.at("law_centiles", "tax", group).change, error])
    note = say(
        "People with an income, ranked by their own gross income in R$ a month, dividends "
        "included. Rates count income tax and INSS, and neither benefits nor corporate tax."
    )
    return Table(say("Tax rates by centile, in the first round"), columns, rows, note)


def _changes(run: Run) -> Table:
    say = run.say
    columns = [Column(say("Parameter")), Column(say("Base"), ANY), Column(say("After"), ANY)]
    rows: Rows = []
    for key in run.keys("law_changes"):
        label, levels = law_parameter(run, ".".join(filter(None, key[1:]))), run.at(*key)[:2]
        unit = catalogue()[key.indicator].unit if key.indicator in catalogue() else ""
        if unit == "fraction":
            rows.append([f"{label}, %", *(100 * level for level in levels)])
        else:  # a limit or an amount of zero is one that the law lacks
            is_money = unit.startswith("R$")
            rows.append([label, *(say("none") if is_money and not x else x for x in levels)])
    return Table(say("What changes in the law"), columns, rows)
