"""Prepared surveys in the content cache."""

import io
import json
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa

from ingest import cache
from notes import from_data, to_data
from pnad.survey import Survey


def cached_survey(make: Callable[[], Survey], *inputs: object) -> Survey:
    """What `make` returns, stored under all that it depends on. A `Path` stands for its content."""
    key = cache.key("survey", cache.fingerprint("pnad", "ingest", "notes"), pa.__version__, *inputs)
    return _unpack(cache.cached_buffer(key, lambda: _pack(make())))


def _pack(survey: Survey) -> bytes:
    """Arrow's stream of the other columns, then the floats, column by column."""
    persons = survey.persons
    floats = [name for name, kind in persons.dtypes.items() if kind == np.float64]
    about = {name: to_data(value) for name, value in vars(survey).items() if name != "persons"}
    table, stream = pa.Table.from_pandas(persons.drop(columns=floats)), io.BytesIO()
    described = json.dumps([about, list(persons.columns), floats])
    schema = table.schema.with_metadata(table.schema.metadata | {b"survey": described})
    with pa.ipc.new_stream(stream, schema) as writer:
        writer.write_table(table)
    stream.write(bytes(-stream.tell() % 8))
    for name in floats:
        stream.write(persons[name].to_numpy().tobytes())
    return stream.getvalue()


def _unpack(stored: np.ndarray) -> Survey:
    """The floats are most of it, and stay where they were read."""
    table = pa.ipc.open_stream(pa.py_buffer(stored)).read_all()
    about, order, floats = json.loads(table.schema.metadata[b"survey"])
    others = table.to_pandas(use_threads=False, split_blocks=True)
    size = 8 * len(floats) * len(others)
    values = stored[len(stored) - size :].view(np.float64).reshape(len(floats), len(others))
    columns = dict(zip(floats, values, strict=True))
    # Arrow's columns are read-only.
    columns |= {name: column.array.copy() for name, column in others.items()}
    persons = pd.DataFrame({name: columns[name] for name in order}, others.index, copy=False)
    return Survey(persons, **about | {"notes": tuple(from_data(about["notes"]))})
