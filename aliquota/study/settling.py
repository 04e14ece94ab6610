"""Between the people and the CGE model: who gets each wage bill, and what an equilibrium pays."""

from collections.abc import Mapping
from itertools import compress

import numpy as np

from aliquota.study.books import A_YEAR_IN_MILLIONS, INDEXED, Books
from aliquota.study.law.feedback import Feedback
from aliquota.study.law.floor import in_work
from cge.model.model import Model, Vector
from cge.solver.system import Equilibrium
from microsim.incomes.ledger import AT_BASE, FREE, STAKE, Ledger, Settlement


def write_tilts(model: Model, ledger: Ledger) -> None:
    """Tell the model whose pay is at stake in each wage bill, and whose is above the floor."""
    for place, line in enumerate(ledger.lines):
        totals = ledger.totals[:, place]
        keys = [(family, line) for family in ledger.families.types]
        paid = np.array([key in model.places["job_tilt"] for key in keys])
        for name, part in (("job_tilt", STAKE), ("floor_tilt", FREE)):
            own, bill = totals[paid, part], totals[paid] @ AT_BASE
            if own.sum() > 0:
                tilts = own / own.sum() - bill / bill.sum()
                model.benchmark[model.at(name, compress(keys, paid))] = tilts.round(14)


class Settler:
    """Reads what each family type is paid and charged out of a model's equilibria."""

    def __init__(
        self, books: Books, ledger: Ledger, model: Model, flat: Mapping[str, float]
    ) -> None:
        self._books, self._ledger, self._model, self._flat = books, ledger, model, flat
        economy, types = model.economy, ledger.families.types
        self._unit = economy.gdp / A_YEAR_IN_MILLIONS
        self._received = _Cells(model.flow_places["transfer"], types, ledger.lines)
        levies = [k for k in model.places["tax_rate"] if k[1] == "income" and k[3] in types]
        self._taxes = {
            tax: model.at("tax_rate", [k for k in levies if k[0] == tax]) for tax, *_ in levies
        }
        self._drifts = {
            tax: model.at("tax_drift", [k for k in levies if k[0] == tax]) for tax in self._taxes
        }
        self._taxed = {
            tax: [types.index(k[3]) for k in levies if k[0] == tax] for tax in self._taxes
        }
        self._labour = {p: line for p, line in enumerate(ledger.lines) if line in economy.employed}
        self._at_source = {kind: economy.income_tax_rate(kind) for kind in self._labour.values()}
        self.public = np.isin(ledger.lines, economy.named("government", "social_security"))
        self._on_purchases = _PurchaseTaxes(model, types, books.products)
        self._prices = model.at("price", books.products)

    def __call__(
        self,
        equilibrium: Equilibrium,
        extra: Vector,
        frozen: bool = False,
        law: Feedback | None = None,
    ) -> Settlement:
        """`frozen` holds the survey's benefits and indexed incomes in units of the numeraire."""
        ledger, point, value = self._ledger, equilibrium.point, equilibrium.value
        types = ledger.families.types
        received = self._received.of(equilibrium.flows) * self._unit
        for account, paid in law.by_type.items() if law else ():
            if law and account in ledger.lines:
                received[:, ledger.lines.index(account)] -= paid * law.policy.cells[account].in_sam
        base = (ledger.totals @ AT_BASE).sum(axis=0)
        general = np.full(len(base), value("transfer_index"))
        usual = np.divide(received.sum(axis=0), base, out=general.copy(), where=base != 0)
        floor, declared, employment = general, np.ones(len(base)), np.ones(len(base))
        for place, kind in self._labour.items():
            employment[place] = value("employment", kind)
            usual[place] /= employment[place]
            kept = value("disposable_income", kind) / value("income", kind)
            before = 1 - self._at_source[kind]
            floor[place] *= value("minimum_wage") * kept / before
            # The survey's pay is before contributions, and moves by the change in them.
            declared[place] = (1 + kept - before) * before / kept
        if frozen:
            held = self.public | (np.array(ledger.lines) == INDEXED)
            declared[held] = value("numeraire_level") / value("transfer_index")
        income = point[self._model.at("income", types)] * self._unit
        taxes = {}
        for tax, places in self._taxes.items():
            rates = np.bincount(
                self._taxed[tax], point[places] + point[self._drifts[tax]], len(types)
            )
            taxes[tax] = rates * value("tax_scale", tax) * income
        taxes["lump_sum"] = np.array([value("lump_sum", f) for f in types]) * self._unit
        prices = point[self._prices] * self._on_purchases.wedges(point)
        return Settlement(
            received=received,
            usual=usual,
            floor=floor,
            declared=declared,
            employment=employment,
            in_work=in_work(self._model, point, ledger.lines),
            taxes=taxes,
            flat=self._flat,
            extra=extra,
            prices=point[self._model.at("basket_price", types)],
            relative_prices=self._books.baskets.relative_cost(prices),
            law=law.lawful() if law else None,
        )


class _Cells:
    """Reads a table by family type and line out of a vector, with zero where it has no cell."""

    def __init__(
        self, places: Mapping[tuple[str, str], int], types: tuple[str, ...], lines: tuple[str, ...]
    ) -> None:
        self._places = np.array([[places.get((f, line), -1) for line in lines] for f in types])

    def of(self, values: Vector) -> Vector:
        return np.where(self._places >= 0, values[self._places], 0.0)


class _PurchaseTaxes:
    """The taxes that families pay at the till, by family type and product."""

    def __init__(self, model: Model, types: tuple[str, ...], products: list[str]) -> None:
        cells = {(f, c): n for n, (f, c) in enumerate((f, c) for f in types for c in products)}
        levies = [k for k in model.places["tax_rate"] if k[1] == "purchases"]
        levies = [k for k in levies if (k[3], k[2]) in cells]
        self._cells = np.array([cells[k[3], k[2]] for k in levies], int)
        self._rates = model.at("tax_rate", levies)
        self._scales = model.at("tax_scale", [k[0] for k in levies])
        self._shape = len(types), len(products)
        self._base = self._markups(model.benchmark)

    def _markups(self, point: Vector) -> np.ndarray:
        rates = point[self._rates] * point[self._scales]
        return 1.0 + np.bincount(self._cells, rates, np.prod(self._shape)).reshape(self._shape)

    def wedges(self, point: Vector) -> Vector:
        return self._markups(point) / self._base
