"""The observed series: a table with one row a period and one column for each of `varobs`."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import loadmat

import ingest
from dsge.estimation.settings import Settings, read_settings
from dsge.model.model import Model
from dsge.series.dates import parse_periods
from dsge.series.row_dates import read_dated
from ingest import AUTO, InputError, ReadOptions
from ingest.layout import name_key
from notes import Note

SUFFIXES = ("", ".csv", ".xlsx", ".xls", ".mat", ".m")
_ASSIGNMENT = re.compile(r"\s*(\w+)\s*=\s*\[([^\]]*)\]\s*'?\s*;?")


def data_path(model: Model) -> Path:
    """The file that the model's `estimation` command names, from the model's folder."""
    name = read_settings(model).datafile
    if name is None:
        raise InputError(f"{model.path} names no datafile. Give the observed series with --data.")
    for suffix in SUFFIXES:
        if (path := model.path.parent / (name + suffix)).is_file():
            return path
    raise InputError(
        f'{model.path} names the datafile "{name}", which is not in {model.path.parent}. '
        "Put it there, or give it with --data."
    )


def read_observations(
    model: Model, path: str | Path | None = None, options: ReadOptions = AUTO
) -> pd.DataFrame:
    """The model's observables, indexed by period. `attrs["notes"]` tells what was done to them."""
    refuse_regimes(model)
    names = observables(model)
    if path is None:
        path = data_path(model)
        options = replace(options, sheet=options.sheet or read_settings(model).sheet)
    path = Path(path)
    if path.suffix.lower() in (".mat", ".m"):
        table = _read_matlab(path, names)
    else:
        table = _read_table(path, names, options)
    table.attrs["source"] = str(path)
    return table


def refuse_regimes(model: Model) -> None:
    if model.regimes is not None:
        raise InputError(
            f"{model.path} has Markov regimes, and such a model cannot be estimated. "
            "`aliquota dsge regimes` gives its likelihood at given parameters."
        )


def observables(model: Model) -> tuple[str, ...]:
    if not model.observables:
        raise InputError(f"{model.path} has no `varobs`. List the observed variables there.")
    return model.observables


def _read_table(path: Path, names: Sequence[str], options: ReadOptions) -> pd.DataFrame:
    keys = [name_key(name) for name in names]
    alike = [name for name, key in zip(names, keys, strict=True) if keys.count(key) > 1]
    if alike and (absent := set(alike) - set(ingest.column_names(path, options))):
        raise InputError(f'{path} has no column "{min(absent)}", spelled exactly so. Add it.')
    table, dates = read_dated(path, names, options)
    notes = table.attrs["notes"]
    if dates is None:
        table.index = pd.RangeIndex(1, len(table) + 1)
    else:
        periods, remarks = parse_periods(
            dates, lambda row: f"{path}, data row {row + 1}", options.day_first
        )
        first = periods.asfreq("M", "start")
        table, more = _on_calendar(table, (12 * first.year + first.month - 1).to_numpy(), path)
        notes += (*(f"{path}: {remark}" for remark in remarks), *more)
    table.attrs["notes"] = notes
    return table


