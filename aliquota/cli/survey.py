"""`aliquota survey`: look at a survey before trusting a run on it."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from aliquota.cli.messages import tell, tell_notes
from aliquota.cli.options import reads_tables
from ingest import AUTO, InputError, ReadOptions, write_whole
from notes import Note

if TYPE_CHECKING:
    from pnad import Survey

app = typer.Typer()
FORMAT_VERSION = 1
SYNTHETIC = "synthetic"


class Unit(StrEnum):
    family = "family"
    household = "household"


def _file(meaning: str) -> Any:
    return typer.Option(metavar="FILE", help=meaning, show_default=False)


@app.command()
@reads_tables
def check(
    path: Annotated[
        str, typer.Argument(help=f'A survey file, POF\'s folder or zip, or "{SYNTHETIC}".')
    ],
    year: Annotated[int | None, typer.Option(help="For a file that does not state it.")] = None,
    layout: Annotated[Path | None, _file("IBGE's SAS input file or dictionary.")] = None,
    columns: Annotated[Path | None, _file("A column mapping, or a shipped one's name.")] = None,
    unit: Annotated[
        Unit, typer.Option(help="Who pools income in the annual PNAD. IBGE uses households.")
    ] = Unit.family,
    seed: Annotated[int, typer.Option(help="Of the synthetic population.")] = 2003,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not tables.")] = False,
    reading: ReadOptions = AUTO,
) -> None:
    """Population, labour force, inequality, poverty and undeclared incomes in a survey."""
    import pnad
    from aliquota.study.surveys import open_survey
    from pnad.synthetic import FIRST_RECENT

    if path == SYNTHETIC:
        survey = pnad.synthetic_population(2003 if year is None else year, seed)
    else:
        rules = pnad.Rules(unit=unit.value)
        survey = open_survey(path, columns, year=year, layout=layout, rules=rules, options=reading)
    report = _report(survey)
    print(json.dumps(report, indent=2) if as_json else _text(report))
    from_the_paper = survey.synthetic and survey.year < FIRST_RECENT
    tell_notes([*survey.notes, *[Note("commands.fewer_jobseekers")] * from_the_paper])


@app.command("columns")
@reads_tables
def draft_columns(
    path: Annotated[Path, typer.Argument(help="A table of persons.")],
    out: Annotated[Path | None, _file("Where to save the draft; otherwise it is printed.")] = None,
    reading: ReadOptions = AUTO,
) -> None:
    """Draft a column mapping for a table that does not use IBGE's names and codes."""
    from pnad.reading.draft import draft_mapping

    if out and out.exists():
        raise InputError(
            f"{out} exists, and may hold your edits. Delete it or choose another name."
        )
    draft = draft_mapping(path, reading)
    if out:
        write_whole(out, draft)
        tell(f"Wrote {out}. Fill in its codes, then pass it with --columns.")
    else:
        print(draft, end="")


def _report(survey: "Survey") -> dict[str, Any]:
    import pnad
    from pnad.survey import BENEFITS

    persons, facts = survey.persons, pnad.year_facts(survey.year)
    weight, lines = persons["weight"], (facts.poverty_line, facts.extreme_line)

    def count(column: str, rows: Any = slice(None)) -> dict[str, float]:
        return persons[rows].groupby(column, observed=False)["weight"].sum().to_dict()

    status, jobless = count("status"), persons["status"] == "unemployed"
    labour_force = weight.sum() - status["inactive"]
    silent = (persons["undeclared"] & persons["member"]).groupby(persons["family"]).transform("any")
    totals = {source: float(persons[source] @ weight) for source in pnad.INCOME_SOURCES}
    return {
        "format_version": FORMAT_VERSION,
        "name": survey.name,
        "year": survey.year,
        "synthetic": survey.synthetic,
        "records": len(persons),
        "family_records": int(persons["head"].sum()),
        "population": weight.sum(),
        "families": weight[persons["head"]].sum(),
        "rural_share": weight[persons["rural"]].sum() / weight.sum(),
        "labour_force": labour_force,
        "unemployment_rate": status["unemployed"] / labour_force if labour_force else None,
        "status": status,
        "status_records": persons["status"].value_counts(sort=False).to_dict(),
        "employed": count("labour_type", ~jobless),
        "unemployed": count("labour_type", jobless),
        "family_types": count("family_type"),
        "states": count("state") if "state" in persons else {},
        "income_by_source": totals,
        "benefits": {name: float(persons[name] @ weight) for name in BENEFITS if name in persons},
        "undeclared": {
            "records": int(persons["undeclared"].sum()),
            "population_share": weight[silent].sum() / weight.sum(),
        },
        **_indicators(survey, lines, "persons", "drop"),
        "by_families": _indicators(survey, lines, "families", "zero"),
        "notes": survey.notes,
    }


