"""`aliquota sweep` and `aliquota grid`: many solves of one scenario."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from aliquota.cli import scenario_options as shared
from aliquota.cli.messages import INTERRUPTED, progress_in, tell
from aliquota.cli.options import Scheduler, reads_tables
from ingest import AUTO, ReadOptions
from notes import Note

app = typer.Typer()

Workers = Annotated[int | None, typer.Option(min=1, help="Local processes. [default: one a core]")]


@contextmanager
def _counting(noun: Note, lang: str = "en") -> Iterator[Callable[[int, int, int], None]]:
    """Report each tenth of the work, and on Ctrl-C say how to go on."""
    reported, say = -1, progress_in(lang)

    def count(finished: int, failed: int, in_all: int) -> None:
        nonlocal reported
        if reported < 0 and finished:
            say(Note("commands.resuming", finished=finished, noun=noun))
        if 10 * finished // in_all > reported:
            reported = 10 * finished // in_all
            done = Note("commands.done", finished=finished, in_all=in_all, noun=noun, failed=failed)
            tell(f"  {done.text(lang)}")

    try:
        yield count
    except KeyboardInterrupt:
        say(Note("commands.interrupted", noun=noun))
        raise typer.Exit(INTERRUPTED) from None


@app.command()
@reads_tables
def sweep(
    scenario: shared.Scenario,
    draws: Annotated[int, typer.Option(help="How many sets of elasticities to draw.")] = 1000,
    seed: Annotated[int, typer.Option(help="The same seed gives the same draws.")] = 0,
    probability: Annotated[float, typer.Option(help="Of each interval.")] = 0.9,
    workers: Workers = None,
    scheduler: Scheduler = None,
    survey: shared.Survey = None,
    sam: shared.SamFile = None,
    assignments: shared.Assignments = None,
    out: shared.Folder = None,
    lang: shared.Lang = shared.Language.en,
    notes: shared.Notes = False,
    columns: shared.Columns = None,
    layout: shared.Layout = None,
    reading: ReadOptions = AUTO,
) -> None:
    """Run a reform with error bars, from many draws of the elasticities."""
    import aliquota

    folder = shared.folder_for(scenario, out)
    with _counting(Note("commands.draws"), lang) as count:
        results = aliquota.sweep(
            scenario,
            draws,
            seed=seed,
            probability=probability,
            survey=survey,
            sam=sam,
            overrides=shared.overrides_from(assignments, columns, layout),
            options=reading,
            workers=workers,
            scheduler=scheduler,
            checkpoint=folder,
            progress=progress_in(lang),
            count=count,
        )
    shared.deliver(results, folder, lang, notes)


@app.command()
@reads_tables
def grid(
    scenario: shared.Scenario,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES", help="Such as tax.1.scale=0,0.5,1 or shock.scale=0:2:9."
        ),
    ],
    workers: Workers = None,
    scheduler: Scheduler = None,
    survey: shared.Survey = None,
    sam: shared.SamFile = None,
    assignments: shared.Assignments = None,
    out: shared.Folder = None,
    columns: shared.Columns = None,
    layout: shared.Layout = None,
    reading: ReadOptions = AUTO,
) -> None:
    """Solve a reform over a grid of tax rates or other settings, and write grid.csv."""
    import aliquota
    from aliquota.many.grids import headline, parse_axis
    from ingest import write_csv

    folder, axes = shared.folder_for(scenario, out), dict(map(parse_axis, vary))
    with _counting(Note("commands.points")) as count:
        table = aliquota.grid(
            scenario,
            axes,
            survey=survey,
            sam=sam,
            overrides=shared.overrides_from(assignments, columns, layout),
            options=reading,
            workers=workers,
            scheduler=scheduler,
            checkpoint=folder,
            progress=tell,
            count=count,
        )
    write_csv(folder / "grid.csv", table)
    print(headline(table, list(axes)))
    tell(f"Wrote {folder / 'grid.csv'}.")
