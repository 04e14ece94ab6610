"""A law applied to a study's people: at base incomes, at new ones, and with or without a job."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import pnad
from aliquota.study.books import Books
from aliquota.study.law.floor import floor_shares
from aliquota.study.take_up import MONTHS_INSURED, SMOOTH, claims
from cge.economy.economy import Economy
from cge.economy.selection import matches
from microsim.incomes.ledger import STAKE
from microsim.law import Law, People, assess
from sam.ibge.keys import NAMED_BENEFITS, PART_OF, TOP_INCOMES, amount

Amounts = dict[str, np.ndarray]  # by tax and benefit, in real R$ a month
PERSONAL = ("abono_salarial", "salario_familia", "unemployment_insurance")  # no family test
FROM_WORK = ("earnings", "top_earnings", "self_employment", "top_self_employment")
# The line whose index each income follows. Rent, gifts and private pensions follow prices.
FOLLOWS = {
    "self_employment": "small_firms",
    "top_self_employment": "small_firms",
    "top_pension": "civil_service_pensions",
    "interest": "interest",
    "top_interest": "interest",
    "top_dividends": "dividends",
}


@dataclass(frozen=True, eq=False)
class Indices:
    """Real incomes against the base year."""

    lines: np.ndarray  # for labour, the pay of one job
    floor: float


@dataclass(frozen=True, eq=False)
class Turn:
    """Some of the labour force, by their `places` in it, and the `people` once those have changed
    job. `sign` is 1 for a hire, and `share` is each one's part of a change in family benefits."""

    places: np.ndarray
    person: np.ndarray
    family: np.ndarray
    sign: np.ndarray
    share: np.ndarray
    people: People


