"""The quarterly data that a switching model is filtered on."""

from pathlib import Path

import numpy as np
import pandas as pd

from dsge.model.model import Model
from dsge.series.dates import parse_periods
from dsge.series.row_dates import read_dated
from dsge.switching.paths import Listener, silent
from ingest import AUTO, InputError, ReadOptions, column_names, fold
from ingest.errors import listed
from notes import Note


def read_observations(
    model: Model, path: Path | None = None, options: ReadOptions = AUTO, note: Listener = silent
) -> pd.DataFrame:
    """The model's `varobs` columns, indexed by the file's quarters or else from 1.

    The default file is NAME_observables.csv, beside the model.
    """
    if not model.observables:
        raise InputError(f"{model.name} observes nothing. Name the data's columns in `varobs`.")
    if model.observation_trends:
        raise InputError(f"{model.name}: `observation_trends` is not supported. Detrend the data.")
    if path is None:
        path = model.path.with_name(f"{model.path.stem}_observables.csv")
        if not path.is_file():
            raise InputError(f"{model.name} has no {path.name} beside it. Give --data FILE.")
    header = column_names(path, options)
    spelled = {_plain(title): title for title in header}
    present = {spelled[key]: name for name in model.observables if (key := _plain(name)) in spelled}
    present = {title: name for title, name in present.items() if name not in header}
    present |= {name: name for name in model.observables if name in header}
    if not present:
        raise InputError(f"{path} has none of the columns {', '.join(model.observables)}.")
    table, dates = read_dated(path, list(present), options)
    for remark in table.attrs["notes"]:
        note(remark)
    if absent := [name for name in model.observables if name not in present.values()]:
        note(Note("regimes.unobserved", file=path.name, names=absent))
    data = table.rename(columns=present)
    if data.isna().all(axis=None) or np.isinf(data).any(axis=None):
        raise InputError(f"{path} needs finite numbers under {', '.join(present)}.")
    if dates is None:
        return data.set_axis(pd.RangeIndex(1, len(data) + 1, name="quarter"))
    return data.set_axis(_quarters(dates, path, options)).sort_index().rename_axis("quarter")


def _plain(title: str) -> str:
    return fold(title).replace(" ", "_")


def _quarters(cells: list[str], path: Path, options: ReadOptions) -> pd.PeriodIndex:
    quarters, _ = parse_periods(cells, lambda i: f"{path}, data row {i + 1}", options.day_first)
    if not quarters.freqstr.startswith("Q"):
        raise InputError(f"{path} is not quarterly. Use `aliquota dsge series --quarterly`.")
    if quarters.has_duplicates:
        raise InputError(f"{path} repeats {listed(quarters[quarters.duplicated()])}. Keep one row.")
    if len(skipped := pd.period_range(quarters.min(), quarters.max()).difference(quarters)):
        raise InputError(f"{path} skips {listed(skipped)}. Add the rows, with blank values.")
    return quarters
