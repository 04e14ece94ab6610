"""What a command will compute: the order of its solution, and optimal policy."""

import numpy as np

from dsge.language.expressions import KINKED, Call, nodes, symbols
from dsge.language.program import Command
from dsge.language.source import Place, describe_lines
from dsge.model.model import Model
from ingest import InputError
from notes import Note

ORDINALS = {1: "first", 2: "second"}


def solution_order(model: Model, command: str, order: int | None) -> int:
    """The order of the solution: the one given, else the file's."""
    if order not in (None, 1, 2):
        raise InputError(f"Only orders 1 and 2 are solved, not {order}.")
    given = model.command if command == "stoch_simul" else None
    asked = order or (given.count("order", 2) if given else 1)
    if given and not asked:
        raise given.place.error("the order cannot be 0. Write order=1 or order=2.")
    if asked == 1 or not model.system.compiled.nonlinear_equations:
        return 1
    place = given.place if given else model.path.name
    if obstacle := _first_order_only(model):
        if order is None and given and "order" not in given.options:
            return 1
        raise InputError(f"{place}: {obstacle} is solved at first order only. Pass --order 1.")
    if asked > 2:
        raise InputError(
            f"{place}: order={asked} is not supported. The second order has the effect of risk on "
            "means, but not that of changes in risk. To accept that, pass --order 2."
        )
    return 2


def _first_order_only(model: Model) -> str:
    if model.command and "loglinear" in model.command.options:
        return Note("solving.with_loglinear")
    if model.regimes:
        return Note("solving.with_regimes")
    return Note("solving.discretion") if model.system.discretionary else ""


def solution_notes(model: Model, command: str, order: int | None) -> list[str]:
    """Notes on what the command will compute."""
    notes: list[str] = []
    if command != "stoch_simul":
        return notes
    if model.command and order is None:
        notes += _order_notes(model, model.command)
    if rule := model.simple_rule:
        chosen = ", ".join(f"{name} = {model.parameters[name]:.6g}" for name in rule.parameters)
        notes.append(Note("solving.osr", place=rule.place, values=chosen))
    if kinked := _kinked_equations(model):
        notes.append(Note(f"solving.kink_{ORDINALS[model.order]}", lines=describe_lines(kinked)))
    if model.experiment.timed:
        places = describe_lines(shock.place for shock in model.experiment.timed)
        notes.append(Note("solving.timed_shocks", lines=places))
    if np.count_nonzero(np.tril(model.covariance, -1)):
        notes.append(Note("solving.cholesky", file=model.path.name, shocks=model.shocks))
    return notes


def _order_notes(model: Model, command: Command) -> list[str]:
    if "order" in command.options or not model.system.compiled.nonlinear_equations:
        return []
    if model.order == 1:
        return [Note("solving.first_order", place=command.place, kind=_first_order_only(model))]
    return [Note("solving.second_order", place=command.place)]


def _kinked_equations(model: Model) -> list[Place]:
    variables = {*model.system.variables, *model.shocks}
    return [
        equation.place
        for equation in model.system.equations
        for node in nodes([equation.residual])
        if isinstance(node, Call) and node.function in KINKED
        if any(symbol.name in variables for symbol in symbols(node))
    ]
