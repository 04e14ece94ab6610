"""Survey incomes as Cury, Coelho and Pedrozo move them: by type in SIMU 1, Table 2.1 in SIMU 2."""

from collections.abc import Iterable

import numpy as np

from aliquota.study.link import LabourMarket
from cge.economy.selection import matches
from cge.model.model import Vector
from cge.solver.system import Equilibrium
from microsim import Changes, Families


def real_income_by_type(equilibrium: Equilibrium, types: Iterable[str]) -> dict[str, float]:
    """SIMU 1: each family's income moves with its type's real disposable income."""
    economy, value = equilibrium.model.economy, equilibrium.value
    indices = {}
    for family in types:
        base = economy.disposable_income(family)
        real = (
            value("disposable_income", family) * economy.gdp / base / value("basket_price", family)
        )
        # Rounding must not push a family that is exactly on a poverty line under it.
        indices[family] = 1.0 if abs(real - 1) < 1e-13 else real
    return indices


def table_2_1(
    equilibrium: Equilibrium, families: Families, market: LabourMarket, index: float, extra: Vector
) -> Changes:
    """SIMU 2. `index` moves benefits and other incomes, and `extra` is the reform's benefits."""
    economy, types, value = equilibrium.model.economy, families.types, equilibrium.value
    wages = equilibrium.table("wage")
    queued = market.passed @ [wages[kind] for kind in market.types]
    wages |= dict(zip(market.types, queued.tolist(), strict=True))
    for kind in wages.keys() - set(market.types):  # with no queue, all share any change
        wages[kind] *= value("employment", kind)
    for kind in wages:
        wages[kind] *= _net_of_tax(equilibrium, kind)
    any_wage = _income_index(equilibrium, economy.employed)
    owners = economy.named("firm", "capital")
    own_account = set(matches(economy, "self_employed", owners))
    firms = set(owners) - own_account
    return Changes(
        wage={kind: wages.get(kind, any_wage) for kind in families.labour_types},
        employment={kind: value("workers", kind) for kind in market.types},
        self_employment={f: _receipts_index(equilibrium, f, own_account) for f in types},
        interest={f: _receipts_index(equilibrium, f, firms) for f in types},
        prices={f: value("basket_price", f) for f in types},
        transfers=index,
        public_pension=index,
        other=index,
        net_of_tax={f: _net_of_tax(equilibrium, f) for f in types},
        extra=extra if np.any(extra) else None,
    )


def _income_index(equilibrium: Equilibrium, names: Iterable[str]) -> float:
    places = equilibrium.model.at("income", names)
    return float(equilibrium.point[places].sum() / equilibrium.model.benchmark[places].sum())


def _receipts_index(equilibrium: Equilibrium, family: str, payers: set[str]) -> float:
    """What a family type gets from some firms; capital income in general if it gets nothing."""
    economy = equilibrium.model.economy
    keys = [(family, payer) for payer in sorted(payers) if (family, payer) in economy.transfers]
    if not keys:
        return _income_index(equilibrium, economy.named("capital"))
    received = sum(equilibrium.value("transfer", key) for key in keys) * economy.gdp
    return received / sum(economy.transfers[key] for key in keys)


def _net_of_tax(equilibrium: Equilibrium, name: str) -> float:
    """The share of its income that a family type or labour type keeps, as an index."""
    economy, value = equilibrium.model.economy, equilibrium.value
    kept = value("disposable_income", name) - equilibrium.table("new_benefits").get(name, 0.0)
    kept -= equilibrium.table("lump_sum").get(name, 0.0)
    base_rate = economy.income_tax_rate(name)
    return kept / value("income", name) / (1 - base_rate)
