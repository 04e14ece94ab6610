"""The people of a study, and their incomes at any equilibrium."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

import pnad
from aliquota.reform.vat.purchases import purchases_of
from aliquota.reform.vat.reform import VatReform
from aliquota.reform.vat.shoppers import Shoppers
from aliquota.scenario.schema import Scenario
from aliquota.study.books import A_YEAR_IN_MILLIONS, Books
from aliquota.study.burden import Burden, traced
from aliquota.study.law.agreeing import Agreement
from aliquota.study.law.assessor import Assessor
from aliquota.study.law.feedback import Feedback
from aliquota.study.link import LabourMarket
from aliquota.study.paper_rules import real_income_by_type, table_2_1
from aliquota.study.settling import Settler, write_tilts
from aliquota.study.take_up import has_claims
from cge.economy.economy import Economy, total_by
from cge.model.model import Model, Vector
from cge.solver.system import Equilibrium
from ingest import InputError
from ingest.threads import together
from microsim import Changes, Counting, Families, Incomes, LabourSupply, estimate_labour_supply
from microsim.incomes.ledger import Outcome
from microsim.tables.full_income import FullRanks
from notes import Note, warning
from sam.ibge.keys import person_keys

FEW_WORKERS = 1_000
FIRST_YEAR_OF_IBGES_LINES = 2016


class Population:
    """The survey's side of a study: labour supply, the families' books and the poverty lines."""

    settler: Settler
    flat_taxes: Mapping[str, float]
    law: Agreement | None = None
    vat: VatReform | None = None

    def __init__(self, survey: pnad.Survey, economy: Economy, scenario: Scenario) -> None:
        settings, facts = scenario.microsimulation, pnad.year_facts(survey.year)
        self.notes: list[str] = []
        persons = _with_known_types(survey, economy, self.notes)
        self._economy, self._frozen = economy, settings.transfers == "frozen"
        self.jobs, self.year = scenario.jobs_rule, economy.sam.year or survey.year
        employed = {kind: economy.employed[kind] for kind in economy.unemployed}
        self.supply: LabourSupply
        self.supply, keys = together(
            lambda: estimate_labour_supply(
                persons, employed, economy.unemployed, settings.heckman, settings.family_earnings
            ),
            lambda: person_keys(persons, economy.accounts),
        )
        self.notes += [*self.supply.notes, *_thin_queues(self.supply), Note(f"people.{self.jobs}")]
        counting = Counting(settings.count, settings.undeclared)
        self.families = families = Families.from_persons(persons, self.supply, counting)
        self.lines = {
            name.removesuffix("_line"): getattr(settings, name) or getattr(facts, fact)
            for name, fact in usual_lines(scenario, survey.year).items()
        }
        self.market = self._labour_market(scenario.link.wages == "average")
        # A survey of another year has other R$: amounts pass as shares of families' total income.
        own = pnad.year_facts(self.year)
        growth = own.income_per_head * own.population / (facts.income_per_head * facts.population)
        floor = 0.0 if self.jobs == "queue" else facts.minimum_wage
        seed = scenario.data.seed if self.jobs == "probability" else None
        self.books = Books(persons, families, keys, economy, floor, 1 / growth, seed)
        self.ledger = self.books.ledger
        is_lawful = has_claims(persons) and economy.sam.year in (None, survey.year)
        self.assessor = Assessor(survey, self.books, economy) if is_lawful else None
        self.ranks = FullRanks(self.ledger)
        self.notes.append(self._books_note())
        self._minimum_wage = facts.minimum_wage
        self._latest: tuple[Equilibrium, bool, Outcome] | None = None

    def _labour_market(self, one_wage: bool) -> LabourMarket:
        supply, count = self.supply, len(self.supply.types)
        bills = total_by(self._economy.factor_pay, 0)
        shares = np.array([bills[kind] for kind in supply.types])
        passed = np.tile(shares / shares.sum(), (count, 1)) if one_wage else np.eye(count)
        curves = [
            (curve.wage, curve.employment / base)
            for curve, base in zip(supply.curves, supply.employed, strict=True)
        ]
        return LabourMarket(supply.types, curves, passed)

    def _books_note(self) -> Note:
        ledger, families = self.ledger, self.families
        declared = families.weight @ (families.income * families.size) / ledger.to_survey
        share = declared / (families.weight @ ledger.gross)
        return Note("people.full_income", share=share)

    def joined_to(
        self,
        model: Model,
        flat_taxes: Mapping[str, float],
        law: Agreement | None = None,
        vat: VatReform | None = None,
    ) -> "Population":
        """These people in one reform's model, which learns from them who gets each wage bill.

        A change in one of `flat_taxes` falls on all income, and not on those who pay it today.
        """
        write_tilts(model, self.ledger)
        joined = copy.copy(self)
        joined.settler = Settler(self.books, self.ledger, model, flat_taxes)
        joined.flat_taxes, joined._latest = flat_taxes, None
        joined.law, joined.vat = law, vat
        return joined

    def counted(self, counting: Counting) -> "Population":
        """The same people under another convention."""
        other = copy.copy(self)
        other.families, other._latest = self.families.counted(counting), None
        other.ledger = replace(self.ledger, families=other.families)
        return other

    def heads(self) -> dict[str, float]:
        """The number of people in each family type."""
        return dict(zip(self.families.types, self.ledger.by_type(self.families.size), strict=True))

    @cached_property
    def shoppers(self) -> Shoppers:
        books, purchases = self.books, purchases_of(self._economy)
        return Shoppers(
            purchases, self.ledger, books.baskets, books.products, books.cells, self._minimum_wage
        )

    def cashback(self, equilibrium: Equilibrium) -> Vector:
        """R$ a month to each family, in proportion to the refund on its own purchases."""
        refunds = self.vat.refunds if self.vat else None
        if refunds is None:
            return np.zeros(len(self.families.size))
        return self._shared(self._monthly(equilibrium, "cashback"), refunds)

    def _unseen(self, equilibrium: Equilibrium) -> Vector:
        """The cashback on income that the survey misses. Its prices deflate only the rest."""
        if not (cashback := self.cashback(equilibrium)).any():
            return cashback
        full = self.ledger.income * self.ledger.to_survey
        seen = np.divide(
            self.families.income * self.families.size, full, out=0 * full, where=full > 0
        )
        return cashback * (1 - seen.clip(0, 1))

    def cashback_paid(self, equilibrium: Equilibrium) -> float:
        """The sum over the survey's families, in the SAM's unit."""
        return float(self.families.weight @ self.cashback(equilibrium)) * A_YEAR_IN_MILLIONS

    def _new_benefits(self, equilibrium: Equilibrium, law: Feedback | None = None) -> Vector:
        """Cashback, and any other new benefit in equal amounts a head within each family type."""
        real = self._monthly(equilibrium, "benefit") + self._monthly(equilibrium, "benefit_drift")
        others = real * equilibrium.value("transfer_index") - (law.new_benefits if law else 0.0)
        return self.cashback(equilibrium) + self._shared(others, self.families.size)

    def _monthly(self, equilibrium: Equilibrium, name: str) -> Vector:
        """A flow to each family type, in R$ a month."""
        shares = [equilibrium.value(name, family) for family in self.families.types]
        return np.array(shares) * self._economy.gdp / A_YEAR_IN_MILLIONS

    def _shared(self, totals: Vector, key: Vector) -> Vector:
        if not totals.any():
            return np.zeros(len(key))
        held = self.ledger.by_type(key)
        return (totals / np.where(held > 0, held, np.inf))[self.families.type] * key

    def outcome(self, equilibrium: Equilibrium, may_freeze: bool = False) -> Outcome:
        """The families' books at an equilibrium. Only SIMU 2 `may_freeze` the survey's benefits."""
        frozen = may_freeze and self._frozen and self.jobs != "queue"
        if self._latest is None or self._latest[:2] != (equilibrium, frozen):
            law = self.law.feedback(equilibrium) if self.law else None
            extra = self._new_benefits(equilibrium, law)
            settlement = self.settler(equilibrium, extra, frozen, law)
            settlement = replace(settlement, unseen=self._unseen(equilibrium))
            self._latest = equilibrium, frozen, self.ledger.after(settlement)
        return self._latest[2]

    def full_deciles(self, equilibrium: Equilibrium) -> list[float]:
        """Mean real full income per head of each tenth and the top 1%, as ranked at base."""
        return self.ranks.per_head(self.outcome(equilibrium).full_income).tolist()

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_latest": None}

    def incomes(self, equilibrium: Equilibrium, linked: bool, index_all: bool = False) -> Incomes:
        """Real survey incomes in SIMU 2 or SIMU 1. `index_all` ignores frozen benefits."""
        if self.jobs != "queue":
            return self.outcome(equilibrium, linked and not index_all).survey_income
        if linked:
            return self.families.after(self.changes(equilibrium, index_all))
        return self.families.scaled(real_income_by_type(equilibrium, self.families.types))

    @property
    def draws_jobs(self) -> bool:
        return bool(self.ledger.flows)

    def followed(self, equilibrium: Equilibrium, linked: bool) -> Incomes | None:
        """If jobs are drawn: survey incomes with no draw, for groups defined by base income."""
        return self.outcome(equilibrium, linked).expected_survey_income if self.draws_jobs else None

    def changes(self, equilibrium: Equilibrium, index_all: bool = False) -> Changes:
        """SIMU 2 with the paper's queue: the changes to which Table 2.1's rules apply."""
        frozen = self._frozen and not index_all
        index = equilibrium.value("numeraire_level" if frozen else "price_index")
        extra = (
            self._new_benefits(equilibrium) - self._unseen(equilibrium)
        ) * self.ledger.to_survey
        extra += index * self._benefit_rises(equilibrium, equilibrium.value("benefit_scale"))
        return table_2_1(equilibrium, self.families, self.market, index, extra)

    def _benefit_rises(self, equilibrium: Equilibrium, financing: float = 1.0) -> Vector:
        """What the reform adds to the benefits that each family declares, at base prices."""
        scales, types = equilibrium.table("transfer_scale"), self.families.types
        rises = [
            [
                scales[f, line] * financing - 1 if (f, line) in scales else 0.0
                for line in self.ledger.lines
            ]
            for f in types
        ]
        return self.ledger.survey @ self.ledger.columns(np.array(rises))

    def first_round(self, equilibrium: Equilibrium) -> Vector:
        """Each family's gain in survey income, in real R$ a month, before anyone reacts.

        Taxes on products lower it through prices, and those on payrolls through pay.
        """
        by_law: Vector | float = 0.0
        if self.law:
            by_law, equilibrium = (
                self.law.policy.on_survey_income(equilibrium.point),
                self.lawless(equilibrium),
            )
        taken = Burden(self.books, traced(equilibrium), self.flat_taxes).on_survey_income()
        new = self._new_benefits(equilibrium) - self._unseen(equilibrium)
        new /= equilibrium.value("transfer_index")
        return new * self.ledger.to_survey + self._benefit_rises(equilibrium) - taken + by_law

    def lawless(self, equilibrium: Equilibrium) -> Equilibrium:
        """For reading the rates and amounts that do not come from the law, family by family."""
        if self.law is None:
            return equilibrium
        return replace(equilibrium, point=self.law.policy.without(equilibrium.point))

    def adding_up_gap(self, equilibrium: Equilibrium) -> float:
        """How far the change in the people's real full income is from the CGE model's.

        It is the largest gap of any family type, as a share of that type's base income.
        """
        ledger, economy, types = self.ledger, self._economy, self.families.types
        of_people = ledger.by_type(self.outcome(equilibrium).full_income - ledger.income)
        before = [economy.disposable_income(f) for f in types]
        base = np.array(before) / A_YEAR_IN_MILLIONS
        prices = [equilibrium.value("basket_price", family) for family in types]
        in_model = self._monthly(equilibrium, "disposable_income") / prices - base
        return float(np.abs((of_people - in_model) / base).max())


def usual_lines(scenario: Scenario, year: int) -> dict[str, str]:
    """Which of the year's facts each poverty line is: IBGE's, or else the paper's."""
    is_ibges = year >= FIRST_YEAR_OF_IBGES_LINES and not scenario.follows_the_paper
    return {name: f"ibge_{name}" if is_ibges else name for name in ("poverty_line", "extreme_line")}


