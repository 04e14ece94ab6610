"""What each of a scenario's entries reaches and moves, for a reader who has not seen its file."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from aliquota.reform.taxes import BUYER_ROLES
from aliquota.study.study import Study
from cge.economy.economy import Economy, totals
from cge.model.model import Vector
from cge.reform.changes import Change

TABLES = ("tax", "transfer", "government_demand", "productivity", "world_price")
NARROWING = ("sectors", "buyers", "labour", "payers", "families")


def entries(study: Study) -> Iterator[dict[str, Any]]:
    """On base-year flows, at the scenario's scale, and before the closure or the law adds to it.

    `amounts` is by tax or programme. `chosen` has the accounts that each of the entry's filters
    selects, the most moved first. `before` and `after` are the mean rate, or the mean index.
    """
    model, scale = study.model, study.settings.shock.scale
    base, vat = model.benchmark, study.settings.vat
    point, of_vat = base.copy(), vat.all_names if vat else ()
    for change, (table, *place) in zip(study.reform.changes, study.reform.locations, strict=True):
        if table not in TABLES or not change.keys:
            continue
        if table == "tax" and (change.name != "tax_rate" or change.keys[0].tax in of_vat):
            continue  # a fund's withdrawals, or part of the VAT
        entry, places = getattr(study.settings, table)[place[0]], model.at(change.name, change.keys)
        whole = point[places], point[places] * change.multiplier + change.addition
        point[places] = whole[1]
        before, after = (base[places] + scale * (levels - base[places]) for levels in whole)
        flows, weights = _flows(study.economy, change)
        moved = (flows * (after - before)).tolist()
        chosen = {
            key: _by_size(_accounts(change, key), moved)
            for key in NARROWING
            if getattr(entry, key, None) and not getattr(entry, "is_by_product", False)
        }
        if "buyers" in chosen and set(entry.buyers) <= BUYER_ROLES.keys():
            chosen["buyers"] = list(entry.buyers)  # such as "families"
        yield {
            "instrument": change.name,
            "base": change.keys[0].base if table == "tax" else "",
            "operation": entry.operation[0],
            "amounts": totals(zip(_accounts(change, "name"), moved, strict=True)),
            "chosen": chosen,
            "before": float(weights @ before),
            "after": float(weights @ after),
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