def _indicators(survey: "Survey", lines: tuple[float, ...], *counting: Any) -> dict[str, Any]:
    from microsim import Counting, Families

    families = Families.from_persons(survey.persons, counting=Counting(*counting))
    found = asdict(families.base().indicators(lines))
    return {name: found[name] for name in ("mean", "gini", "theil_t", "poverty")}


def _table(title: str, headings: tuple[str, ...], rows: Mapping[str, tuple[str, ...]]) -> str:
    lines = {title: headings} | {f"  {name}": cells for name, cells in rows.items()}
    return "\n".join(
        name.ljust(38) + "".join(cell.rjust(16) for cell in cells) for name, cells in lines.items()
    )


def _percent(part: float, whole: float = 1) -> str:
    return f"{part / whole:.1%}" if whole else "-"


def _text(report: dict[str, Any]) -> str:
    status, sampled, undeclared = report["status"], report["status_records"], report["undeclared"]
    population, force = report["population"], report["labour_force"]
    people = {
        "Population": (population, report["records"]),
        "Families": (report["families"], report["family_records"]),
        "Labour force": (force, report["records"] - sampled["inactive"]),
    } | {f"  {name.replace('_', '-')}": (status[name], sampled[name]) for name in status}
    people["Outside the labour force"] = people.pop("  inactive")
    shares = {
        "Unemployment rate": _percent(status["unemployed"], force),
        "Rural population": _percent(report["rural_share"]),
        "In a family with undeclared income": _percent(undeclared["population_share"]),
    }
    labour = {
        name: (f"{employed:,.0f}", f"{idle:,.0f}", _percent(idle, employed + idle))
        for (name, employed), idle in zip(
            report["employed"].items(), report["unemployed"].values(), strict=True
        )
    }
    income = report["income_by_source"]
    sources = {n.replace("_", " "): (_percent(v, sum(income.values())),) for n, v in income.items()}
    types = {n: (f"{v:,.0f}", _percent(v, population)) for n, v in report["family_types"].items()}
    counts = {name: (f"{total:,.0f}", f"{rows:,}") for name, (total, rows) in people.items()}
    counts["Persons with undeclared income"] = "", f"{undeclared['records']:,}"
    tables = [
        report["name"],
        _table("Persons", ("Weighted", "Records"), counts | {n: (v,) for n, v in shares.items()}),
        _table("Income per head, R$ a month", ("By persons*", "By families**"), _welfare(report))
        + "\n  * undeclared incomes dropped   ** undeclared incomes as zero",
        _table("Labour types", ("Employed", "Unemployed", "Rate"), labour),
        _table("Family types", ("Persons", "Share"), types),
        _table("Sources of income", ("Share",), sources),
    ]
    if paid := {
        n.replace("_", " "): (f"{12 * v / 1e9:,.1f}",) for n, v in report["benefits"].items()
    }:
        tables.append(_table("Benefits among them", ("R$ bn a year",), paid))
    return "\n\n".join(tables)


def _welfare(report: dict[str, Any]) -> dict[str, tuple[str, ...]]:
    both = (report, report["by_families"])
    rows = {
        "Mean": tuple(f"{found['mean']:,.2f}" for found in both),
        "Gini": tuple(f"{found['gini']:.4f}" for found in both),
        "Theil T": tuple(f"{found['theil_t']:.4f}" for found in both),
    }
    for index, kind in enumerate(("Poverty", "Extreme poverty")):
        at = [found["poverty"][index] for found in both]
        for order in range(3):
            name = f"{kind} P{order} (R$ {at[0]['line']:,.2f})"
            rows[name] = tuple(f"{poverty[f'fgt{order}']:.4f}" for poverty in at)
    return rows


def __getattr__(name: str) -> str:
    """A constant of the first release, worded on demand so that `--help` reads no catalogue."""
    if name == "FEWER_JOBSEEKERS":
        return Note("commands.fewer_jobseekers")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
