"""Indicators from any table of incomes, with each doubtful row either refused or reported."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ingest import InputError, ReadOptions, read_table
from microsim.incomes.changes import Counting
from microsim.measures.design import Design, scores
from microsim.measures.indices import Indicators, Poverty, indicators
from notes import Note

IBGE_UNDECLARED = 999_999_999_999
LARGEST_HOUSEHOLD = 50


@dataclass(frozen=True)
class Columns:
    """Which column holds what. With `size`, a row is a family and `income` is its total."""

    income: str
    weight: str | None = None
    size: str | None = None
    stratum: str | None = None
    sampling_unit: str | None = None


@dataclass(frozen=True)
class Measurement:
    """Indicators, their standard errors if a design was given, and what became of the rows."""

    indicators: Indicators
    errors: Indicators | None
    rows: dict[str, int]
    notes: tuple[str, ...]


def measure_file(
    path: Path,
    columns: Columns,
    lines: Sequence[float],
    counting: Counting,
    codes: Sequence[float],
    options: ReadOptions,
) -> Measurement:
    """Read a table and measure it. `codes` are further values that mean undeclared."""
    table = _read(path, columns, options)
    notes = list(table.attrs.get("notes", ()))
    income = table[columns.income].to_numpy(float)
    _require(path, table, columns.income, ~np.isinf(income), "a finite income")
    weight, size = _weights_and_sizes(path, table, columns)
    undeclared = np.isnan(income) | np.isin(income, codes) | _ibge_code(income)
    negative = ~undeclared & (income < 0)
    notes += _income_notes(income, undeclared, negative, counting)

    if counting.unit == "persons":
        weight = weight * size
    if counting.undeclared == "drop":
        weight = weight * ~undeclared
    if undeclared.all() or not weight.any():
        raise InputError(
            f'{path}: there is nobody to count, as no row has a declared "{columns.income}" and a '
            "weight above zero. Check the columns given to --income and --weight."
        )
    income = np.where(undeclared, 0.0, income) / size
    found = indicators(income, weight, lines)
    if found.mean == 0:
        notes.append(Note("indicators.all_zero"))
    errors = None
    if columns.stratum or columns.sampling_unit:
        errors = _errors(_design(path, table, columns, notes), income, weight, lines)
    rows = {
        "read": len(table),
        "counted": int((weight > 0).sum()),
        "undeclared": int(undeclared.sum()),
        "negative": int(negative.sum()),
    }
    return Measurement(found, errors, rows, tuple(notes))


def _read(path: Path, columns: Columns, options: ReadOptions) -> pd.DataFrame:
    numbers = [name for name in (columns.income, columns.weight, columns.size) if name is not None]
    labels = [name for name in (columns.stratum, columns.sampling_unit) if name is not None]
    wanted = list(dict.fromkeys(numbers + labels))
    return read_table(path, wanted, options, text=[name for name in labels if name not in numbers])


def _require(path: Path, table: pd.DataFrame, column: str, good: np.ndarray, need: str) -> None:
    if not good.all():
        row = int(np.argmin(good))
        value = table[column].iloc[row]
        found = "blank" if pd.isna(value) or value == "" else f"{value:.15g}"
        raise InputError(
            f'{path}, data row {row + 1}: "{column}" is {found}, but every row needs {need} '
            f"({(~good).sum():,} of {len(good):,} lack one). Correct or remove such rows."
        )


def _weights_and_sizes(
    path: Path, table: pd.DataFrame, columns: Columns
) -> tuple[np.ndarray, np.ndarray]:
    weight = size = np.ones(len(table))
    if columns.weight is not None:
        weight = table[columns.weight].to_numpy(float)
        good = np.isfinite(weight) & (weight >= 0) & ~_ibge_code(weight)
        _require(path, table, columns.weight, good, "a weight of zero or more")
    if columns.size is not None:
        size = table[columns.size].to_numpy(float)
        _require(path, table, columns.size, np.isfinite(size) & (size > 0), "a size above zero")
    return weight, size


def _ibge_code(values: np.ndarray) -> np.ndarray:
    """IBGE's code, also once rounded by a spreadsheet or divided by a household's size."""
    with np.errstate(all="ignore"):
        size = np.clip(np.round(IBGE_UNDECLARED / values), 1, LARGEST_HOUSEHOLD)
        return np.abs(values * size / IBGE_UNDECLARED - 1) < 1e-5


def _income_notes(
    income: np.ndarray, undeclared: np.ndarray, negative: np.ndarray, counting: Counting
) -> list[str]:
    notes: list[str] = []
    if count := undeclared.sum():
        blank = np.isnan(income).sum()
        counts = {"count": count, "rows": len(income), "blank": blank, "coded": count - blank}
        is_dropped = counting.undeclared == "drop"
        fate = Note("indicators.dropped" if is_dropped else "indicators.zeroed")
        notes.append(Note("indicators.undeclared", code=str(IBGE_UNDECLARED), fate=fate, **counts))
    if count := negative.sum():
        least = f"{income[negative].min():.15g}"
        notes.append(Note("indicators.negative", count=count, rows=len(income), least=least))
    largest = income[~undeclared].max(initial=0)
    if largest >= 1e10 or (largest >= 99_999 and set(f"{largest:.0f}") == {"9"}):
        notes.append(Note("indicators.like_a_code", largest=f"{largest:.15g}"))
    return notes


def _design(path: Path, table: pd.DataFrame, columns: Columns, notes: list[str]) -> Design:
    labels = []
    for name, need in ((columns.stratum, "a stratum"), (columns.sampling_unit, "a sampling unit")):
        if name is not None:
            _require(
                path, table, name, (table[name].notna() & (table[name] != "")).to_numpy(), need
            )
        labels.append(None if name is None else table[name])
    design = Design.of(len(table), *labels)
    if len(design.stratum) < 2:
        raise InputError(
            f"{path} has one sampling unit, and standard errors need at least two. "
            "Check --sampling-unit, or leave it and --stratum out."
        )
    if design.lonely_units:
        notes.append(Note("indicators.lonely_units", count=design.lonely_units))
    return design


def _errors(
    design: Design, income: np.ndarray, weight: np.ndarray, lines: Sequence[float]
) -> Indicators:
    errors = design.errors(scores(income, weight, lines), np.arange(len(income))).tolist()
    poverty = (Poverty(line, *errors[3 * i : 3 * i + 3]) for i, line in enumerate(lines, start=1))
    return Indicators(np.nan, errors[0], errors[1], errors[2], tuple(poverty))