class Assessor:
    """Arrays are by person. Lodgers and live-in servants have no amounts, as in the books."""

    def __init__(self, survey: pnad.Survey, books: Books, economy: Economy) -> None:
        self.persons = persons = survey.persons
        self.people, self._claims = People.of(survey), claims(persons)
        self.books, self.lines, self.year = books, books.lines, survey.year
        self.families = books.ledger.families
        self.family, self._member = persons["family"].to_numpy(), persons["member"].to_numpy(bool)
        self.weight = self.families.weight[self.family] * self._member
        self.labour = [kind for kind in economy.employed if kind in self.lines]
        self._formal = matches(economy, "formal", self.labour)
        self.line = np.full(len(persons), len(self.lines))  # one past the last, for no labour type
        self._at_floor = np.zeros(len(persons))
        for kind in self.labour:
            own = (persons["labour_type"] == kind).to_numpy(bool)
            self.line[own] = self.lines.index(kind)
            self._at_floor[own] = books.floor_share_of(kind)[own]
        columns = (*FOLLOWS, "earnings", "top_earnings", "public_pension")
        self._base = {name: persons[name].to_numpy(float) for name in columns if name in persons}
        self._civil = amount(persons, "civil_service_pension")
        self.pay = amount(persons, "earnings", "top_earnings")
        self._floor_shares = floor_shares(books.ledger)

    def amounts(self, law: Law, people: People | None = None) -> Amounts:
        return assess(law, people or self.people, SMOOTH, *self._claims)

    def by_family(self, amounts: np.ndarray) -> np.ndarray:
        who = np.flatnonzero(amounts != 0)  # most reach few people
        return np.bincount(
            self.family[who], amounts[who] * self._member[who], len(self.families.size)
        )

    def by_line(self, amounts: np.ndarray) -> np.ndarray:
        """Weighted sums over the people of each labour type."""
        return np.bincount(self.line, self.weight * amounts, len(self.lines) + 1)[:-1]

    def incomes(self, indices: Indices) -> Amounts:
        """The columns of the person table that the economy moves."""

        def index(line: str) -> float:
            known = [name for name in (line, PART_OF.get(line)) if name in self.lines]
            return float(indices.lines[self.lines.index(known[0])]) if known else 1.0

        base, shares = self._base, self._floor_shares.clip(max=0.999)
        above = ((indices.lines - shares * indices.floor) / (1 - shares)).clip(min=0)
        free = np.append(above, index("small_firms"))[self.line]
        general, civil = index("social_security"), index("civil_service_pensions")
        factors = {name: index(line) for name, line in FOLLOWS.items()} | {
            "earnings": free + self._at_floor * (indices.floor - free),
            "top_earnings": free,
            "public_pension": general,
        }
        moved = {name: own * factors[name] for name, own in base.items()}
        moved["public_pension"] += self._civil * (civil - general)
        return moved

    def with_work(self, amounts: np.ndarray, incomes: Amounts) -> np.ndarray:
        """By family: amounts that move with each person's income from work."""
        who, before = self._workers
        after = sum(incomes[name][who] for name in FROM_WORK if name in incomes)
        moved = amounts.copy()
        moved[who] *= after / before
        return self.by_family(moved)

    @cached_property
    def _workers(self) -> tuple[np.ndarray, np.ndarray]:
        earned = np.sum([own for name, own in self._base.items() if name in FROM_WORK], axis=0)
        who = np.flatnonzero(earned > 0)
        return who, earned[who]

    @property
    def taxed_lines(self) -> list[int]:
        """Those whose index reaches the law."""
        named = {*FOLLOWS.values(), "social_security"}
        named |= {*self.labour, *(PART_OF.get(name, name) for name in named)}
        return [place for place, line in enumerate(self.lines) if line in named]

    @cached_property
    def force(self) -> "Force":
        return Force(self)

    def with_job(self, law: Law, amounts: Amounts) -> Amounts:
        """What a job adds to each amount of a worker's family, or would to a job seeker's."""
        found = {name: np.zeros(len(self.force.person)) for name in amounts}
        for turn in self._turns:
            after = self.amounts(law, turn.people)
            for name, before in amounts.items():
                if law.is_tax(name) or name in PERSONAL:
                    own = turn.sign * (after[name][turn.person] - before[turn.person])
                else:
                    own = turn.share * self.by_family(after[name] - before)[turn.family]
                found[name][turn.places] = own
        return {name: own for name, own in found.items() if own.any()}

    @cached_property
    def _turns(self) -> list[Turn]:
        """One member of each family changes job first, and then the others together."""
        return [self._turn(places) for places in self.force.turns]

    def _turn(self, places: np.ndarray) -> Turn:
        force, people = self.force, self.people
        who, hired, pay = force.person[places], ~force.working[places], force.pay[places]
        formal = np.isin(self.line[who], [self.lines.index(kind) for kind in self._formal])

        def changed(name: str, value: object) -> np.ndarray:
            column = np.array(np.broadcast_to(getattr(people, name), len(self.family)))
            column[who] = value
            return column

        moved = people.replace(
            earnings=changed("earnings", force.offer[places] * hired),
            top_earnings=changed("top_earnings", 0.0),
            employee=changed("employee", hired),
            formal=changed("formal", hired & formal),
            months=changed("months", np.where(hired, 12.0, people.months[who])),
            insured_months=changed("insured_months", MONTHS_INSURED * (~hired & formal)),
        )
        family, sign = self.family[who], np.where(hired, 1.0, -1.0)
        net, gross = (np.bincount(family, own)[family] for own in (sign * pay, pay))
        # Where one is hired as another leaves, the family's benefits say little of either.
        share = pay / np.where(np.abs(net) > gross / 2, net, np.inf)
        return Turn(places, who, family, sign, share, moved)

    def stakes(self, line: int) -> np.ndarray:
        """Each family's share of the pay that a line's new jobs bring."""
        ledger = self.books.ledger
        chosen = np.zeros(ledger.totals.shape)
        chosen[:, line, STAKE] = 1 / (ledger.totals[:, line, STAKE].sum() or 1.0)
        return ledger.full @ chosen.ravel()

    @cached_property
    def reported(self) -> Amounts:
        """What each family told the survey of each benefit."""
        return {name: self.by_family(amount(self.persons, name)) for name in NAMED_BENEFITS}

    @cached_property
    def seen(self) -> np.ndarray:
        """The share of each family's income that the survey records."""
        surveyed = self.by_family(amount(self.persons, *pnad.INCOME_SOURCES))
        whole = surveyed + self.by_family(amount(self.persons, *TOP_INCOMES))
        return np.divide(surveyed, whole, out=np.ones(len(whole)), where=whole > 0)


class Force:
    """The workers and job seekers whose jobs are at stake, of every labour type together."""

    def __init__(self, assessor: Assessor) -> None:
        jobs = assessor.books.jobs
        self.lines = [assessor.lines.index(kind) for kind in jobs]

        def joined(arrays: list[np.ndarray], kind: type = float) -> np.ndarray:
            return np.concatenate([np.empty(0, kind), *arrays])

        self.person = joined([own.person for own in jobs.values()], int)
        self.working = joined([own.working for own in jobs.values()], bool)
        self.offer = joined([own.pay for own in jobs.values()])
        self.pay = np.where(self.working, assessor.pay[self.person], self.offer)
        # How far each one's chance of work moves for each unit of their type's jobs.
        self.chance = joined([own.stakes(own.pay) / own.pay for own in jobs.values()])
        self.line, self.family = assessor.line[self.person], assessor.family[self.person]
        self.weight = assessor.weight[self.person] * self.chance
        order = np.argsort(-self.chance * self.pay, kind="stable")
        first = np.zeros(len(order), bool)
        first[order[np.unique(self.family[order], return_index=True)[1]]] = True
        self.turns = [np.flatnonzero(own) for own in (first, ~first) if own.any()]
