"""Weights that bring a drawn population's totals to POF's, which removes most of its noise."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve

from pnad.classify import Position, schooling_band
from pnad.parameters import Parameters
from pnad.rules import DEFAULT_RULES
from pnad.survey import STATE_OF_CODE

BANDS = np.r_[0.05, np.arange(1, 10) / 10, 0.95, 0.99]  # ranks by income per head
PAY_BANDS = (900, 1000, 1250, 1500, 2000, 2500, 3000, 4000, 5000, 7500, 15000)  # R$ in 2018
AGE_BANDS = (7, 16, 25, 40, 55, 65)
SECTOR_GROUPS = (5, 35, 45, 49, 55, 58, 69, 84, 85, 90)  # the CNAE division that starts each
POOR = 4  # the bands that make up the poorest 30%
REACH = 0.7  # no weight moves by more than this fraction, before all are scaled to the population
FAMILIES_PER_MARGIN = 2  # with this many, half of a gap is closed; with far more, all of it
TOLERANCE = 1e-12  # later draws rest on the weights, and would differ with any slack in them


def _sources(answers: pd.DataFrame) -> dict[str, pd.Series]:
    position = answers["position"]
    own_account = answers["own_account"].where(
        position <= Position.EMPLOYER, answers["work_income"]
    )
    work = answers["work_income"] - own_account
    registered = position.isin([Position.FORMAL, Position.PUBLIC])
    employer = position == Position.EMPLOYER
    return {
        "registered": work * registered,
        "employers": work * employer,
        "informal": work * (position == Position.INFORMAL),
        "own_account": own_account,
        "inss": answers["public_pension"] - answers["civil_service_pension"],
        **{name: answers[name] for name in ("civil_service_pension", "bolsa_familia", "bpc")},
        "other_aid": answers["transfers"] - answers["bolsa_familia"] - answers["bpc"],
        "property": answers["rent"] + answers["interest"] + answers["private_pension"],
        "donations": answers["donations"],
    }


def family_incomes(answers: pd.DataFrame) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Each family's size, and its income from each source."""
    family = answers["family"].to_numpy()
    return np.bincount(family), {n: np.bincount(family, v) for n, v in _sources(answers).items()}


def margins(answers: pd.DataFrame, limits: np.ndarray) -> sparse.csr_array:
    """What each family (a column) adds to each total (a row). `limits` ends the `BANDS`, in R$."""
    size, sources = family_incomes(answers)
    income = np.sum(list(sources.values()), axis=0)
    band = np.searchsorted(limits, income / size)
    family, families = answers["family"].to_numpy(), np.arange(len(size))
    state = np.searchsorted(list(STATE_OF_CODE), answers["state"][answers["head"]])
    rural = answers["rural"][answers["head"]].to_numpy(np.intp)
    schooling = schooling_band(answers["schooling"], DEFAULT_RULES)
    sector = np.digitize(answers["sector"], SECTOR_GROUPS)
    position, pay = answers["position"].to_numpy(), answers["monthly_pay"].to_numpy()

    def blocks() -> Iterator[tuple[np.ndarray, int, np.ndarray, np.ndarray]]:
        for amount in (size, np.ones(len(size)), *sources.values()):
            yield band, len(BANDS) + 1, families, amount
        for amount in (size, income, size * (band < POOR)):
            yield state, len(STATE_OF_CODE), families, amount
            yield rural, 2, families, amount
        for kind in (Position.FORMAL, Position.PUBLIC):
            yield np.digitize(pay, PAY_BANDS), len(PAY_BANDS) + 1, family, position == kind
        working, work = position <= Position.UNPAID, answers["work_income"].to_numpy()
        for trait, kinds in ((schooling, 3), (sector, len(SECTOR_GROUPS) + 1)):
            for amount in (working, work * working):
                yield position * kinds + trait, (Position.UNPAID + 1) * kinds, family, amount
        yield np.digitize(answers["age"], AGE_BANDS), len(AGE_BANDS) + 1, family, family >= 0

    parts = []
    for cell, cells, column, amount in blocks():
        some = amount > 0
        entries = amount[some].astype(float), (cell[some], column[some])
        parts.append(sparse.csr_array(entries, shape=(cells, len(size))))
    return sparse.vstack(parts, format="csr")


def calibrated_weights(answers: pd.DataFrame, model: Parameters) -> np.ndarray:
    """Each person's weight, by bounded calibration (Deville and Särndal) with a ridge penalty.

    A family's weight is multiplied by 1 + REACH·tanh(x·λ), where λ minimises a convex dual.
    """
    x = margins(answers, model["band_limits"])
    weight = answers["weight"].to_numpy()[answers["head"]]
    share = weight / weight.sum()
    spread = np.sqrt(x.power(2) @ share)
    scale = np.divide(1, spread, out=np.zeros(len(spread)), where=spread > 0)
    x = sparse.diags_array(scale) @ x
    gap = x @ share - scale * model["margins"] / weight.sum()
    ridge = REACH * FAMILIES_PER_MARGIN * len(gap) / len(weight)

    def dual(multipliers: np.ndarray) -> tuple[float, np.ndarray]:
        push = multipliers @ x
        size = np.abs(push)
        log_cosh = size + np.log1p(np.exp(-2 * size)) - np.log(2)
        value = REACH * share @ log_cosh + (gap + ridge / 2 * multipliers) @ multipliers
        return value, x @ (REACH * share * np.tanh(push)) + gap + ridge * multipliers

    options = {"ftol": 0, "gtol": 1e-4}
    from scipy.optimize import minimize  # slow to import

    found = minimize(dual, np.zeros(len(gap)), jac=True, method="L-BFGS-B", options=options).x
    # That is near, but where depends on a machine's rounding. Newton's method goes the whole way.
    (value, slope), before = dual(found), 0.0
    while (error := np.abs(slope).max()) > TOLERANCE:
        if error > before / 2:  # a Hessian serves for as long as it halves the error
            bends = sparse.diags_array(REACH * share * (1 - np.tanh(found @ x) ** 2))
            factors = cho_factor((x @ bends @ x.T).toarray() + ridge * np.eye(len(gap)))
        step = cho_solve(factors, slope)
        while (trial := dual(found - step))[0] > value + 1e-13:
            step /= 2
        found, (value, slope), before = found - step, trial, error
    weight = (weight * (1 + REACH * np.tanh(found @ x)))[answers["family"]]
    return weight * model["population"] / weight.sum()
