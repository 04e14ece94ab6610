"""`aliquota sam check`, `balance` and `roles`: commands for a SAM that is already in a file."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aliquota.cli.messages import tell_notes
from aliquota.cli.options import reads_tables
from ingest import AUTO, InputError, ReadOptions, csv_text, suggest, write_whole
from notes import Note

if TYPE_CHECKING:
    from sam.files.cells import Table

app = typer.Typer()

File = Annotated[
    Path, typer.Argument(metavar="FILE", help="A SAM in CSV or Excel, square or a list of cells.")
]


@app.command()
@reads_tables
def check(
    file: File,
    csv: Annotated[bool, typer.Option("--csv", help="Print every account's gap as CSV.")] = False,
    reading: ReadOptions = AUTO,
) -> None:
    """Check that each account's receipts equal its payments. Exits with 0 only if they do."""
    from sam.balance import BALANCED, gaps
    from sam.files.description import description_path
    from sam.files.layouts import read_cells
    from sam.files.prepare import way_to_balance, with_description
    from sam.files.rounding import unexplained, worst
    from sam.national_totals import components, gdp

    table = read_cells(file, reading)
    tell_notes(table.notes)
    found, beside = gaps(table.flows), description_path(file)
    if csv:
        typer.echo(csv_text(found.drop(columns="size").rename_axis("account"), True), nl=False)
    off = found[found["relative"] > BALANCED].sort_values("gap", key=abs, ascending=False)
    if len(off):
        large = unexplained(table.cells)
        verdict = "" if len(large) else "Rounding explains the gaps, so a run would close them. "
        raise InputError(
            f"{table.name} does not balance in {len(off)} of {len(found)} accounts: "
            f"{worst(large if len(large) else off)}.\n{verdict}"
            f"{way_to_balance(table, file)}"
        )
    sam, _ = with_description(table, beside)
    if not csv:
        typer.echo(
            f"Balanced: {len(found)} accounts, {table.flows.to_numpy().sum():,.10g} in all flows, "
            f"largest relative gap {found['relative'].max():.1e}."
        )
    if sam and not csv:
        typer.echo(f"GDP: {gdp(components(sam)):,.10g} {sam.unit}".rstrip())


def _cell(table: "Table", text: str) -> tuple[str, str]:
    """The cell named by ROW,COLUMN, where either name may hold commas itself."""
    names, parts = table.cells.index, text.split(",")
    splits = [
        (",".join(parts[:at]).strip(), ",".join(parts[at:]).strip()) for at in range(1, len(parts))
    ]
    for row, column in splits:
        if row in names and column in names:
            return row, column
    unknown = next((name for split in splits for name in split if name not in names), text)
    raise InputError(f'--hold "{text}" is not ROW,COLUMN of this SAM. {suggest(unknown, names)}')


@app.command()
@reads_tables
def balance(
    file: File,
    out: Annotated[Path, typer.Option(metavar="FILE.csv", help="Where to write the result.")],
    hold: Annotated[
        list[str] | None, typer.Option(metavar="ROW,COLUMN", help="A cell that must not move.")
    ] = None,
    free_totals: Annotated[
        bool, typer.Option("--free-totals", help="Let GDP and its components move.")
    ] = False,
    transpose: Annotated[
        bool, typer.Option("--transpose", help="In FILE, columns receive and rows pay.")
    ] = False,
    csv: Annotated[bool, typer.Option("--csv", help="Print every change as CSV.")] = False,
    reading: ReadOptions = AUTO,
    force: Annotated[
        bool, typer.Option("--force", help="Go on though a gap is over a tenth of its account.")
    ] = False,
) -> None:
    """Balance a SAM by cross-entropy, keeping its signs and zeros, and report what moved."""
    from sam.files.layouts import read_cells
    from sam.files.prepare import account_of, write_balanced

    table = read_cells(file, reading)
    fixed = [_cell(table, text) for text in hold or ()]
    if transpose:
        table, fixed = replace(table, cells=table.cells.T), [(c, r) for r, c in fixed]
    balanced, notes = write_balanced(table, file, out, fixed, not free_totals, force)
    tell_notes([*table.notes, *notes])
    if csv:
        typer.echo(csv_text(balanced.moves), nl=False)
        return
    typer.echo(f"Wrote {out}. {account_of(table.flows, balanced)}")
    if len(balanced.moves):
        formats = {"relative": "{:+.3%}".format, "change": "{:+,.6g}".format}
        largest = balanced.moves.head(10)
        typer.echo(
            largest.to_string(index=False, formatters=formats, float_format="{:,.8g}".format)
        )


@app.command()
@reads_tables
def roles(
    file: File,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Write here, not beside the SAM.")
    ] = None,
    reading: ReadOptions = AUTO,
) -> None:
    """Draft the file of account roles that goes beside a SAM, for you to edit."""
    from sam.files.description import description_path
    from sam.files.layouts import read_cells
    from sam.files.prepare import check_direction, summary
    from sam.files.roles import draft_roles

    table = read_cells(file, reading)
    beside = description_path(file)
    target = out or beside
    if target.exists():
        raise InputError(f"{target} already exists. Edit it, delete it, or draft with --out.")
    check_direction(table, file)
    draft = draft_roles(table.flows, table.labels)
    write_whole(target, draft.text(beside.stem))
    tell_notes([*table.notes, *draft.notes])
    typer.echo(f"Wrote {target}. {summary(draft)}")
    for name, reason in draft.doubts.items():
        typer.echo(f'Check "{name}" ({draft.accounts[name].role}?): {reason}')
    if target.resolve() != beside.resolve():
        tell_notes([Note("commands.roles_file", file=beside)])
