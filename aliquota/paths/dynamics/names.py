"""What a .mod file calls the things that a reform touches, read from a TOML file."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Strict

from aliquota.scenario.dynamics import Financing, Flag, ModelValue, Outlay, Tax
from aliquota.scenario.section import Section
from dsge.model.model import Model
from ingest import check_version, read_toml, suggest
from ingest.faults import checked, refusal

DATA = Path(__file__).parent / "data"
FORMAT_VERSION = 1
_FACTOR = r"\s*\w+(\(-1\))?\s*"


def _sum_of_products(text: str) -> str:
    if not re.fullmatch(rf"{_FACTOR}([+*]{_FACTOR})*", text):
        raise ValueError('must be variables joined by + and *, such as "rent*capital(-1)"')
    return text


SumOfProducts = Annotated[str, AfterValidator(_sum_of_products)]
Texts = Annotated[tuple[str, ...], Strict(False)]  # a list, in TOML


class Variables(Section):
    """Real levels per quarter. Debt is dated at the quarter's end, and interest when it is set."""

    gdp: str
    consumption: str
    investment: str
    hours: str
    real_wage: str
    debt: str
    gross_interest: str
    capital: str | None = None
    gross_inflation: str | None = None


class Instrument(Section):
    """variable = its base value + reform + debt_response × (last quarter's debt − its base)."""

    variable: str
    reform: str | None = None
    debt_response: str | None = None
    follows_cycle: Flag = False  # it also answers to output, under any financing


class OutlayInstrument(Instrument):
    net_of_taxes: Flag = False  # less lump-sum taxes: it may be negative, and has no growth rate


class TaxInstrument(Instrument):
    base: SumOfProducts

    def terms(self) -> list[list[tuple[str, int]]]:
        """The base as a sum of products of (variable, lag)."""
        return [
            [(name, int(bool(lag))) for name, lag in re.findall(r"(\w+)(\(-1\))?", term)]
            for term in self.base.split("+")
        ]


class Parameter(Section):
    value: ModelValue
    kind: Literal["observed", "derived", "assumed"]
    source: str


class Names(Section):
    format_version: Annotated[int, Strict(False)] = FORMAT_VERSION
    source: str = ""
    financing: Financing = "model"
    own_rules: Texts = ()  # parameters that are zero unless financing is "model"
    pause: str | None = None  # an exogenous variable: 1 switches off each debt_response
    notes: Texts = ()
    variables: Variables
    outlays: dict[Outlay, OutlayInstrument] = {}
    taxes: dict[Tax, TaxInstrument] = {}
    parameters: dict[str, Parameter] = {}
    without_own_rules: dict[str, Parameter] = {}  # more values, unless financing is "model"

    def policy_parameters(self, financing: str) -> dict[str, Parameter]:
        """The values that replace the .mod file's in a reform."""
        return self.parameters | ({} if financing == "model" else self.without_own_rules)

    @property
    def instruments(self) -> dict[str, Instrument]:
        return dict([*self.outlays.items(), *self.taxes.items()])


def shipped_names() -> dict[str, Path]:
    """The shipped models that can carry a reform."""
    return {path.stem: path for path in sorted(DATA.glob("*.toml"))}


def read_names(path: Path) -> Names:
    content = read_toml(path)
    check_version(content.get("format_version", FORMAT_VERSION), FORMAT_VERSION, path)
    heading = f"{path} does not describe a model (docs/dynamics.md has an example)"
    return checked(Names, content, heading)


def check_names(names: Names, model: Model, path: Path) -> None:
    """Refuse, all together, the names that the model does not declare."""
    declared = {
        "variable": model.variables,
        "exogenous variable": model.shocks,
        "parameter": tuple(model.parameters),
    }
    faults = [
        f'{key}: "{name}" is no {kind} of the model. {suggest(name, declared[kind])}'
        for key, name, kind in _mentions(names)
        if name is not None and name not in declared[kind]
    ]
    if faults:
        raise refusal(f"{path} does not match {model.path}", faults)


def _mentions(names: Names) -> Iterator[tuple[str, str | None, str]]:
    yield "pause", names.pause, "exogenous variable"
    for name in names.own_rules:
        yield "own_rules", name, "parameter"
    for key, name in names.variables:
        yield f"variables.{key}", name, "variable"
    for key, instrument in names.instruments.items():
        yield f"{key}.variable", instrument.variable, "variable"
        yield f"{key}.reform", instrument.reform, "exogenous variable"
        yield f"{key}.debt_response", instrument.debt_response, "parameter"
    for key, tax in names.taxes.items():
        for term in tax.terms():
            for name, _ in term:
                yield f"{key}.base", name, "variable"
