"""The command line. Commands import heavy libraries in their bodies, so `--help` is instant."""

import atexit
import gc
import io
import os
import sys

import typer

from aliquota.cli import (
    accounts,
    app_command,
    compare,
    data,
    funds,
    indicators,
    law,
    new,
    run,
    sam_build,
    sam_files,
    survey,
    sweep,
    validate,
    version,
)
from aliquota.cli.dsge import estimate, series, solving, switching
from aliquota.cli.memory import reuse_freed_memory
from aliquota.cli.messages import tell
from ingest.errors import InputError, SolveError

BAD_INPUT = 2
NO_SOLUTION = 3


def _group(summary: str, *parts: typer.Typer) -> typer.Typer:
    group = typer.Typer(
        help=summary,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    for part in parts:
        group.add_typer(part)
    return group


app = _group(
    "Brazilian tax reforms, from GDP down to each family.",
    run.app,
    app_command.app,
    sweep.app,
    new.app,
    compare.app,
    accounts.app,
    indicators.app,
    funds.app,
    law.app,
    validate.app,
)
app.callback()(version.options)
app.add_typer(
    _group("Build, check and balance social accounting matrices.", sam_build.app, sam_files.app),
    name="sam",
)
app.add_typer(_group("Inspect household surveys.", survey.app), name="survey")
app.add_typer(_group("Download household surveys from IBGE.", data.app), name="data")
app.add_typer(
    _group(
        "Solve and estimate DSGE models written in Dynare's language.",
        solving.app,
        estimate.app,
        series.app,
        switching.app,
    ),
    name="dsge",
)


def main() -> None:
    """Run a command, turning the failures that a user can meet into a message and exit code."""
    gc.set_threshold(500_000)  # imports and compiling make many objects and little garbage
    atexit.register(gc.freeze)  # and collecting it at exit would only cost time
    reuse_freed_memory()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # on matrices like ours, more only spin
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack some accents
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except (InputError, SolveError) as error:
        tell(f"Error: {error}")
        sys.exit(BAD_INPUT if isinstance(error, InputError) else NO_SOLUTION)
