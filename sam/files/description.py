"""The TOML file beside a SAM: each account's role, and all else that a square table cannot hold."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import pandas as pd
import tomli_w
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from ingest import InputError, check_version, fold, read_toml, suggest
from ingest.errors import listed
from ingest.faults import checked, refusal
from ingest.sources import PathLike
from notes import Note, recognise
from sam.files.cells import Table
from sam.matrix import Account, Kind, Role, Sam, Source, TaxBase
from sam.national_totals import COMPONENTS

VERSION = 1

_SPELLINGS = {"labor": "labour", "household": "family", "enterprise": "firm", "savings": "saving"}


def _keyword(word: object) -> object:
    if not isinstance(word, str):
        return word
    return _SPELLINGS.get(fold(word), re.sub("[ -]", "_", fold(word)))


def _role_alone(entry: object) -> object:
    return {"role": entry} if isinstance(entry, str) else entry


def _component(name: str) -> str:
    if name not in COMPONENTS:
        raise ValueError(f"is no component of GDP. {suggest(name, COMPONENTS)}")
    return name


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class _Account(_Section):
    role: Annotated[Role, BeforeValidator(_keyword)]
    label: str = ""
    code: str = ""
    groups: tuple[str, ...] = ()
    base: Annotated[TaxBase | None, BeforeValidator(_keyword)] = None
    applies_to: tuple[str, ...] = ()
    check: str = ""  # why a drafted role is in doubt; the user deletes it once sure


class _Source(_Section):
    name: str
    kind: Kind
    source: str


class _Matrix(_Section):
    columns: list[str]
    rows: dict[str, list[float]]


class Description(_Section):
    """The content of the file."""

    format: int = VERSION
    name: str = ""
    year: int | None = None
    projected_from: int | None = None
    unit: str = ""
    synthetic: bool = False
    notes: tuple[str, ...] = ()
    totals: dict[Annotated[str, AfterValidator(_component)], float] = {}  # balancing keeps them
    accounts: dict[str, Annotated[_Account, BeforeValidator(_role_alone)]]
    unemployed: dict[str, float] = {}
    jobs: _Matrix | None = None
    purchase_taxes: dict[str, _Matrix] = {}
    sources: tuple[_Source, ...] = ()


def description_path(path: PathLike) -> Path:
    """Where the description of the SAM in this file is kept."""
    file = Path(path)
    return file.parent / f"{Path(file.name.removesuffix('.gz')).stem}.toml"


def read_description(file: Path) -> Description:
    """The description in a file, with all of its faults reported together."""
    content = read_toml(file)
    if "accounts" not in content:
        raise InputError(
            f"{file} has no [accounts] section, so it does not describe the SAM of the same name. "
            "Rename one of the two files; `aliquota sam roles` drafts the roles."
        )
    check_version(content.get("format", VERSION), VERSION, file)
    return checked(Description, content, f"{file} is not a usable description of a SAM")


class _Names:
    """Finds the SAM's account for each name in its description, and gathers the faults."""

    def __init__(self, table: Table) -> None:
        self._names = table.cells.index
        self._known = {fold(short): name for name, short in table.short_names.items()}
        self._known |= {fold(name): name for name in self._names}
        self.faults: list[str] = []

    def __call__(self, name: str, section: str) -> str:
        if name in self._names:
            return name
        if fold(name) not in self._known:
            self.faults.append(
                f'[{section}] names "{name}", which the SAM lacks. {suggest(name, self._names)} '
                "If the account is gone, delete its line."
            )
        return self._known.get(fold(name), name)

    def frame(self, matrix: _Matrix, section: str) -> pd.DataFrame:
        rows = [self(name, section) for name in matrix.rows]
        columns = [self(name, section) for name in matrix.columns]
        self.faults += [
            f'[{section}] has {len(row)} numbers for "{name}" but {len(columns)} columns. '
            "Give one number for each column."
            for name, row in matrix.rows.items()
            if len(row) != len(columns)
        ]
        if self.faults:
            return pd.DataFrame()
        return pd.DataFrame(list(matrix.rows.values()), rows, columns, dtype=float)


