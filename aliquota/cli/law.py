"""`aliquota payslip`, `aliquota rules` and `aliquota family`."""

import json
import re
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from aliquota.cli import scenario_options as shared
from aliquota.cli.messages import tell_notes
from ingest.errors import InputError
from notes import Note

if TYPE_CHECKING:
    from microsim.law.parameters import Dated, Parameter

app = typer.Typer()
Date = Annotated[
    str | None, typer.Option(metavar="MONTH", help="Such as 2026-01. [default: the latest law]")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
WORKERS = (
    "employee, domestic, servant, owner, self-employed, simplified, mei, informal, pensioner or "
    "retired-servant."
)


@app.command()
def payslip(
    wage: Annotated[str, typer.Option(metavar="R$", help="The month's gross pay or pension.")],
    date: Date = None,
    dependants: Annotated[
        int, typer.Option("--dependants", "--dependents", help="For income tax.")
    ] = 0,
    worker: Annotated[str, typer.Option(metavar="KIND", help=WORKERS)] = "employee",
    children: Annotated[int, typer.Option(help="Under 14, for salário-família.")] = 0,
    age: Annotated[int, typer.Option(help="A pensioner's, for the allowance at 65.")] = 0,
    deductions: Annotated[str, typer.Option(metavar="R$", help="Alimony, private pensions.")] = "0",
    inss: Annotated[str | None, typer.Option(metavar="R$", help="In place of the law's.")] = None,
    thirteenth: Annotated[bool, typer.Option("--thirteenth", help="It is a 13th salary.")] = False,
    simples: Annotated[bool, typer.Option("--simples", help="The firm is in Simples.")] = False,
    as_json: Json = False,
    lang: shared.Lang = shared.Language.en,
) -> None:
    """One month's INSS, income tax, net pay and cost to the employer."""
    from aliquota.one_family import payslip_text
    from microsim import law
    from microsim.law.parameters import LAST_MONTH

    slip = law.payslip(
        _reais(wage, "--wage"),
        LAST_MONTH if date is None else date,
        dependants=dependants,
        worker=worker,
        children=children,
        age=age,
        deductions=_reais(deductions, "--deductions"),
        thirteenth=thirteenth,
        simples=simples,
        inss=None if inss is None else _reais(inss, "--inss"),
    )
    print(json.dumps(asdict(slip), indent=2) if as_json else payslip_text(slip, lang))
    if slip.withholding_waived:
        tell_notes([Note("payslip.waived")], lang=lang)


@app.command()
def rules(
    name: Annotated[
        list[str] | None,
        typer.Argument(help="A programme, such as irpf or imposto de renda, or a parameter."),
    ] = None,
    date: Date = None,
    as_json: Json = False,
) -> None:
    """The law's parameters, with their units and sources. One parameter shows its history."""
    from microsim.law.listing import in_force, parameters_named
    from microsim.law.parameters import programmes

    found = parameters_named(" ".join(name or ()))
    entries = [(one, in_force(one, date, history=len(found) == 1)) for one in found]
    if as_json:
        rows = [_row(one, entry) for one, dated in entries for entry in dated]
        print(json.dumps(rows, indent=2))
        return
    programme = None
    for one, dated in entries:
        if programme != one.programme:
            about = programmes()[programme := one.programme]
            print(f"{about.title} ({programme})\n{about.checked}\n")
        print("\n".join(_lines(one, dated)), end="\n\n")


@app.command()
def family(
    scenario: Annotated[str | None, typer.Argument(help="A scenario with a [law] reform.")] = None,
    member: Annotated[
        list[str] | None,
        typer.Option(
            metavar="'age=35 wage=4500'",
            help="One for each member, the head first. Also worker, pension, rent, dividends, "
            "deductions, relation, student=true and disabled=true. R$ a month.",
        ),
    ] = None,
    child: Annotated[list[int] | None, typer.Option(metavar="AGE", help="One a child.")] = None,
    date: Date = None,
    assignments: shared.Assignments = None,
    held: Annotated[float | None, typer.Option(help="A run's value for holds_revenue.")] = None,
    enrolled: Annotated[bool, typer.Option("--enrolled", help="It has Bolsa Família.")] = False,
    firm_rate: Annotated[float, typer.Option(help="The tax on profits behind dividends.")] = 0.0,
    as_json: Json = False,
    lang: shared.Lang = shared.Language.en,
) -> None:
    """One family's taxes and benefits, before and after a reform of the law."""
    import aliquota

    if not member:
        raise InputError("Describe the family: --member 'age=35 wage=4500' --child 4, say.")
    found = aliquota.family(
        [*map(_member, member), *({"age": age, "relation": "child"} for age in child or ())],
        scenario,
        date=date,
        overrides=shared.overrides_from(assignments, None, None),
        held=held,
        enrolled=enrolled,
        firm_rate=firm_rate,
    )
    figures = {"before": found.before, "after": found.after, "change": found.change}
    print(
        json.dumps({"law": found.law.label, **figures}, indent=2) if as_json else found.text(lang)
    )
    tell_notes(found.notes, lang=lang)


def _reais(text: str, option: str) -> float:
    """`5000.50`, `5000,50` and `5.000,50`. A lone `5.000` could be five reais or five thousand."""
    plain = text.strip().removeprefix("R$").strip()
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", plain):
        raise InputError(f"{option} {text} is ambiguous. Write it with no thousands mark.")
    if re.fullmatch(r"(\d+|\d{1,3}(\.\d{3})+),\d\d?", plain):
        plain = plain.replace(".", "").replace(",", ".")
    try:
        return float(plain)
    except ValueError:
        raise InputError(f'{option} "{text}" is not an amount. Write 5000.50, say.') from None


def _member(text: str) -> dict[str, Any]:
    from aliquota.scenario.loading import parse_value

    pairs = [pair.partition("=") for pair in re.split(r"[\s,;]+(?=\w+=)", text.strip())]
    if not all(equals for _, equals, _ in pairs):
        raise InputError(f"--member '{text}' is not KEY=VALUE. Write 'age=35 wage=4500', say.")
    return {
        key: _reais(value, key) if value[:1].isdigit() else parse_value(value)
        for key, _, value in pairs
    }


def _row(parameter: "Parameter", entry: "Dated") -> dict[str, Any]:
    shown = ("name", "about", "unit", "range", "kind")
    return {key: getattr(parameter, key) for key in shown} | asdict(entry)


def _lines(parameter: "Parameter", dated: list["Dated"]) -> list[str]:
    from microsim.law.checking import shown

    low, high = parameter.range
    lines = [f"{parameter.name} ({parameter.unit}, {low:,.0f} to {high:,.0f})"]
    lines.append(f"  {parameter.about}.")
    for entry in dated:
        marks = [parameter.kind] * (parameter.kind != "observed")
        marks += ["unconfirmed"] * (not entry.confirmed)
        marked = f" [{', '.join(marks)}]" if marks else ""
        lines.append(f"  {shown(entry.value)} from {entry.since}. {entry.source}{marked}")
    return lines
