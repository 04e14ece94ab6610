"""A reform as a sequence of changes to the model's inputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from cge.economy.economy import Levy
from cge.model.model import Model, Places, Vector


@dataclass(frozen=True, eq=False)
class Change:
    """New value = old value * multiplier + addition, for some elements of one input."""

    name: str  # a parameter or a fixed variable
    keys: Sequence[Any]
    multiplier: float = 1.0
    addition: Vector | float = 0.0
    part: str = ""  # the part of the reform that it belongs to


_PLACES: WeakKeyDictionary[Model, WeakKeyDictionary[Change, Places]] = WeakKeyDictionary()


def _places(model: Model, change: Change) -> Places:
    """A VAT has thousands of keys, which each year of a path would look up again."""
    known = _PLACES.setdefault(model, WeakKeyDictionary())
    if change not in known:
        known[change] = model.at(change.name, change.keys)
    return known[change]


def levies_in(changes: Iterable[Change], name: str = "tax_rate") -> list[Levy]:
    """The tax rates, or refund shares, that the model needs room for."""
    return [key for change in changes if change.name == name for key in change.keys]


def apply_changes(
    model: Model,
    point: Vector,
    changes: Sequence[Change],
    scale: float = 1.0,
    in_force: Mapping[str, float] | None = None,
) -> Vector:
    """The inputs after `scale` times the reform, with each part in force to a given extent.

    Partial extents give a weighted mean of whole reforms: with one part at 1 and another at 0.3,
    0.3 of both together and 0.7 of the first alone. So parts that touch one rate stay coherent.
    """
    extents = [1.0 if in_force is None else in_force.get(change.part, 0.0) for change in changes]
    mean = (1 - max(extents, default=0.0)) * point
    moved = np.zeros(len(point), bool)
    for lower, upper in pairwise(sorted({0.0, *extents})):
        reformed = point.copy()
        for change, extent in zip(changes, extents, strict=True):
            if extent >= upper:
                places = _places(model, change)
                reformed[places] = reformed[places] * change.multiplier + change.addition
        mean += (upper - lower) * reformed
        moved |= reformed != point
    scaled = np.where(moved, point + scale * (mean - point), point)
    refunds = model.at("refund_share")  # shares of a tax that is itself scaled
    scaled[refunds] = mean[refunds]
    return scaled