def _accounts(table: Table, description: Description, find: _Names) -> dict[str, Account]:
    accounts = {}
    for written, entry in description.accounts.items():
        name = find(written, "accounts")
        if name in accounts:
            find.faults.append(f'[accounts] has "{name}" twice. Delete one.')
        if entry.role != "tax" and (entry.base or entry.applies_to):
            find.faults.append(f'"{name}" is not a tax, so delete its base and applies_to.')
        payers = tuple(find(labour, "accounts") for labour in entry.applies_to)
        label = entry.label or table.labels.get(name, "")
        code = entry.code or table.short_names.get(name, "")
        accounts[name] = Account(entry.role, label, code, entry.groups, entry.base, payers)
    if absent := [name for name in table.cells.index if name not in accounts]:
        find.faults.append(
            f"It gives no role to {listed(absent, 12)}. Add a line for each under [accounts], "
            f'such as {quoted(absent[0])} = "commodity".'
        )
    return {name: accounts[name] for name in table.cells.index if name in accounts}


def described(table: Table, description: Description, file: Path) -> Sam:
    """The SAM that these cells and this description make."""
    find = _Names(table)
    doubts = [
        Note("files.unconfirmed", role=entry.role, name=name, reason=recognise(entry.check))
        for name, entry in description.accounts.items()
        if entry.check
    ]
    sam = Sam(
        flows=table.flows,
        accounts=_accounts(table, description, find),
        name=description.name,
        year=description.year,
        projected_from=description.projected_from,
        unit=description.unit or table.unit,
        jobs=find.frame(description.jobs, "jobs") if description.jobs else None,
        unemployed={find(name, "unemployed"): n for name, n in description.unemployed.items()},
        purchase_taxes={
            find(tax, "purchase_taxes"): find.frame(matrix, f"purchase_taxes.{tax}")
            for tax, matrix in description.purchase_taxes.items()
        },
        sources=tuple(Source(**source.model_dump()) for source in description.sources),
        synthetic=description.synthetic,
        notes=(*description.notes, *doubts, *table.notes),
    )
    if find.faults:
        raise refusal(f"{file} does not match {table.name}", find.faults)
    return sam


def quoted(value: object) -> str:
    """Text, a number or a list of them as TOML, on one line."""
    # A tab or line break is spelled by its code, so that it cannot pass for a Windows path.
    codes = {"b": "u0008", "t": "u0009", "n": "u000a", "f": "u000c", "r": "u000d"}
    text = json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    return re.sub(r"\\(.)", lambda escape: "\\" + codes.get(escape[1], escape[1]), text)


def account_line(name: str, account: Account, check: str = "") -> str:
    """An account's line under [accounts]."""
    fields = {**asdict(account), "check": check}
    settings = [f"{key} = {quoted(value)}" for key, value in fields.items() if value]
    return f"{quoted(name)} = {{ {', '.join(settings)} }}"


def _matrix_lines(section: str, frame: pd.DataFrame) -> list[str]:
    rows = zip(frame.index, frame.fillna(0.0).to_numpy(float).tolist(), strict=True)
    lines = [f"\n[{section}]", f"columns = {quoted(list(frame.columns))}", f"\n[{section}.rows]"]
    return lines + [f"{quoted(name)} = {quoted(row)}" for name, row in rows]


def description_text(sam: Sam, totals: Mapping[str, float]) -> str:
    """Everything in a SAM but its flows, as TOML."""
    facts = {"name": sam.name, "year": sam.year and int(sam.year), "unit": sam.unit}
    facts["projected_from"] = sam.projected_from and int(sam.projected_from)
    facts_and_notes = {**facts, "synthetic": bool(sam.synthetic), "notes": sam.notes}
    lines = [
        "# Describes the SAM of the same name, in which rows receive and columns pay.",
        tomli_w.dumps({"format": VERSION} | {k: v for k, v in facts_and_notes.items() if v}),
        "[accounts]",
        *(account_line(name, sam.accounts[name]) for name in sam.flows.index),
    ]
    for section, values in {"totals": totals, "unemployed": sam.unemployed}.items():
        if len(values):
            lines += [f"\n[{section}]", *(f"{quoted(k)} = {float(v)}" for k, v in values.items())]
    if sam.jobs is not None:
        lines += _matrix_lines("jobs", sam.jobs)
    for tax, split in sam.purchase_taxes.items():
        lines += _matrix_lines(f"purchase_taxes.{quoted(tax)}", split)
    for source in sam.sources:
        lines += ["\n[[sources]]", *(f"{k} = {quoted(v)}" for k, v in asdict(source).items())]
    return "\n".join(lines) + "\n"