def _on_calendar(
    table: pd.DataFrame, months: np.ndarray, path: Path
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Put the rows in time order, with an empty row for each period that the file skips."""
    repeated = np.flatnonzero(pd.Index(months).duplicated())
    if len(repeated):
        raise InputError(
            f"{path}: data row {repeated[0] + 1} repeats an earlier date. Keep one row a period."
        )
    step = int(np.gcd.reduce(np.diff(months))) if len(months) > 1 else 3
    calendar = np.arange(months.min(), months.max() + 1, step)
    if len(calendar) > 2 * len(months):
        raise InputError(f"{path}: the dates are not evenly spaced. Keep one row a period.")
    notes: list[str] = []
    if (np.diff(months) < 0).any():
        notes.append(Note("estimation.sorted", file=path))
    if len(calendar) > len(months):
        notes.append(Note("estimation.skipped", file=path, count=len(calendar) - len(months)))
    if step != 3:
        notes.append(Note("estimation.step", file=path, months=step))
    table = table.set_axis(months).reindex(calendar)
    table.index = pd.Index(
        f"{year}Q{month // 3 + 1}" if step == 3 else f"{year}-{month + 1:02}"
        for year, month in zip(*divmod(calendar, 12), strict=True)
    )
    return table, tuple(notes)


def _read_matlab(path: Path, names: Sequence[str]) -> pd.DataFrame:
    stored = _read_script(path) if path.suffix.lower() == ".m" else _read_mat(path)
    columns = {}
    for name in names:
        if name not in stored:
            others = [other for other in stored if not other.startswith("__")]
            raise InputError(f'{path} has no series "{name}". {ingest.suggest(name, others)}')
        values = np.squeeze(stored[name])
        if values.ndim != 1 or values.dtype.kind not in "fiu":
            raise InputError(f'{path}: "{name}" is not a vector of numbers. Save it as one.')
        columns[name] = values.astype(float)
    lengths = {len(values) for values in columns.values()}
    if len(lengths) > 1:
        raise InputError(f"{path}: the series differ in length. Pad the short ones with NaN.")
    return pd.DataFrame(columns, index=pd.RangeIndex(1, lengths.pop() + 1))


def _read_mat(path: Path) -> dict[str, np.ndarray]:
    content = io.BytesIO(ingest.read_bytes(path))
    try:
        return loadmat(content)
    except Exception as error:  # SciPy has many errors for a damaged or newer file
        raise InputError(f"{path} cannot be read ({error}). Save it with -v7, or as CSV.") from None


def _read_script(path: Path) -> dict[str, np.ndarray]:
    """A MATLAB script that only assigns vectors of numbers. It is never run."""
    text = re.sub(r"(%|\.\.\.).*", "", ingest.read_text(path)).rstrip()
    stored, position = {}, 0
    while position < len(text):
        found = _ASSIGNMENT.match(text, position)
        line = text.count("\n", 0, len(text) - len(text[position:].lstrip())) + 1
        try:
            if found is None:
                raise ValueError
            rows = [row.replace(",", " ").split() for row in re.split(r"[;\n]", found[2])]
            stored[found[1]] = np.array([row for row in rows if row], dtype=float)
        except ValueError:
            raise InputError(
                f"{path}, line {line}: only `name = [numbers];` can be read from a MATLAB script. "
                "Save the series as CSV or .mat."
            ) from None
        position = found.end()
    return stored


def estimation_sample(model: Model, table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The periods that `first_obs` and `nobs` choose, less their means under `prefilter`."""
    source = table.attrs.get("source", "The data")
    for name in observables(model):
        if name not in table:
            hint = ingest.suggest(name, map(str, table.columns))
            raise InputError(f'{source} has no column "{name}". {hint}')
    first = settings.first_obs - 1
    last = first + settings.nobs if settings.nobs else len(table)
    if last > len(table) or first + settings.presample >= last:
        raise InputError(
            f"{source} has {len(table)} periods, too few for first_obs={settings.first_obs}, "
            f"nobs={settings.nobs or 'all'} and presample={settings.presample} in {model.path}."
        )
    sample = table.iloc[first:last][list(model.observables)].astype(float)
    for name, values in sample.items():
        if np.isinf(values).any():
            raise InputError(f'{source}: "{name}" has an infinite value. Correct it, or use NaN.')
        if values.iloc[settings.presample :].isna().all():
            raise InputError(f'{source}: "{name}" has no values in the sample. Fill it in.')
        if settings.take_logs and (values <= 0).any():
            raise InputError(
                f'{source}: "{name}" is not always positive, and loglinear takes its logarithm. '
                "If the data are logarithms already, add the option logdata."
            )
    if settings.take_logs:
        sample = np.log(sample)
    return sample - sample.mean() if settings.prefilter else sample
