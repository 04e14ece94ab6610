"""Spread the SAM's family cells over the people, so that both keep one set of books."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, reduce

import numpy as np
import pandas as pd
from scipy import sparse

from cge.economy.economy import Economy
from cge.economy.selection import matches
from ingest.threads import together
from microsim import Families, LabourSupply
from microsim.incomes.aggregation import family_heads
from microsim.incomes.baskets import Baskets
from microsim.incomes.ledger import AT_BASE, Flow, Ledger
from microsim.labour.jobs import Jobs, floor_share
from microsim.measures.ranks import slice_of
from sam.ibge.baskets import income_class, relative_tastes
from sam.ibge.keys import NAMED_BENEFITS, PART_OF, Keys

A_YEAR_IN_MILLIONS = 12 / 1e6  # from R$ a month to the SAM's R$ million a year
INDEXED = "indexed"  # the line of survey incomes that follow prices, such as private pensions
# A key that holds too little of one type's cell would heap it on a few records. Beyond this many
# times the key's national multiplier, the rest of the cell follows income.
MOST_STRETCH = 3.0
STRATA = 20  # slices of survey income, in each of which the draw of movers is balanced


class Books:
    """The ledger and baskets of a survey in an economy, and how far each key was stretched."""

    def __init__(
        self,
        persons: pd.DataFrame,
        families: Families,
        keys: Keys,
        economy: Economy,
        minimum_wage: float,
        to_survey: float,
        seed: int | None,
    ) -> None:
        """With no `seed`, the workers of a type share its change in jobs."""
        self._persons, self._families, self._economy = persons, families, economy
        self._family = persons["family"].to_numpy()
        self._type, self._weight = families.type[self._family], families.weight[self._family]
        self._keys, self._minimum_wage = keys, minimum_wage
        self._to_survey = to_survey
        self.keyed: dict[str, tuple[float, float]] = {}  # the key's sum and the SAM's, by account
        types = families.types
        payers = dict.fromkeys(payer for to, payer in economy.transfers if to in types)
        self.lines = (*payers, INDEXED)
        self.cells: pd.MultiIndex | None = None  # each family's state, area and income class
        (full, taxes), self._survey, (self.baskets, self.products) = together(
            lambda: (self._full_lines(payers), self._taxes()), self._survey_lines, self._baskets
        )
        self._gross = self._by_family(sum(full.values(), np.zeros(len(persons))))
        rng = np.random.default_rng(seed)
        jobs = self._jobs(families.supply, rng) if seed is not None and families.supply else {}
        self.jobs = jobs
        in_full, in_survey, flows = together(
            lambda: self._matrix(full, jobs, 1.0),
            lambda: self._matrix(self._survey, jobs, to_survey),
            lambda: dict(self._flows(jobs, rng)),
        )
        spending = self.baskets.spending
        self.ledger = Ledger(
            families, self.lines, in_full, in_survey, taxes, spending, flows, to_survey
        )
        del self._keys, self._survey  # as long as the survey, and dozens of them

    def _full_lines(self, payers: Iterable[str]) -> dict[str, np.ndarray]:
        paid, types = self._economy.transfers, self._families.types
        return {by: self._spread(by, {f: paid.get((f, by), 0.0) for f in types}) for by in payers}

    def _spread(self, account: str, cells: Mapping[str, float]) -> np.ndarray:
        """Each person's part of one account's cells, in R$ a month."""
        economy, count = self._economy, len(self._families.types)
        is_family = account in economy.named("family")
        key = self._keys.get("donations" if is_family else account, self._keys["income"])
        left = np.array([cells.get(f, 0.0) for f in self._families.types]) / A_YEAR_IN_MILLIONS
        held = np.bincount(self._type, self._weight * key, count)
        self.keyed[account] = held.sum() * A_YEAR_IN_MILLIONS / self._to_survey, sum(cells.values())
        most = MOST_STRETCH * abs(left.sum()) / held.sum() if held.any() else 0.0
        spread = np.zeros(len(key))
        keys = [(key, most), (self._keys["income"], np.inf), (self._persons["member"], np.inf)]
        for amounts, limit in ((np.asarray(k, float), limit) for k, limit in keys):
            if amounts is not key or limit != most:
                held = np.bincount(self._type, self._weight * amounts, count)
            factor = np.divide(left, held, out=0 * left, where=held > 0).clip(-limit, limit)
            spread += factor[self._type] * amounts
            left = left - factor * held
            if not np.abs(left).max() > 1e-13 * np.abs(spread @ self._weight):
                break
        return spread

    def _survey_lines(self) -> dict[str, np.ndarray]:
        """Each income that the survey records, under the line whose index it follows."""
        persons, member = self._persons, self._persons["member"].to_numpy(bool)

        def amount(*columns: str) -> np.ndarray:
            present = [persons[name].to_numpy(float) for name in columns if name in persons]
            return reduce(np.add, present) * member if present else np.zeros(len(persons))

        labour = [line for line in self._economy.employed if line in self.lines]
        paid = {kind: (persons["labour_type"] == kind).to_numpy() for kind in labour}
        earnings = amount("earnings")
        sources = {kind: earnings * own for kind, own in paid.items()}
        untyped = earnings - sum(sources.values())
        sources |= {name: amount(name) for name in NAMED_BENEFITS} | {
            "small_firms": amount("self_employment") + untyped,
            "government": amount("transfers") - amount(*NAMED_BENEFITS),
            "social_security": amount("public_pension") - amount("civil_service_pension"),
            "civil_service_pensions": amount("civil_service_pension"),
            "interest": amount("interest"),
            INDEXED: amount("rent", "private_pension", "donations"),
        }
        lines: dict[str, np.ndarray] = {}
        for source, amounts in sources.items():
            line = next(n for n in (source, PART_OF.get(source), INDEXED) if n in self.lines)
            lines[line] = lines[line] + amounts if line in lines else amounts
        return lines

    def _least_pay(self, line: str) -> float:
        """The minimum wage, if the line is formal pay."""
        account = self._economy.accounts.get(line)
        return self._minimum_wage if account and "formal" in account.groups else 0.0

    def floor_share_of(self, line: str) -> np.ndarray:
        """The share of each person's pay in the survey that follows the minimum wage."""
        if not self._least_pay(line):
            return np.zeros(len(self._family))
        return self._floor_share

    @cached_property
    def _floor_share(self) -> np.ndarray:
        earnings = self._persons["earnings"].to_numpy(float)
        monthly = np.asarray(self._persons.get("monthly_pay", earnings), float)
        return floor_share(np.where(monthly > 0, monthly, earnings), self._minimum_wage)

    def _floor(self, line: str, amounts: np.ndarray) -> np.ndarray:
        """The part of each person's pay that follows the minimum wage. Top incomes are above it."""
        declared = self._survey[line]
        key = declared if amounts is declared else self._keys.get(line, declared)
        floor = declared * self.floor_share_of(line)
        return np.divide(amounts * floor, key, out=0 * floor, where=key > 0)

    def _stakes(
        self, lines: Mapping[str, np.ndarray], jobs: Mapping[str, Jobs], unit: float
    ) -> dict[str, np.ndarray]:
        """Whose pay moves with each labour type's jobs. With no `jobs`, its workers share them."""
        stakes = {line: lines[line] for line in self._economy.employed if line in lines}
        for kind, own in jobs.items():
            scale = (self._weight @ lines[kind]) / (self._weight @ self._survey[kind])
            # No family can lose more to a worse chance of work than it has.
            offer = np.minimum(own.pay * scale, self._gross[self._family[own.person]] * unit)
            pay = np.where(own.working, lines[kind][own.person], offer)
            stakes[kind] = np.bincount(own.person, own.stakes(pay), len(self._family))
        servants = matches(self._economy, "public_servants", stakes) if jobs else []
        stakes |= dict.fromkeys(
            servants, np.sum([stakes[kind] for kind in jobs], axis=0)
        )  # the recruits
        for line, stake in stakes.items():
            stake = stake * (np.bincount(self._type, lines[line])[self._type] != 0)
            stakes[line] = stake * (self._weight @ lines[line]) / (self._weight @ stake or 1.0)
        return stakes

    def _matrix(
        self, lines: Mapping[str, np.ndarray], jobs: Mapping[str, Jobs], unit: float
    ) -> sparse.csr_array:
        rows, columns, values, stakes = [], [], [], self._stakes(lines, jobs, unit)
        for line, amounts in lines.items():
            floor = self._floor(line, amounts) if self._least_pay(line) else None
            free = amounts if floor is None else amounts - floor
            for part, own in enumerate((free, floor, stakes.get(line))):
                if own is None:
                    continue
                has = np.flatnonzero(own != 0)  # far quicker than on the floats themselves
                cell = self._type[has] * len(self.lines) + self.lines.index(line)
                rows.append(self._family[has])
                columns.append(cell * len(AT_BASE) + part)
                values.append(own[has])
        cells = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
        width = len(self._families.types) * len(self.lines) * len(AT_BASE)
        return sparse.csr_array(cells, shape=(len(self._families.size), width))

    def _jobs(self, supply: LabourSupply, rng: np.random.Generator) -> dict[str, Jobs]:
        found = {}
        for place, kind in enumerate(supply.types):
            force = supply.force[supply.force["type"] == place]
            jobs = Jobs.of(self._persons, force, self._weight, self._least_pay(kind), rng)
            if jobs is not None and kind in self.lines:
                found[kind] = jobs
        return found

    def _flows(
        self, jobs: Mapping[str, Jobs], rng: np.random.Generator
    ) -> Iterator[tuple[tuple[int, bool], Flow]]:
        families = self._families
        stratum = slice_of(families.income, families.weight * families.size, STRATA)[self._family]
        for kind, own in jobs.items():
            least = self._least_pay(kind)
            offered = floor_share(own.pay, least) if least else 0.0
            floor = own.pay * np.where(own.working, self.floor_share_of(kind)[own.person], offered)
            for hired in (False, True):
                movers = own.movers(hired, stratum[own.person], rng)
                pay = np.array([own.pay - floor, floor])[:, movers.person] * (1 if hired else -1)
                person = own.person[movers.person]
                flow = Flow(movers, self._family[person], pay, person)
                yield (self.lines.index(kind), hired), flow

    def _taxes(self) -> dict[str, np.ndarray]:
        cells: dict[str, dict[str, float]] = {}
        for levy, paid in self._economy.levies.items():
            if levy.base == "income" and levy.payer in self._families.types:
                cells.setdefault(levy.tax, {})[levy.payer] = paid
        return {tax: self._by_family(self._spread(tax, own)) for tax, own in cells.items()}

    def _by_family(self, amounts: np.ndarray) -> np.ndarray:
        return np.bincount(self._family, amounts, len(self._families.size))

    def _baskets(self) -> tuple[Baskets, list[str]]:
        economy, families = self._economy, self._families
        paid = {
            (buyer, product): economy.with_tax("purchases", product, buyer, value)
            for (product, buyer), value in economy.purchases.items()
            if buyer in families.types
        }
        bought = pd.Series(paid).unstack(fill_value=0.0).loc[list(families.types)]
        products = list(bought.columns)
        spending = self._by_family(self._keys["spending"])
        unspent = np.bincount(families.type, families.weight * spending)[families.type] <= 0
        baskets = Baskets.balanced(
            np.where(unspent, families.size, spending),
            families.weight,
            families.type,
            *self._tastes(products),
            bought.to_numpy() / A_YEAR_IN_MILLIONS,
        )
        return baskets, products

    def _tastes(self, products: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """Each family's row in a table of budget shares, relative to the national ones."""
        needed = ["family", "head", "member", "family_type", "state", "rural"]
        families, heads = self._families, family_heads(self._persons.filter(needed))
        known = relative_tastes(self._economy.sam)
        if known is None:
            return np.zeros(len(families.size), int), np.ones((1, len(products)))
        known = known.reindex(columns=products, fill_value=1.0)
        national = known.groupby(["rural", "income_class"]).mean()  # for a family of no known state
        table = pd.concat([known, pd.concat({"": national}, names=["state"])])
        state = heads["state"].astype(object).fillna("") if "state" in heads else [""] * len(heads)
        rank = income_class(families.income * families.size, families.weight)
        self.cells = pd.MultiIndex.from_arrays([state, heads["rural"].astype(bool), rank])
        return table.index.get_indexer(self.cells), table.to_numpy()
