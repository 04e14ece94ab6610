"""The compiled model: residuals, derivatives and flows as functions of one vector of inputs."""

import json
from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import count
from typing import Any

import casadi
import numpy as np

from cge.economy.calibration import Calibration, calibrate
from cge.economy.economy import Economy, Levy
from cge.economy.variables import VARIABLES
from cge.model.functions import Function, Places, Vector
from ingest import cache


class Model:
    """A calibrated model. A *point* holds every variable, then every parameter."""

    def __init__(self, economy: Economy, calibration: Calibration, compiled: bytes) -> None:
        self.economy, self.calibration, self._compiled = economy, calibration, compiled
        tables = calibration.variables | calibration.parameters
        self.places = _number(tables)
        self.benchmark = np.array([v for table in tables.values() for v in table.values()], float)
        self.variables = [(n, key) for n, table in calibration.variables.items() for key in table]
        self.positive = np.array([VARIABLES[name].positive for name, _ in self.variables])
        self.nominal = np.array([VARIABLES[name].nominal for name, _ in self.variables])
        loaded = _load(compiled, len(self.variables))
        self.equations, self.flow_places, self.residuals, self.flows, derivatives = loaded
        self.slope_rows, self.slope_columns, self.slopes = derivatives

    def __reduce__(self) -> tuple[type["Model"], tuple[Economy, Calibration, bytes]]:
        return Model, (self.economy, self.calibration, self._compiled)

    def at(self, name: str, keys: Iterable[Any] | None = None) -> Places:
        """Where the elements of a variable or parameter sit in a point."""
        places = self.places[name]
        found = places.values() if keys is None else map(places.__getitem__, keys)
        return np.fromiter(found, np.intp)

    def rates_of(self, taxes: Iterable[str]) -> Places:
        """Where all the rates of some taxes sit."""
        return np.array([p for tax in taxes for p in self._rates_by_tax.get(tax, ())], np.intp)

    @cached_property
    def _rates_by_tax(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for (tax, *_), place in self.places["tax_rate"].items():
            found.setdefault(tax, []).append(place)
        return found

    def at_level(self, point: Vector, level: float) -> Vector:
        """The same economy with the numeraire, and so every nominal variable, at another level."""
        scaled, place = point.copy(), self.places["numeraire_level"][None]
        scaled[np.flatnonzero(self.nominal)] *= level / point[place]
        scaled[place] = level
        return scaled

    def describe(self, place: int) -> str:
        """A variable as a closure would name it, such as `wage[L1]`."""
        name, key = self.variables[place]
        if key is None:
            return name
        return f"{name}[{'; '.join(key) if isinstance(key, tuple) else key}]"


def build_model(
    economy: Economy, levies: Iterable[Levy] = (), refunds: Iterable[Levy] = ()
) -> Model:
    """Calibrate, and compile unless a model of the same structure is in the cache."""
    calibration = calibrate(economy, levies, refunds)
    tables = calibration.variables | calibration.parameters
    structure = json.dumps([calibration.sets, {name: list(keys) for name, keys in tables.items()}])

    def compile_now() -> bytes:
        from cge.model.compiling import compile_model  # Pyomo is slow to import

        return json.dumps(compile_model(calibration)).encode()

    key = cache.key("cge model", cache.fingerprint("cge"), casadi.__version__, structure)
    return Model(economy, calibration, cache.cached_bytes(key, compile_now))


@lru_cache(maxsize=2)  # a study's variants share one structure
def _load(
    compiled: bytes, variables: int
) -> tuple[
    list[tuple[str, Any, str]],
    dict[str, dict[Any, int]],
    Function,
    Function,
    tuple[Places, Places, Function],
]:
    parts = json.loads(compiled)
    equations = [(block, _as_key(key), words) for block, key, words in parts["equations"]]
    flow_places = _number({n: map(_as_key, k) for n, k in parts["reported"].items()})
    residuals, flows = Function.from_text(parts["residuals"]), Function.from_text(parts["flows"])
    # Finding the derivatives again is as quick as reading them back, so they are not stored.
    return equations, flow_places, residuals, flows, residuals.derivatives(variables)


def _number(tables: dict[str, Any]) -> dict[str, dict[Any, int]]:
    places = count()
    return {name: {key: next(places) for key in keys} for name, keys in tables.items()}


def _as_key(key: Any) -> Any:
    return tuple(key) if isinstance(key, list) else key
