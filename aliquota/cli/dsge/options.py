"""Options that the DSGE commands share, and the model that they describe."""

import math
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aliquota.cli.messages import note, tell
from aliquota.cli.options import Group
from ingest.errors import InputError
from ingest.options import AUTO, ReadOptions

if TYPE_CHECKING:
    from aliquota.cli.dsge.views import Computed
    from dsge.loading.loading import ModelFile
    from dsge.model.model import Model


def option(name: str, metavar: str, summary: str, *aliases: str) -> object:
    return typer.Option(name, *aliases, metavar=metavar, help=summary, show_default=False)


ModelArgument = Annotated[
    str, typer.Argument(metavar="MODEL", help="A .mod file, or a shipped model's name.")
]
Defines = Annotated[
    list[str] | None, option("--define", "NAME=VALUE", "Define a macro variable.", "-D")
]
Settings = Annotated[
    list[str] | None,
    option("--set", "NAME=VALUE", 'Set a parameter, or a shock\'s size with "stderr NAME=VALUE".'),
]
Run = Annotated[
    int | None,
    option("--run", "N", "Which of the file's commands to follow (default: the first)."),
]
Order = Annotated[
    int | None, option("--order", "N", "Solve at order 1 or 2, whatever the file asks for.")
]
Variables = Annotated[
    list[str] | None,
    option("--var", "NAME", "A variable to report; repeat it, or use commas. Default: the file's."),
]
Every = Annotated[bool, typer.Option("--all", help="Report every variable.")]
Periods = Annotated[int | None, option("--periods", "N", "Quarters (default: the file's).")]
Smoothing = Annotated[
    float | None,
    option(
        "--hp", "LAMBDA", "HP-filter first: 1600 for quarters, 0 for none. Default: the file's."
    ),
]
Regime = Annotated[
    str | None,
    option("--regime", "PATH", "A regime that holds (fiscal), or a path (monetary:8,any)."),
]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV at full precision.")]
Out = Annotated[Path | None, option("--out", "DIR", "Also write CSV, Excel and figures here.")]


@dataclass
class Source(Group):
    """A model file, and what the command line changes in it."""

    model: ModelArgument
    define: Defines = None
    setting: Settings = None
    run: Run = None

    def open(self, command: str) -> "Model":
        return open_model(self.model, self.define, self.setting, command, self.run)


@dataclass
class Stochastic(Source):
    """The same, with the order of its solution and the variables to report."""

    order: Order = None
    var: Variables = None
    every: Every = False

    def open(self, command: str = "stoch_simul") -> "Model":
        return open_model(self.model, self.define, self.setting, command, self.run, self.order)

    def variables(self, model: "Model") -> list[str] | None:
        if self.every and self.var:
            raise InputError("--all and --var contradict each other. Keep one.")
        return list(model.variables) if self.every else names_from(self.var)


@dataclass
class Output(Group):
    csv: Csv = False
    out: Out = None

    def deliver(self, results: "Computed") -> None:
        from ingest import csv_text

        if self.out is not None:
            results.write(self.out)
            tell(f"Wrote {self.out / results.name}.xlsx and the files beside it.")
        sys.stdout.write(csv_text(results.table) if self.csv else results.text())


def open_model(
    source: str,
    defines: list[str] | None,
    settings: list[str] | None,
    command: str = "stoch_simul",
    run: int | None = None,
    order: int | None = None,
) -> "Model":
    """Load a model as the command line describes it, and print its notes."""
    return announced(read_model(source, defines, settings).model(command, run, order))


def read_model(source: str, defines: list[str] | None, settings: list[str] | None) -> "ModelFile":
    from dsge.loading.loading import ModelFile

    flags = [text if "=" in text else f"{text}=1" for text in defines or ()]
    parameters = {
        name: number_from(text, f"--set {name}={text}")
        for name, text in pairs_from(settings, "--set").items()
    }
    return ModelFile(source, pairs_from(flags, "-D"), parameters)


def announced(model: "Model") -> "Model":
    for text in model.notes:
        note(text)
    return model


def paths_from(
    items: list[str] | None, model: "Model", reading: ReadOptions = AUTO
) -> dict[str, list[float]] | None:
    """What --path gives: NAME=V1,V2,... or a spreadsheet."""
    from dsge.analysis.shock_paths import read_shock_paths

    files = [item for item in items or () if "=" not in item or Path(item[:200]).is_file()]
    paths = {
        name: [number_from(level, f"--path {name}={text}") for level in text.split(",")]
        for name, text in pairs_from([i for i in items or () if i not in files], "--path").items()
    }
    for file in files:
        if not Path(file).suffix or Path(file).suffix[1:].isdigit():
            raise InputError(f'--path takes NAME=VALUE or a spreadsheet, not "{file}".')
        found = read_shock_paths(model, file, reading)
        for name in found.levels.keys() & paths.keys():
            raise InputError(f'--path gives "{name}" two paths. Keep one.')
        paths |= found.levels
        for text in found.notes:
            note(text)
    return paths or None


def names_from(items: list[str] | None) -> list[str] | None:
    return [name for item in items or () for name in re.findall(r"[^\s,]+", item)] or None


def pairs_from(items: list[str] | None, option: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for item in items or ():
        name, _, value = (part.strip() for part in item.partition("="))
        if not (name and value):
            raise InputError(f'{option} takes NAME=VALUE, not "{item}".')
        if pairs.setdefault(name, value) != value:
            raise InputError(f'{option} gives "{name}" two values. Keep one.')
    return pairs


def number_from(text: str, where: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f'{where}: "{text}" is not a number. Write it with a point, as in 0.95.')
    return value
