"""Reading the model block and steady_state_model."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass, field

from dsge.language.expressions import (
    DIFF,
    FUNCTIONS,
    Call,
    Expr,
    Symbol,
    minus,
    rewrite,
    shifted,
    symbols,
)
from dsge.language.names import PARAMETER, SHOCK, VARIABLE, Names
from dsge.language.parser import parse, parse_plain
from dsge.language.program import Assignment, Bound, Equation
from dsge.language.source import Place, Statement
from notes import Note

# Apart from linear, these choose among Dynare's algorithms, and change no result.
_MODEL_OPTIONS = {
    *("linear", "use_dll", "block", "bytecode", "cutoff", "mfs", "no_static"),
    *("parallel_local_files", "balanced_growth_test_tol"),
}


@dataclass
class ModelBlock:
    """The equations of every model block, with locals, diff() and stock timing resolved."""

    names: Names
    predetermined: Container[str]
    switching: Container[str]
    linear: bool = False
    dynamic: list[Equation] = field(default_factory=list)
    static: list[Equation] = field(default_factory=list)  # they define the steady state
    bounds: list[Bound] = field(default_factory=list)
    differenced: tuple[str, ...] = ()  # by differentiate_forward_vars
    notes: list[str] = field(default_factory=list)
    _locals: dict[str, Expr] = field(default_factory=dict)

    def read(self, block: Statement) -> None:
        options = self.names.options(block, *_MODEL_OPTIONS, "differentiate_forward_vars")
        self.linear = "linear" in options or self.linear
        if listed := options.get("differentiate_forward_vars"):
            chosen = listed if isinstance(listed, tuple) else (listed,)
            self.differenced = tuple(map(str, self.names.variables if listed is True else chosen))
            for name in self.differenced:
                self.names.require(name, block, VARIABLE)
        for statement in block.body:
            self._refuse_ambiguous_calls(statement)
            if statement.text.startswith("#"):
                self._read_local(statement)
            else:
                self._read_equation(statement)

    def _refuse_ambiguous_calls(self, statement: Statement) -> None:
        for name in re.findall(r"(\w+)\s*\(\s*[+-]?\s*\d+\s*\)", statement.text):
            if name.lower() in (*FUNCTIONS, DIFF) and (
                self.names.kind(name) or name in self._locals
            ):
                raise statement.place_of(name).error(
                    f'"{name}" is also a function, so it cannot take a lead or a lag. Rename it.'
                )

    def _read_local(self, statement: Statement) -> None:
        name, value = parse(statement, "local")
        if name in self._locals or self.names.kind(name):
            kind = self.names.kind(name) or "local variable"
            raise statement.place.error(f'"{name}" is already a {kind}. Rename one of them.')
        self._locals[name] = self.resolve(value, statement)

    def _read_equation(self, statement: Statement) -> None:
        tags, left, right = parse(statement, "equation")
        residual = self.resolve(left if right is None else minus(left, right), statement)
        place = statement.place
        if tags:
            after_tags = statement.text[statement.text.rindex("]") + 1 :]
            place = statement.place_at(len(statement.text) - len(after_tags.lstrip()))
        if tags.keys() & {"bind", "relax"}:
            raise place.error("the bind and relax tags are not supported. Use max() or min().")
        if "mcp" in tags and "static" not in tags:
            self.bounds.append(self._bound(str(tags["mcp"]), place))
        for group, excluded_by in ((self.dynamic, "static"), (self.static, "dynamic")):
            if excluded_by not in tags:
                group.append(Equation(residual, len(group) + 1, str(tags.get("name", "")), place))

    def _bound(self, tag: str, place: Place) -> Bound:
        found = re.fullmatch(r"\s*(\w+)\s*([<>])=?([^<>]+)", tag)
        if found is None:
            raise place.error("write the tag as mcp='r > 0' or mcp='r < 1'.")
        statement = Statement(found[3], (place,))
        limit = parse_plain(statement, "expression")
        self.names.require(found[1], statement, VARIABLE)
        for symbol in symbols(limit):
            self.names.require(symbol.name, statement, PARAMETER)
        if any(bound.variable == found[1] for bound in self.bounds):
            raise place.error(
                f'"{found[1]}" has two mcp tags. Write one bound with max() or min().'
            )
        return Bound(found[1], limit, found[2] == ">", len(self.dynamic), place)

    def resolve(self, tree: Expr, statement: Statement) -> Expr:
        def resolved(node: Expr) -> Expr:
            if isinstance(node, Call) and node.function == DIFF:
                (level,) = node.arguments
                return minus(level, shifted(level, -1, self.names.is_dated))
            return self._resolve_name(node, statement) if isinstance(node, Symbol) else node

        return rewrite([tree], resolved)[0]

    def _resolve_name(self, symbol: Symbol, statement: Statement) -> Expr:
        name, names = symbol.name, self.names
        if name in self._locals:
            return shifted(self._locals[name], symbol.shift, names.is_dated)
        if names.is_dated(name):
            return Symbol(name, symbol.shift - (name in self.predetermined))
        if name not in names.parameters:
            known = [*names.variables, *names.shocks, *names.parameters, *self._locals]
            raise names.undeclared(name, statement, known)
        if symbol.shift and name in self.switching:
            raise statement.place_of(name).error(
                f'the switching parameter "{name}" cannot have a lead or a lag. Define a '
                "variable equal to it, and date that."
            )
        if symbol.shift:
            self.notes.append(
                Note(
                    "solving.dated_parameter",
                    place=statement.place_of(name),
                    name=name,
                    shift=symbol.shift,
                )
            )
        return Symbol(name)


def read_steady_state_model(
    blocks: Iterable[Statement], names: Names, given: Iterable[str] = ()
) -> tuple[Assignment, ...]:
    """Assignments to variables, parameters and temporary names, which may use those `given`."""
    assignments = []
    known = dict.fromkeys([*names.parameters, *names.shocks, *given])
    for statement in (statement for block in blocks for statement in block.body):
        if statement.text.startswith("["):
            raise statement.place.error(
                "several names can be set at once only by a MATLAB function. Set one a line."
            )
        name, value = read_assignment(statement)
        if names.kind(name) == SHOCK:
            raise statement.place.error(f'"{name}" is a shock. Give its value in initval.')
        for used in (symbol.name for symbol in symbols(value) if symbol.name not in known):
            if names.kind(used) == VARIABLE:
                raise statement.place_of(used).error(
                    f'"{used}" is used before steady_state_model sets it. Move its line up.'
                )
            raise names.undeclared(used, statement, list(known))
        known[name] = None
        assignments.append(Assignment(name, value, statement.place))
    return tuple(assignments)


def read_assignment(statement: Statement) -> tuple[str, Expr]:
    name, values = parse_plain(statement, "assignment")
    if len(values) > 1:
        raise statement.place.error(
            f'"{name}" is given {len(values)} values. Write decimals with a point, not a comma.'
        )
    return name, values[0]
