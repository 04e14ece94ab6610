"""`aliquota compare`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aliquota.cli import scenario_options as shared
from aliquota.cli.messages import tell
from ingest import InputError, csv_text, write_csv, write_whole
from notes.note import WARNING, Note

if TYPE_CHECKING:
    from aliquota.run_folder import Results

app = typer.Typer()


@app.command()
def compare(
    runs: Annotated[
        list[str],
        typer.Argument(metavar="RUN RUN...", help="Run folders, or scenarios to run now."),
    ],
    csv: Annotated[bool, typer.Option("--csv", help="Print every row as CSV.")] = False,
    out: Annotated[Path | None, typer.Option(help="Also write an .xlsx or .csv file.")] = None,
    lang: shared.Lang = shared.Language.en,
) -> None:
    """Put runs side by side, and show which settings differ."""
    from aliquota.reports.comparison import Comparison
    from aliquota.results.comparing import distinct_names, every_measure
    from aliquota.results.run_tables import language

    chosen = language(lang)
    if len(runs) < 2:
        raise InputError("Name two or more run folders or scenarios to compare.")
    if out:
        _check_output(out)
    results = dict(zip(distinct_names(_names(runs)), map(_results, runs), strict=True))
    comparison = Comparison(results, chosen)
    if out:
        is_workbook = out.suffix.lower() == ".xlsx"
        if is_workbook:
            write_whole(out, comparison.workbook())
        else:
            write_csv(out, every_measure(results))
    if csv:
        sys.stdout.write(csv_text(every_measure(results)))
    else:
        print(comparison.text(), flush=True)
    for warning in [*(comparison.warnings if csv else ()), *comparison.cautions]:
        tell(WARNING[chosen] + warning)
    if out:
        tell(Note("compare.wrote", file=str(out)).text(chosen))


def _check_output(out: Path) -> None:
    if out.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"--out {out} is neither a workbook nor CSV. End it in .xlsx or .csv.")
    if out.stem.lower() == "results" and (out.parent / "run.json").exists():
        raise InputError(f"--out {out} would replace a run's own results. Choose another name.")


def _names(runs: list[str]) -> list[str]:
    """Each folder's or file's own name, or what was typed if two share one."""
    paths = [Path(run).resolve() for run in runs]
    names = [path.stem if path.suffix == ".toml" else path.name for path in paths]
    return [name if names.count(name) == 1 else run for name, run in zip(names, runs, strict=True)]


def _results(run: str) -> "Results":
    """A folder that a run wrote is loaded; anything else is a scenario."""
    import aliquota

    path, is_shipped = Path(run), run in aliquota.shipped_scenarios()
    if (path / "run.json").exists() or (path.is_dir() and not is_shipped):
        return aliquota.load(path)
    if path.is_file() and (path.parent / "run.json").exists() and path.suffix != ".toml":
        raise InputError(f"{run} is one file of a run. Name its folder, {path.parent}.")
    if not is_shipped and not path.exists() and len(path.parts) > 1:
        raise InputError(f"{run} does not exist. Name a run folder, or a scenario to run.")
    tell(f"Running {run}")
    return aliquota.run(run)
