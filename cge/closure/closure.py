"""Closures: which variables are fixed, and which the model solves for."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cge.closure.choices import CHOICES, DEFAULTS, OUTLAYS, Closure, Swap, with_defaults
from cge.economy.selection import ALONE, select
from cge.economy.variables import VARIABLES
from cge.model.model import Model
from ingest import InputError, suggest

Mask = NDArray[np.bool_]
NEUTRAL_TARGETS = {
    "real_revenue": "real_government_revenue",
    "share_of_gdp": "revenue_share",
    "deficit": "real_government_saving",
}
OPTIONAL_BLOCKS = {
    selector.partition("[")[0]
    for choices in (*CHOICES.values(), OUTLAYS)
    for choice in choices.values()
    for selector in choice.get("on", ())
} | {"moves_with_neutral", "financed_by_tax"}
YIELDING = ("public_servants", "external", "investment")  # their defaults give way to a swap


def find_variable(model: Model, selector: str) -> list[int]:
    """The places of `wage`, `wage[L1]`, `output[manufacturing]` or `capital_stock[a; b]`."""
    parsed = re.fullmatch(r"\s*(\w+)\s*(?:\[(.*)\])?\s*", selector)
    name, words = parsed.groups() if parsed else (selector, None)
    if name not in VARIABLES:
        raise InputError(
            f'names the variable "{name}", which the model lacks. {suggest(name, VARIABLES)}'
        )
    places = model.places[name]
    if words is None:
        return list(places.values())
    if None in places:
        raise InputError(f'gives "{name}" an index, but it is one number. Remove the brackets.')
    keys = {key if isinstance(key, tuple) else (key,): place for key, place in places.items()}
    names = list(dict.fromkeys(part for key in keys for part in key))
    for word in words.split(";"):
        alone = ALONE + word.strip() if word.strip() in names else word.strip()
        chosen = set(select(model.economy, [alone], names, f"index of {name}"))
        keys = {key: place for key, place in keys.items() if chosen.intersection(key)}
    if not keys:
        raise InputError(f'names "{selector}", but that flow is zero in the SAM. Choose another.')
    return list(keys.values())


def completed(model: Model, closure: Closure, changed: Collection[int] = ()) -> Closure:
    """Every setting filled in. `changed` are the places of the variables that a reform sets.

    Where a swap or a reform takes a variable to be fixed, or free, as it is in the paper, the
    fewest unwritten settings that it takes become the paper's.
    """
    to_fix = {place for swap in closure.swaps for place in _swapped(model, swap.fix)}
    to_free = {place for swap in closure.swaps for place in _swapped(model, swap.free)}
    must_be_fixed, must_be_free = list({*changed, *to_free} - to_fix), list(to_fix - to_free)

    def conflicts(candidate: Closure) -> int:
        fixed = _fixed_by_choices(model, candidate)
        fixed[_swapped(model, candidate.numeraire)] = True
        settled = fixed.copy()
        settled[_places(model, _listed(candidate, "determines"))] = True
        return int((~fixed[must_be_fixed]).sum() + settled[must_be_free].sum())

    unwritten = [setting for setting in YIELDING if not getattr(closure, setting)]
    candidates = (
        with_defaults(replace(closure, **{setting: DEFAULTS["paper"][setting] for setting in some}))
        for count in range(len(unwritten) + 1 if must_be_fixed or must_be_free else 1)
        for some in combinations(unwritten, count)
    )
    return min(candidates, key=conflicts)


def fixed_and_active(model: Model, closure: Closure) -> tuple[Mask, Mask]:
    """For each variable whether it is fixed, and for each equation whether it holds."""
    closure = completed(model, closure)
    fixed, active = _fixed_by_choices(model, closure), _active(model, closure)
    anchor = find_variable(model, closure.numeraire)
    if len(anchor) != 1 or not (model.nominal & model.positive & ~fixed)[anchor[0]]:
        raise InputError(
            f'has numeraire = "{closure.numeraire}", which is not a single free price. Choose '
            '"factor_price", "exchange_rate", "price_index" or one price, such as "wage[L1]".'
        )
    fixed[anchor] = True
    neutrality = Swap(NEUTRAL_TARGETS[closure.neutral_target], "neutral_scale")
    for swap in (*closure.swaps, neutrality) if closure.neutral_taxes else closure.swaps:
        _apply(model, swap, fixed)
    scales = model.at("tax_scale", closure.neutral_taxes)
    if not fixed[scales].all():
        raise InputError(
            "frees the neutral tax twice, by neutral_tax and by a swap or `financing`. Remove one."
        )
    fixed[scales] = False
    unknowns, equations = (~fixed).sum(), active.sum()
    if unknowns != equations:
        if clash := _clash(closure):
            raise InputError(f"has {clash}, which do not go together. Remove one.")
        raise InputError(
            f"leaves {unknowns:,} unknowns for {equations:,} equations, and they must be as many. "
            "If the model was changed, check that each new variable has an equation, and that "
            "cge/blocks/__init__.py calls it."
        )
    return fixed, active


def _clash(closure: Closure) -> str:
    """Two choices that fix the same variable, or that move government consumption twice."""
    chosen = {f'{s} = "{getattr(closure, s)}"': CHOICES[s][getattr(closure, s)] for s in CHOICES}
    for one, other in combinations(chosen, 2):
        if set(chosen[one].get("fix", ())) & set(chosen[other].get("fix", ())):
            return f"{one} and {other}"
    if closure.financing == "spending" and closure.government != "fixed_consumption":
        return f'government = "{closure.government}" and financing = "{closure.financing}"'
    return ""


def _swapped(model: Model, selector: str) -> list[int]:
    """A selector that is wrong is reported when its swap is applied."""
    try:
        return find_variable(model, selector)
    except InputError:
        return []


def _listed(closure: Closure, key: str) -> list[str]:
    return [selector for choice in closure.choices() for selector in choice.get(key, ())]


def _among(model: Model, selector: str) -> tuple[str, set[str] | None]:
    """A name, and the members of the set in its brackets if it has any."""
    name, _, among = selector.removesuffix("]").partition("[")
    return name, set(model.calibration.sets[among]) if among else None


def _places(model: Model, selectors: Iterable[str]) -> list[int]:
    return [
        place
        for name, among in (_among(model, selector) for selector in selectors)
        for key, place in model.places[name].items()
        if among is None or (key[0] if isinstance(key, tuple) else key) in among
    ]


def _fixed_by_choices(model: Model, closure: Closure) -> Mask:
    fixed = np.array([VARIABLES[name].exogenous for name, _ in model.variables])
    fixed[_places(model, _listed(closure, "fix"))] = True
    fixed[_places(model, _listed(closure, "free"))] = False
    fixed[model.at("tax_scale", closure.financing_taxes)] = False
    return fixed


def _active(model: Model, closure: Closure) -> Mask:
    on: dict[str, Any] = dict.fromkeys(OPTIONAL_BLOCKS, ())
    on |= dict(_among(model, selector) for selector in _listed(closure, "on"))
    on |= {"moves_with_neutral": closure.neutral_taxes, "financed_by_tax": closure.financing_taxes}
    return np.array(
        [on.get(block) is None or key in on[block] for block, key, _ in model.equations]
    )


def _apply(model: Model, swap: Swap, fixed: Mask) -> None:
    to_fix, to_free = find_variable(model, swap.fix), find_variable(model, swap.free)
    if already := [place for place in to_fix if fixed[place]]:
        raise InputError(
            f"has {swap}, but {model.describe(already[0])} is already fixed. Fix a free variable."
        )
    if already := [place for place in to_free if not fixed[place]]:
        names = dict.fromkeys(model.variables[place][0] for place in np.flatnonzero(fixed))
        raise InputError(
            f"has {swap}, but {model.describe(already[0])} is already free. "
            f"Free one of: {', '.join(names)}."
        )
    if len(to_fix) != len(to_free):
        raise InputError(
            f"has {swap}: that fixes {len(to_fix)} and frees {len(to_free)} variables. Name as "
            'many on each side, with an index such as "wage[L1]" if need be.'
        )
    fixed[to_fix], fixed[to_free] = True, False
