"""A probability or a CDS spread by quarter, from one number or from a dated file."""

import re
from pathlib import Path

import pandas as pd

from dsge.series import between, open_series, quarterly
from dsge.series.dates import parse_period
from dsge.switching.paths import Listener
from ingest import InputError, ReadOptions

USUAL_QUARTERS = 8


def read_risk(
    text: str,
    sample: pd.Index,
    first: str | None,
    column: str | None,
    options: ReadOptions,
    note: Listener,
) -> pd.Series:
    """The value in each quarter from `first` on. Months and days are averaged into quarters.

    A single number starts by default in the sample's last two years, as in the note.
    """
    if not isinstance(sample, pd.PeriodIndex):
        raise InputError("The data need a column of quarters, such as 2004Q1.")
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return _from_file(text, first, column, options, note)
    if re.fullmatch(r"[1-9]\d?[.,]\d{3}", text):
        raise InputError(f'"{text}" is ambiguous. Write it with no mark between the thousands.')
    if column is not None:
        raise InputError(f"--column chooses a series in a file, and {text} is a number.")
    start = sample[-USUAL_QUARTERS:][0] if first is None else parse_period(first, "--from")
    return pd.Series([value], pd.PeriodIndex([start.asfreq("Q", "start")]))


def _from_file(
    text: str, first: str | None, column: str | None, options: ReadOptions, note: Listener
) -> pd.Series:
    if not Path(text).exists():
        raise InputError(f'"{text}" is neither a plain number, such as 0.05 or 250, nor a file.')
    series = open_series(text, options).series(column)
    series = quarterly(between(series, first), "mean")
    if len(gaps := series.values.index[series.values.isna()]):
        raise series.error(f"no value for the whole of {gaps[0]}. Add it, or start later (--from).")
    for step in series.steps:
        note(step)
    return series.values
