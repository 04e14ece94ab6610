"""The base-year economy: a SAM's cells sorted into what they mean."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

import pandas as pd

from sam.matrix import DEBT_INTEREST, PASS_THROUGH, Account, Role, Sam, TaxBase

Pair = tuple[str, str]
Key = TypeVar("Key")
ACTIVITY_BASES: tuple[TaxBase, ...] = ("output", "value_added", "payroll")
PRODUCT_BASES: tuple[TaxBase, ...] = ("domestic_sales", "imports", "exports", "sales")


class Levy(NamedTuple):
    """One tax on one payer. `item` is the product bought or the labour type paid, if any."""

    tax: str
    base: TaxBase
    item: str
    payer: str


def amounts() -> defaultdict[Key, float]:
    """An empty table of sums."""
    return defaultdict(float)


def totals(entries: Iterable[tuple[Key, float]]) -> dict[Key, float]:
    """Sums by key, in order of first appearance."""
    sums: dict[Key, float] = {}
    for key, value in entries:
        sums[key] = sums.get(key, 0.0) + value
    return sums


def total_by(table: Mapping[Pair, float], position: int) -> dict[str, float]:
    """Sums of a table over the other half of its key."""
    return totals((key[position], value) for key, value in table.items())


@dataclass(eq=False)
class Economy:
    """Base-year flows in the SAM's unit. Zero flows are absent.

    A `sector` account is both an activity and a commodity. Margin accounts are commodities made
    only of other commodities. Payments with no account of their own, such as home consumption,
    get one here, and `origin` says which account of the SAM it belongs to.
    """

    sam: Sam
    flows: pd.DataFrame
    accounts: dict[str, Account]
    notes: list[str]
    origin: dict[str, str] = field(default_factory=dict)
    readings: dict[str, dict[str, None]] = field(default_factory=dict)  # a note, and whom it is of
    make: dict[Pair, float] = field(default_factory=amounts)  # activity, commodity
    purchases: dict[Pair, float] = field(default_factory=amounts)  # commodity, buyer; before tax
    factor_pay: dict[Pair, float] = field(default_factory=amounts)  # factor, activity
    imports: dict[str, float] = field(default_factory=amounts)
    exports: dict[str, float] = field(default_factory=amounts)  # at the border
    export_output: dict[str, float] = field(default_factory=amounts)  # at the factory gate
    home_margins: dict[Pair, float] = field(default_factory=amounts)  # service, commodity
    export_margins: dict[Pair, float] = field(default_factory=amounts)
    levies: dict[Levy, float] = field(default_factory=amounts)
    transfers: dict[Pair, float] = field(default_factory=amounts)  # receiver, payer
    heads: dict[str, float] = field(default_factory=dict)  # by family type, if a survey counts them
    tax_groups: dict[str, tuple[str, ...]] = field(default_factory=dict)  # that reforms bring

    def named(self, *roles: Role) -> list[str]:
        """The accounts with any of these roles."""
        return [name for name, account in self.accounts.items() if account.role in roles]

    @cached_property
    def activities(self) -> list[str]:
        return self.named("sector", "activity")

    @cached_property
    def commodities(self) -> list[str]:
        return self.named("sector", "commodity", "margin")

    @cached_property
    def government(self) -> str:
        return self.named("government")[0]

    @cached_property
    def saving(self) -> str:
        return self.named("saving")[0]

    @cached_property
    def world(self) -> str:
        return self.named("world")[0]

    @cached_property
    def pass_through(self) -> list[str]:
        """The "firms" that only hand on dividends or interest, and retain nothing."""
        return [name for name in self.named("firm") if PASS_THROUGH in self.accounts[name].groups]

    @cached_property
    def debt_interest(self) -> dict[Pair, float]:
        """The transfers that are interest on public debt, which a primary balance leaves out."""
        marked = [name for name, its in self.accounts.items() if DEBT_INTEREST in its.groups]
        # A SAM built before interest had an account paid it straight to large firms.
        keys = [(name, self.government) for name in marked or ["large_firms"]]
        return {key: self.transfers[key] for key in keys if key in self.transfers}

    @cached_property
    def private_levies(self) -> set[str]:
        """Accounts that work like a tax or subsidy but whose proceeds are no public revenue."""
        public = set(self.named("government", "social_security", "tax"))
        paid_to_state = {payer for receiver, payer in self.transfers if receiver in public}
        return {payer for _, payer in self.transfers} & set(self.named("tax")) - paid_to_state

    @cached_property
    def output(self) -> dict[str, float]:
        return total_by(self.make, 0)

    @cached_property
    def supply(self) -> dict[str, float]:
        """Home production of each commodity."""
        return total_by(self.make, 1)

    @cached_property
    def home_sales(self) -> dict[str, float]:
        left = {c: made - self.export_output.get(c, 0.0) for c, made in self.supply.items()}
        return {c: value for c, value in left.items() if value > 1e-12 * self.supply[c]}

    @cached_property
    def paid(self) -> dict[tuple[str, str, str], float]:
        """Revenue of all taxes together, by base, item and payer."""
        return totals((levy[1:], value) for levy, value in self.levies.items())

    @cached_property
    def income(self) -> dict[str, float]:
        """Receipts of each factor, institution and tax."""
        taxes = ((levy.tax, value) for levy, value in self.levies.items())
        pay, received = total_by(self.factor_pay, 0), total_by(self.transfers, 0)
        return totals([*pay.items(), *received.items(), *taxes])

    @cached_property
    def value_added(self) -> dict[str, float]:
        """Each activity's factor costs, payroll taxes included."""
        return totals(
            (activity, self.with_tax("payroll", factor, activity, value))
            for (factor, activity), value in self.factor_pay.items()
        )

    @cached_property
    def deliveries(self) -> dict[str, float]:
        """Home-made and imported goods sold at home, with the taxes on each, before margins."""
        home = ((c, self.with_tax("domestic_sales", "", c, v)) for c, v in self.home_sales.items())
        foreign = ((c, self.with_tax("imports", "", c, v)) for c, v in self.imports.items())
        return totals([*home, *foreign])

    @cached_property
    def tax_bases(self) -> dict[TaxBase, dict[Pair, float]]:
        """Everything that can be taxed, by base and then by item and payer."""
        labour = set(self.named("labour"))
        taxed = self.named("labour", "capital", "firm", "family")
        by_payer: dict[TaxBase, Mapping[str, float]] = {
            "output": {
                a: value - self.paid.get(("output", "", a), 0.0) for a, value in self.output.items()
            },
            "value_added": self.value_added,
            "domestic_sales": self.home_sales,
            "imports": self.imports,
            "exports": totals(
                [*self.export_output.items(), *total_by(self.export_margins, 1).items()]
            ),
            "sales": totals([*self.deliveries.items(), *total_by(self.home_margins, 1).items()]),
            "income": {name: self.income[name] for name in taxed if self.income.get(name)},
        }
        bases = {
            base: {("", payer): value for payer, value in table.items()}
            for base, table in by_payer.items()
        }
        bases["payroll"] = {k: v for k, v in self.factor_pay.items() if k[0] in labour}
        # A reform may have the government buy anything that is on sale.
        bases["purchases"] = {(c, self.government): 0.0 for c in by_payer["sales"]} | {
            k: v for k, v in self.purchases.items() if k[1] != self.world
        }
        return bases

    @cached_property
    def tax_rates(self) -> dict[Levy, float]:
        return {
            levy: value / self.tax_bases[levy.base][levy.item, levy.payer]
            for levy, value in self.levies.items()
        }

    def revenue_at(self, rates: Mapping[Levy, float]) -> float:
        """What these rates raise on base-year flows."""
        bases = self.tax_bases
        return sum(rate * bases[k.base][k.item, k.payer] for k, rate in rates.items() if rate)

    @cached_property
    def gdp(self) -> float:
        """GDP at market prices, from the spending side."""
        activities = set(self.activities)
        spending = sum(
            self.with_tax("purchases", commodity, buyer, value)
            for (commodity, buyer), value in self.purchases.items()
            if buyer not in activities
        )
        return spending + sum(self.exports.values()) - sum(self.imports.values())

    @cached_property
    def jobs(self) -> dict[Pair, float]:
        """Persons by labour type and activity; the wage bill where the SAM counts no jobs."""
        wages = self.tax_bases["payroll"]
        if self.sam.jobs is None:
            return dict(wages)
        counts = self.sam.jobs.to_dict()
        return {(kind, a): float(counts.get(a, {}).get(kind, 0.0)) for kind, a in wages}

    @cached_property
    def employed(self) -> dict[str, float]:
        counts = total_by(self.jobs, 0)
        return {kind: counts[kind] for kind in self.named("labour") if kind in counts}

    @cached_property
    def unemployed(self) -> dict[str, float]:
        """The labour types that have unemployment, and so a wage curve or a queue."""
        counts = self.sam.unemployed if self.sam.jobs is not None else {}
        return {kind: counts[kind] for kind in self.employed if counts.get(kind, 0.0) > 0}

    def disposable_income(self, name: str) -> float:
        """An account's base-year income after the taxes on it."""
        return self.income[name] - self.paid.get(("income", "", name), 0.0)

    def income_tax_rate(self, name: str) -> float:
        return self.paid.get(("income", "", name), 0.0) / self.income[name]

    def with_tax(self, base: TaxBase, item: str, payer: str, value: float) -> float:
        """A base-year flow with the taxes that fall on it."""
        return value + self.paid.get((base, item, payer), 0.0)
