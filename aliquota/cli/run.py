"""`aliquota run` and `aliquota scenarios`."""

from pathlib import Path
from typing import Annotated

import typer

from aliquota.cli import scenario_options as shared
from aliquota.cli.messages import progress_in
from aliquota.cli.options import reads_tables
from ingest import AUTO, ReadOptions

app = typer.Typer()


@app.command()
@reads_tables
def run(
    scenario: shared.Scenario,
    survey: shared.Survey = None,
    sam: shared.SamFile = None,
    assignments: shared.Assignments = None,
    out: shared.Folder = None,
    lang: shared.Lang = shared.Language.en,
    notes: shared.Notes = False,
    columns: shared.Columns = None,
    layout: shared.Layout = None,
    reading: ReadOptions = AUTO,
    families: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Also write a row for each family: .csv, .dta or .parquet."
        ),
    ] = None,
) -> None:
    """Run a reform, and write its tables, workbook and report."""
    import aliquota
    from aliquota.results.family_file import check_family_file

    if families:
        check_family_file(families)
    folder = shared.folder_for(scenario, out)
    results = aliquota.run(
        scenario,
        survey=survey,
        sam=sam,
        overrides=shared.overrides_from(assignments, columns, layout),
        options=reading,
        progress=progress_in(lang),
    )
    if families:
        results.save_families(families)
    shared.deliver(results, folder, lang, notes)


@app.command()
def scenarios(lang: shared.Lang = shared.Language.en) -> None:
    """List the shipped scenarios."""
    from aliquota.scenario.shipped import shipped_scenarios

    titles = shipped_scenarios(lang)
    for name, title in titles.items():
        print(f"{name:{max(map(len, titles))}}  {title}")
