"""Read a scenario: find its file, follow `extends`, apply `--set`, and check the result."""

import copy
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from aliquota.scenario.calendars import with_vat_calendars
from aliquota.scenario.messages import Location, explain, name_of
from aliquota.scenario.schema import FORMAT, Scenario
from aliquota.scenario.section import as_list
from aliquota.scenario.shipped import shipped_files, shipped_mappings
from aliquota.scenario.source import UNSAVED, Source, as_toml
from ingest import InputError, check_version, fold, read_toml, suggest

PATH_KEYS = ("tables", "aggregate", "sam", "survey", "layout")
OPERATIONS = {"set", "add", "scale", "revenue", "add_revenue", "keep"}
TERMS = {"fraction", "exempt", "own_rate"}  # of a treatment, which also has just one
Table = dict[str, Any]


@dataclass(frozen=True)
class Origins:
    """Which file or option each key came from, and under what name, for error messages."""

    label: str
    found: dict[Location, tuple[str, Location]]

    def place(self, location: Location) -> str:
        """Such as `reform.toml: [[tax]] 2`."""
        for length in range(len(location), 0, -1):
            if location[:length] in self.found:
                label, start = self.found[location[:length]]
                return f"{label}: {name_of((*start, *location[length:]))}"
        return f"{self.label}: {name_of(location)}"

    @contextmanager
    def at(self, *location: str | int) -> Iterator[None]:
        """Put the place in front of an error that says what is wrong with it."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.place(location)} {error}") from None


@dataclass(frozen=True)
class LoadedScenario:
    name: str
    settings: Scenario
    files: tuple[Path, ...]  # those that it extends, then its own
    origins: Origins

    def with_closure(self, **changes: Any) -> "LoadedScenario":
        """The same scenario with other values for some keys of [closure]."""
        closure = self.settings.closure.model_copy(update=changes)
        return replace(self, settings=self.settings.model_copy(update={"closure": closure}))


def load_scenario(source: Source, overrides: Mapping[str, Any] | None = None) -> LoadedScenario:
    """`source` is a shipped name, a path or a file's keys. `overrides` has dotted keys."""
    given = {"format": FORMAT} | as_toml(source) if isinstance(source, Mapping) else None
    path = UNSAVED if given else _find(str(source), Path(), "")
    origins = Origins(path.name if given or str(source) in shipped_files() else str(source), {})
    files = _ancestry(path, given)
    table: Table = {}
    for file, own in files.items():
        _merge(table, own, (), origins.label if file == path else file.name, origins)
    if given:
        del files[path]
    for key, value in (overrides or {}).items():
        _override(table, key, copy.deepcopy(value), origins)
    try:
        settings = Scenario.model_validate(table)
    except ValidationError as error:
        raise InputError(explain(error, Scenario, origins.place)) from None
    return LoadedScenario(path.stem, with_vat_calendars(settings), tuple(files), origins)


def parse_overrides(assignments: Iterable[str]) -> dict[str, Any]:
    """The `KEY=VALUE` of each `--set`. A value that is not TOML is text."""
    overrides = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f'--set "{assignment}" is not KEY=VALUE. Write shock.scale=0.5, say.')
        overrides[key.strip()] = parse_value(text)
    return overrides


def parse_value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        try:
            return float(text)  # TOML has no `.5`
        except ValueError:
            return text.strip()


def _find(source: str, folder: Path, asked_by: str) -> Path:
    shipped = shipped_files()
    if source in shipped:
        return shipped[source]
    if (folder / source).is_file():
        return folder / source
    advice = "Check the path." if Path(source).suffix else suggest(source, shipped)
    raise InputError(f'{asked_by}"{source}" is neither a file nor a shipped scenario. {advice}')


def _ancestry(path: Path, given: Table | None = None) -> dict[Path, Table]:
    """The tables of a file and of those that it extends, the furthest first."""
    files: dict[Path, Table] = {}
    while True:
        table = files[path] = given if given and not files else read_toml(path)
        check_version(table.get("format", FORMAT), FORMAT, path)
        _anchor_paths(table, path.parent)
        parent = table.pop("extends", None)
        if parent is None:
            return dict(reversed(files.items()))
        if not isinstance(parent, str):
            raise InputError(f'{path}: `extends` must be one name in quotes, like "pis-cofins".')
        child, path = path, _find(parent, path.parent, f"{path}: extends ")
        if any(seen != UNSAVED and path.samefile(seen) for seen in files):
            raise InputError(
                f'{child}: extends "{parent}", which leads back to itself. Remove one `extends`.'
            )


