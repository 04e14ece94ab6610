"""The marginal cost of public funds of the taxes that a reform moves."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from aliquota.results.table import rows_of
from aliquota.study.funds import costs_of_funds
from aliquota.study.study import Study


def funds_rows(study: Study, simulation: str) -> Iterator[pd.DataFrame]:
    """The paper's rules and a user's swaps need not leave room for a lump sum to hand back."""
    if simulation != "simu1" or study.horizon == "paper" or study.settings.closure.swap:
        return
    moved = set(study.moved_taxes)
    if moved and len(costs := costs_of_funds(study, moved)):
        rows = [("funds", name, tax) for name in costs for tax in costs.index]
        yield rows_of(rows, simulation, np.nan, costs.replace(np.inf, np.nan).to_numpy().T.ravel())