def _with_known_types(survey: pnad.Survey, economy: Economy, notes: list[str]) -> pd.DataFrame:
    """The persons, each in a family type that the SAM has.

    A type with no income at all, as in a survey of earnings alone, has no account in a SAM built
    from that survey. No change can reach it, so it may join another.
    """
    persons, known = survey.persons, economy.named("family")
    outside = ~persons["family_type"].isin(known)
    missing = ", ".join(sorted(persons.loc[outside, "family_type"].unique()))
    has_income = persons.loc[outside & persons["member"], list(pnad.INCOME_SOURCES)].any(axis=None)
    if has_income or not economy.unemployed:
        lacks = f"the family types {missing}" if missing else "counts of the unemployed"
        raise InputError(
            f"{economy.sam.name} lacks {lacks}, so it cannot be linked to {survey.name}. Leave "
            "out the survey for the CGE results alone, or leave out the SAM to have one built."
        )
    if not missing:
        return persons
    notes.append(Note("people.without_income", types=missing, type=known[0]))
    return persons.assign(family_type=persons["family_type"].mask(outside, known[0]))


def _thin_queues(supply: LabourSupply) -> list[str]:
    counts = supply.reweighting["observations"]
    thin = list(counts.index[counts < FEW_WORKERS])
    return [warning("run.few_workers", least=FEW_WORKERS, types=thin)] if thin else []