def _anchor_paths(table: Table, folder: Path) -> None:
    """A path in a file is relative to that file."""

    def anchor(section: Any, key: str) -> None:
        if isinstance(section, dict) and isinstance(section.get(key), str):
            path = folder / Path(section[key]).expanduser()
            if key != "survey" or path.exists() or not _is_download(section[key]):
                section[key] = str(path)

    for key in PATH_KEYS:
        anchor(table.get("data"), key)
    if (
        isinstance(data := table.get("data"), dict)
        and str(data.get("columns")) not in shipped_mappings()
    ):
        anchor(data, "columns")
    if isinstance(dynamics := table.get("dynamics"), dict):
        anchor(dynamics, "names")
        if str(dynamics.get("model")).lower().endswith(".mod"):  # else a shipped name
            anchor(dynamics, "model")
        if dynamics.get("posterior") not in ("shipped", "none"):
            anchor(dynamics, "posterior")


def _is_download(name: str) -> bool:
    from pnad.download.releases import is_name  # the surveys are slow to import

    return is_name(name)


def _is_entries(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _is_schedule(table: Table, at: Location) -> bool:
    """Shares by calendar year are one value, so that a file can postpone its parent's."""
    return at[0] == "years" and bool(table) and all(key.isdecimal() for key in table)


def _merge(into: Table, own: Table, at: Location, label: str, origins: Origins) -> None:
    """Tables merge, lists of tables add up, and anything else replaces."""
    if not at:  # a file's own words describe that file alone
        for table in (into, into.get("pt", {})):
            for key in ("title", "description") if isinstance(table, dict) else ():
                table.pop(key, None)
    for key, value in own.items():
        here = (*at, key)
        origins.found[here] = (label, here)
        if isinstance(value, dict):
            if not isinstance(into.get(key), dict) or _is_schedule(value, here):
                into[key] = {}
            _merge(into[key], value, here, label, origins)
        elif _is_entries(value):
            earlier = into.get(key, [])
            into[key] = [*(earlier if isinstance(earlier, list) else [earlier]), *value]
            for number in range(len(value)):
                place = len(into[key]) - len(value) + number
                origins.found[(*here, place)] = (label, (*here, number))
        else:
            into[key] = value


def _override(table: Table, key: str, value: Any, origins: Origins) -> None:
    """Set a dotted key. A name or a number from 1 picks an entry; the next number adds one."""
    parts = key.split(".")
    node: Any = table
    location: Location = ()
    for part, following in zip(parts, [*parts[1:], None], strict=True):
        step = _step(node, part, key)
        location = (*location, step)
        if following is None:
            for rivals in OPERATIONS, TERMS:
                if isinstance(location[-2:][0], int) and step in rivals and value is not False:
                    for replaced in rivals:
                        node.pop(replaced, None)
            node[step] = value
        else:
            if isinstance(node, dict) and step not in node:
                numbered_keys = step in ("shares", "products") or parts[0] == "years"
                numbered_keys |= parts[0] == "law" and parts[1] != "benefit"  # irpf.rates.5
                node[step] = [] if following.isdecimal() and not numbered_keys else {}
                origins.found[location] = (f"--set {key}", location)
            node = node[step]
    for stale in [found for found in origins.found if found[: len(location)] == location]:
        del origins.found[stale]
    origins.found[location] = (f"--set {key}", location)


def _step(node: Any, part: str, key: str) -> str | int:
    if isinstance(node, dict):
        return part
    if not isinstance(node, list):
        raise InputError(f'--set {key}: "{part}" follows a value, not a table. Shorten the key.')
    if not part.isdecimal() and _is_entries(node):
        return _entry_named(node, part, key)
    if not part.isdecimal() or not 1 <= int(part) <= len(node) + 1:
        raise InputError(
            f'--set {key}: "{part}" is not the number of an entry. There are {len(node)}: '
            f"count from 1, or give {len(node) + 1} to add one."
        )
    if int(part) > len(node):
        node.append({})
    return int(part) - 1


def _entry_named(entries: list[Table], word: str, key: str) -> int:
    """The one entry that has the word as its name, part or product."""

    def names(entry: Table) -> list[str]:
        lists = (as_list(entry.get(field, [])) for field in ("name", "part", "products", "buyers"))
        return [str(name) for own in lists for name in own]

    def plain(name: str) -> str:
        return fold(name.replace("_", " ").replace("%", ""))

    found = [k for k, entry in enumerate(entries) if plain(word) in map(plain, names(entry))]
    if len(found) == 1:
        return found[0]
    if found:
        numbers = ", ".join(str(k + 1) for k in found)
        raise InputError(f'--set {key}: "{word}" names the entries {numbers}. Give one number.')
    known = dict.fromkeys(name for entry in entries for name in names(entry))
    raise InputError(
        f'--set {key}: "{word}" is not the number of an entry, nor its name. There are '
        f"{len(entries)}: count from 1, or give {len(entries) + 1} to add one. "
        + suggest(word, known)
    )
