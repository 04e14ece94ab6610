"""Options and messages that the commands which run a scenario share."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aliquota.cli.messages import tell, tell_notes
from ingest.errors import InputError
from notes import Note, level_of, recognise
from notes.catalogues import short_name

if TYPE_CHECKING:
    from aliquota.run_folder import Results

OPENED = ("brief.html", "report.html", "results.xlsx")
# No warnings to a report's reader, but whoever ran it may not have got what they asked for.
NOT_AS_ASKED = {
    "closure.no_reform",
    "data.no_survey",
    "files.unconfirmed",
    "run.no_decomposition",
    "sweep.failed",
    "sweep.few",
    "taxes.payers_spared",
}


class Language(StrEnum):
    en = "en"
    pt = "pt"


def _language(name: str) -> Language:
    if short_name(name) not in list(Language):
        raise typer.BadParameter(f'There are no reports in "{name}". Choose en or pt (or pt-BR).')
    return Language(short_name(name))


Lang = Annotated[
    Language,
    typer.Option(parser=_language, metavar="en|pt", help="English, or Portuguese (also pt-BR)."),
]
Notes = Annotated[bool, typer.Option("--notes", help="Print every note, not only the warnings.")]
Scenario = Annotated[
    str, typer.Argument(help="A shipped name (see `aliquota scenarios`) or a TOML file.")
]
Survey = Annotated[
    Path | None,
    typer.Option(
        help="POF or a PNAD: a file, folder or download. Without one, people are synthetic."
    ),
]
Columns = Annotated[
    Path | None, typer.Option(help="A TOML file that maps the survey's columns to ours.")
]
Layout = Annotated[
    Path | None, typer.Option(help="The SAS input file or dictionary of a fixed-width survey.")
]
SamFile = Annotated[
    Path | None, typer.Option("--sam", help="A SAM to use in place of the scenario's own.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting, e.g. shock.scale=0.5."),
]
Folder = Annotated[Path | None, typer.Option(help="Where to write. [default: results/SCENARIO]")]


def overrides_from(
    assignments: list[str] | None, columns: Path | None, layout: Path | None
) -> dict[str, object]:
    """The scenario's keys that the command line changes."""
    from aliquota.scenario.loading import parse_overrides

    files = {"data.columns": columns, "data.layout": layout}
    return parse_overrides(assignments or []) | {k: str(path) for k, path in files.items() if path}


def folder_for(scenario: str, out: Path | None) -> Path:
    folder = out or Path("results", Path(scenario).stem)
    if folder.is_file():
        raise InputError(f"{folder} is a file, and results go in a folder. Choose another --out.")
    return folder


def _is_urgent(text: str) -> bool:
    note = recognise(text)
    return level_of(text) == "warning" or (isinstance(note, Note) and note.id in NOT_AS_ASKED)


def deliver(results: "Results", folder: Path, lang: Language, notes: bool = False) -> None:
    """Write the run folder, then print the summary, the warnings and the scenario's own notes."""
    from aliquota.reports import summary_text
    from aliquota.reports.view import Run
    from aliquota.results.run_tables import language

    tell(Note("terminal.writing").text(lang))
    results.save(folder, lang.value)
    print(summary_text(results, lang.value), flush=True)
    say, own = Run(results, language(lang)).say, results.record["scenario"]["report"]["notes"]
    shown = [text for text in results.notes if notes or text in own or _is_urgent(text)]
    if others := len(results.notes) - len(shown):
        tell(Note("terminal.other_notes", count=others, page=folder / "report.html").text(lang))
    tell_notes(shown, say.text, lang)
    pages = [name for name in OPENED if (folder / name).exists()]
    tell(Note("terminal.wrote", folder=folder, files=pages).text(lang))
