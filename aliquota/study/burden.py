"""What each family bears of each tax in the first round: new rates on base-year flows."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from aliquota.study.books import A_YEAR_IN_MILLIONS, Books
from cge.economy.economy import Levy
from cge.measures.bearers import bearers
from cge.model.model import Model, Places, Vector
from cge.solver.system import Equilibrium
from microsim.incomes.ledger import AT_BASE, among_payers


@lru_cache(maxsize=2)
def _levies_of(model: Model) -> tuple[pd.DataFrame, Places, Places]:
    """Each levy with its base-year flow, and where its rate and its tax's scale are."""
    keys, bases = list(model.places["tax_rate"]), model.economy.tax_bases
    frame = pd.DataFrame(keys, columns=list(Levy._fields))
    frame["flow"] = [bases[base][item, payer] for _, base, item, payer in keys]
    return frame, model.at("tax_rate"), model.at("tax_scale", (key[0] for key in keys))


def levied(equilibrium: Equilibrium) -> Vector:
    """The rate of each of the model's levies, with any scaling by the closure."""
    _, rates, scales = _levies_of(equilibrium.model)
    return equilibrium.point[rates] * equilibrium.point[scales]


def levies(equilibrium: Equilibrium) -> pd.DataFrame:
    """Each levy with its base-year `flow`, and the revenue from it `before` and `after`."""
    frame, rates, _ = _levies_of(equilibrium.model)
    flow, base = frame["flow"].to_numpy(), equilibrium.model.benchmark
    return frame.assign(before=flow * base[rates], after=flow * levied(equilibrium))


def traced(equilibrium: Equilibrium) -> pd.DataFrame:
    """Where each tax ends up: `cge.measures.bearers`, with a column for each time and tax."""
    economy, frame = equilibrium.model.economy, levies(equilibrium)
    taxes = pd.get_dummies(frame["tax"])[frame["tax"].unique()]
    taxes = taxes.drop(columns=list(economy.private_levies), errors="ignore")
    amounts = {time: taxes.mul(frame[time], axis=0) for time in ("before", "after")}
    keys = [Levy(*key) for key in equilibrium.model.places["tax_rate"]]
    return bearers(economy, keys, pd.concat(amounts, axis=1))


class Burden:
    """Spreads what family types bear over their families, in R$ a month."""

    def __init__(self, books: Books, borne: pd.DataFrame, flat: Mapping[str, float]) -> None:
        self._books, self._ledger, self._flat = books, books.ledger, flat
        self._types = list(books.ledger.families.types)
        self._columns = {column: place for place, column in enumerate(borne.columns.tolist())}
        self._purchases = self._cells(borne, "purchases", books.products)
        self._incomes = self._cells(borne, "income", list(books.lines))
        self._direct = self._cells(borne, "direct", [""])[..., 0]
        baskets = books.baskets
        self._spent = np.zeros(self._purchases.shape[1:])
        np.add.at(self._spent, baskets.type, baskets.shares * baskets.total[:, None])

    def _cells(self, borne: pd.DataFrame, how: str, through: list[str]) -> np.ndarray:
        """By column, family type, and product or line."""
        rows = [(how, name, family) for family in self._types for name in through]
        cells = borne.reindex(rows, fill_value=0.0).to_numpy().T / A_YEAR_IN_MILLIONS
        return cells.reshape(-1, len(self._types), len(through))

    def of(self, time: str, tax: str) -> Vector:
        """What each family bears of a tax, "before" or "after" the reform."""
        on_spending, on_lines, direct = self._parts(time, tax)
        return on_spending * self._ledger.spending + self._ledger.full @ on_lines + direct

    def on_survey_income(self) -> Vector:
        """What the whole reform's taxes take from each family's survey income."""
        ledger = self._ledger
        income = ledger.families.income * ledger.families.size
        of_gross = np.divide(income, ledger.gross, out=0 * income, where=ledger.gross > 0)
        taken = np.zeros(len(income))
        for time, tax in self._columns:
            on_spending, on_lines, direct = self._parts(time, tax)
            borne = on_spending * income + ledger.survey @ on_lines + direct * of_gross
            taken += borne if time == "after" else -borne
        return taken

    def _parts(self, time: str, tax: str) -> tuple[Vector, Vector, Vector]:
        """A rate on each family's spending, a rate on each column of the ledger, and an amount."""
        ledger, column = self._ledger, self._columns[time, tax]
        on_spending = self._books.baskets.cost(_over(self._purchases[column], self._spent))
        on_lines = _over(self._incomes[column], ledger.totals @ AT_BASE)
        due, kind = self._direct[column], ledger.families.type
        direct = np.zeros(len(kind))
        if due.any():
            paid = ledger.taxes.get(tax, direct)
            scale = _over(due, ledger.by_type(paid))
            direct = paid * among_payers(scale, self._flat.get(tax))[kind]
            rest = (due - ledger.by_type(direct)) / ledger.by_type(ledger.gross)
            direct = direct + rest[kind] * ledger.gross
        return on_spending, ledger.columns(on_lines), direct


def _over(amounts: np.ndarray, bases: np.ndarray) -> np.ndarray:
    return np.divide(amounts, bases, out=np.zeros(amounts.shape), where=bases != 0)
