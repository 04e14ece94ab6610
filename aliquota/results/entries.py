"""What each of a scenario's entries reaches and moves, for a reader who has not seen its file."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from aliquota.reform.taxes import BUYER_ROLES
from aliquota.scenario.instruments import Entry, Tax
from aliquota.scenario.messages import Location
from aliquota.study.study import Study
from cge.economy.economy import Economy, totals
from cge.model.model import Vector
from cge.reform.changes import Change, apply_changes

TABLES = ("tax", "transfer", "government_demand", "productivity", "world_price")
NARROWING = ("sectors", "buyers", "labour", "payers", "families")


def entries(study: Study) -> list[dict[str, Any]]:
    """From today to the end of all entries, at the scenario's scale, on base-year flows, and
    before the closure or the law adds to it. A VAT's own taxes start from the VAT's rates.

    Where entries overlap, the narrower has the cells, and the wider `is_rest`. `amounts` is by tax
    or programme. `chosen` has the accounts that each filter selects, the most moved first.
    `before` and `after` are the mean rate or index, and `is_uniform` if all move in one ratio.
    """
    model, reform, scale = study.model, study.reform, study.settings.shock.scale
    written = list(_written(study))
    of_vat = [c for c, at in zip(reform.changes, reform.locations, strict=True) if at == ("vat",)]
    start = apply_changes(model, model.benchmark, of_vat, scale)
    end = apply_changes(model, model.benchmark, reform.changes, scale)
    is_free, found = np.ones(len(start), bool), {}
    for number in sorted(range(len(written)), key=lambda n: len(written[n][1].keys)):
        entry, change = written[number]
        places = model.at(change.name, change.keys)
        own = is_free[places]
        is_free[places] = False
        if own.any():
            kept = replace(change, keys=list(compress(change.keys, own)))
            levels = start[places[own]], end[places[own]]
            found[number] = _described(study.economy, entry, kept, *levels)
            found[number]["is_rest"] = not own.all()
    return [*(found[number] for number in sorted(found)), *_by_product(study)]


def _written(study: Study) -> Iterator[tuple[Entry, Change]]:
    """Each entry with all that it reaches of one kind, but for a VAT's entries by product."""
    vat = study.settings.vat
    of_vat = {*vat.all_names, *vat.groups} if vat else set()
    reached: dict[tuple[Location, str], dict[Any, None]] = {}
    for change, at in zip(study.reform.changes, study.reform.locations, strict=True):
        if at[0] in TABLES and (at[0] != "tax" or change.name == "tax_rate"):  # no fund's outlays
            entry = getattr(study.settings, str(at[0]))[at[1]]
            if not (isinstance(entry, Tax) and entry.is_by_product and entry.name[0] in of_vat):
                reached.setdefault((at, change.name), {}).update(dict.fromkeys(change.keys))
    for (at, name), keys in reached.items():
        yield getattr(study.settings, str(at[0]))[at[1]], Change(name, list(keys))


def _by_product(study: Study) -> Iterator[dict[str, Any]]:
    """The entries by product that the official design lacks, as they were written."""
    vat = study.reform.vat
    enacted = vat.law_entries if vat and vat.vat.official else []
    for entry in study.settings.tax:
        if entry.is_by_product and entry not in enacted:
            keys = entry.model_dump(include={"name", "products", "buyers", "set", "keep"})
            yield {"instrument": "by_product", **keys}


def _described(
    economy: Economy, entry: Entry, change: Change, before: Vector, after: Vector
) -> dict[str, Any]:
    flows, weights = _flows(economy, change)
    moved = (flows * (after - before)).tolist()
    filters = [] if getattr(entry, "is_by_product", False) else NARROWING
    chosen = {k: _by_size(_accounts(change, k), moved) for k in filters if getattr(entry, k, None)}
    if isinstance(entry, Tax) and "buyers" in chosen and set(entry.buyers) <= BUYER_ROLES.keys():
        chosen["buyers"] = list(entry.buyers)  # such as "families"
    amounts = totals(zip(_accounts(change, "name"), moved, strict=True))
    old, new = float(weights @ before), float(weights @ after)
    return {
        "instrument": change.name,
        "base": change.keys[0].base if change.name == "tax_rate" else "",
        "amounts": {name: amount for name, amount in amounts.items() if amount},
        "chosen": chosen,
        "before": old,
        "after": new,
        "is_uniform": bool(np.allclose(after * old, before * new, rtol=1e-9, atol=0)),
        "is_new": isinstance(entry, Tax) and entry.new,
    }


def _flows(economy: Economy, change: Change) -> tuple[Vector, Vector]:
    """What a unit of each element is worth, and its weight in their mean."""
    keys = change.keys
    if change.name == "tax_rate":  # taxes on one base add up to one rate
        bases = {key[1:]: economy.tax_bases[key.base][key.item, key.payer] for key in keys}
        flows = np.array([bases[key[1:]] for key in keys])
        return flows, flows / (sum(bases.values()) or 1.0)
    if change.name == "transfer_scale":
        flows = np.array([economy.transfers[key] for key in keys])
    else:
        is_money = change.name in ("government_demand", "benefit")
        flows = np.full(len(keys), economy.gdp if is_money else 1.0)
    return flows, flows / (flows.sum() or 1.0)


def _accounts(change: Change, key: str) -> list[str]:
    """For each element, the account that one of an entry's keys picks."""
    if change.name == "tax_rate":
        if key == "name":
            return [levy.tax for levy in change.keys]
        on_item = {"sectors": "purchases", "labour": "payroll"}.get(key)
        return [levy.item if levy.base == on_item else levy.payer for levy in change.keys]
    if change.name == "transfer_scale":
        return [pair[key != "families"] for pair in change.keys]
    return [change.name] * len(change.keys) if key in ("name", "payers") else list(change.keys)


def _by_size(accounts: list[str], moved: list[float]) -> list[str]:
    sizes = totals(zip(accounts, map(abs, moved), strict=True))
    return [name for name in sorted(sizes, key=lambda name: -sizes[name]) if sizes[name]]
