"""Options that several commands share. Those for reading a table make `ingest.ReadOptions`."""

import inspect
from collections.abc import Callable
from functools import wraps
from inspect import Parameter
from typing import Annotated, Any

import typer

from ingest.options import ReadOptions

Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="Text encoding, if detection fails."),
]
Delimiter = Annotated[
    str | None,
    typer.Option(
        "--delimiter", metavar="MARK", help="comma, semicolon, tab or space, if detection fails."
    ),
]
Decimal = Annotated[
    str | None,
    typer.Option("--decimal", metavar="MARK", help="comma or point, where 1.234 could be either."),
]
Sheet = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="The workbook's sheet, by name or position."),
]
DayFirst = Annotated[
    bool | None,
    typer.Option("--day-first/--month-first", help="Whether 01/02/2020 is in February."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]

Command = Callable[..., None]
_READING = {"encoding": Encoding, "delimiter": Delimiter, "decimal": Decimal, "sheet": Sheet}


class Group:
    """A dataclass of options that commands take together, under `@takes_groups`."""


def reads_tables(command: Command) -> Command:
    """Offer --encoding, --delimiter, --decimal and --sheet in place of the argument `reading`.

    Put it under `@app.command()`, and give the command `reading: ReadOptions = AUTO`.
    """
    return _with_reading(command, _READING)


def reads_dated_tables(command: Command) -> Command:
    """The same, with --day-first and --month-first."""
    return _with_reading(command, _READING | {"day_first": DayFirst})


def takes_groups(command: Command) -> Command:
    """Offer the fields of each `Group` among the arguments in its place."""
    for name, one in inspect.signature(command).parameters.items():
        if isinstance(one.annotation, type) and issubclass(one.annotation, Group):
            fields = inspect.signature(one.annotation).parameters.values()
            command = _gathering(command, name, one.annotation, list(fields))
    return command


def _with_reading(command: Command, options: dict[str, Any]) -> Command:
    fields = [
        Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=None, annotation=annotation)
        for name, annotation in options.items()
    ]
    return _gathering(command, "reading", ReadOptions, fields)


def _gathering(command: Command, argument: str, kind: type, fields: list[Parameter]) -> Command:
    """The command with `fields` after its own options, gathered into one argument of that kind."""
    own = [one for one in inspect.signature(command).parameters.values() if one.name != argument]
    parameters = sorted([*own, *fields], key=lambda one: one.default is not one.empty)
    offered = inspect.Signature(parameters)

    @wraps(command)
    def run(*placed: Any, **named: Any) -> None:
        given = offered.bind(*placed, **named).arguments
        group = kind(**{one.name: given.pop(one.name, one.default) for one in fields})
        command(**given, **{argument: group})

    run.__signature__ = offered  # type: ignore[attr-defined]
    run.__annotations__ = {one.name: one.annotation for one in parameters}
    return run
