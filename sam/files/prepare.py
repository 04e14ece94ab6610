"""From a user's file to a balanced SAM with roles, saying all that was assumed on the way."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd

from ingest import AUTO, InputError, ReadOptions, write_whole
from ingest.sources import PathLike
from notes import Note, warning
from sam.balance import EXACT, Balanced, Cell, balance, gaps, moves, stranded
from sam.files.cells import Table
from sam.files.description import described, description_path, read_description
from sam.files.layouts import read_cells
from sam.files.roles import Draft, draft_roles, is_transposed
from sam.files.rounding import LARGE_GAP, allowed_gaps, too_large, unexplained, worst
from sam.files.stored import csv_path, flows_text, write_sam
from sam.matrix import Sam
from sam.national_totals import components, held_at

OUR_ACCOUNTS = {"capital_small", "large_firms", "pis_cofins_cumulative"}
_SUSPECT = (
    f"Gaps of over {LARGE_GAP:.0%} of an account usually mean a misread, mistyped or missing cell, "
    "such as 1.400 for 1400. Check these accounts, and state --decimal if need be. If the cells "
    "are right, `aliquota sam balance --force` goes on."
)


def load_sam(path: PathLike, options: ReadOptions = AUTO) -> Sam:
    """A SAM that is ready for a model.

    Roles come from the TOML file beside it, or are guessed if none is in doubt. Gaps that
    rounding explains are closed, and larger ones refused. `notes` tells of each such step.
    """
    table, beside = read_cells(path, options), description_path(path)
    if len(large := unexplained(table.cells)):
        raise InputError(
            f"{table.name} does not balance, by more than rounding explains: {worst(large)}. "
            f"{way_to_balance(table, path)}"
        )
    sam, stated = with_description(table, beside)
    check_direction(table, path, sam)
    sam = sam or _with_guessed_roles(table, path)
    sam = replace(sam, name=sam.name or beside.stem)
    if gaps(sam.flows)["relative"].max() <= EXACT:
        return sam
    balanced, notes = _rebalance(table, (), sam, stated)
    notes.append(Note("files.rounding_closed", moves=account_of(sam.flows, balanced)))
    return replace(sam, flows=balanced.flows, notes=(*sam.notes, *notes))


def way_to_balance(table: Table, path: PathLike) -> str:
    """What to do about a SAM's gaps."""
    if len(too_large(table.cells)):
        return _SUSPECT
    return f"Correct the cells, or run `aliquota sam balance {path} --out balanced.csv`."


def with_description(table: Table, beside: Path) -> tuple[Sam | None, dict[str, float]]:
    """The SAM and its stated GDP components, if a file describes these cells."""
    if not beside.exists():
        return None, {}
    description = read_description(beside)
    return described(table, description, beside), description.totals


def check_direction(table: Table, path: PathLike, sam: Sam | None = None) -> None:
    """Refuse a SAM in which columns receive and rows pay."""
    if is_transposed(table.flows, sam.accounts if sam else None):
        raise InputError(
            f"{table.name} shows families paying the factors, so its columns seem to receive and "
            "its rows to pay. Turn it round with "
            f"`aliquota sam balance {path} --transpose --out turned.csv`."
        )


def _with_guessed_roles(table: Table, path: PathLike) -> Sam:
    if OUR_ACCOUNTS.issubset(table.flows.index):
        raise InputError(
            f"{table.name} comes from `aliquota sam build`, but lacks the TOML file that holds its "
            f"roles, jobs and year. Copy that file to {description_path(path)}."
        )
    draft = draft_roles(table.flows, table.labels)
    if draft.doubts:
        doubts = "".join(
            f'\n  "{name}" ({draft.accounts[name].role}?): {reason}'
            for name, reason in list(draft.doubts.items())[:12]
        )
        raise InputError(
            f"{table.name} has no roles file, and some roles cannot be guessed safely:{doubts}\n"
            f"Run `aliquota sam roles {path}` and edit the file that it writes."
        )
    return _guessed(table, draft)


def _guessed(table: Table, draft: Draft) -> Sam:
    notes = (Note("files.roles_guessed", roles=summary(draft)), *draft.notes, *table.notes)
    accounts = {
        name: replace(account, code=table.short_names.get(name, ""))
        for name, account in draft.accounts.items()
    }
    return Sam(table.flows, accounts, unit=table.unit, notes=notes)


def summary(draft: Draft) -> str:
    """Every guess, grouped by role."""
    groups: dict[str, list[str]] = {}
    for name, account in draft.accounts.items():
        base = f"_on_{account.base}" if account.base else ""
        groups.setdefault(f"{account.role}{base}", []).append(name)
    listed = [
        Note("roles.group", heading=Note(f"roles.heading_{role}"), names=names)
        for role, names in groups.items()
    ]
    return reduce(lambda first, second: Note("roles.groups", first=first, second=second), listed)


def write_balanced(
    table: Table,
    source: Path,
    out: Path,
    fixed: Sequence[Cell],
    keep_totals: bool,
    force: bool = False,
) -> tuple[Balanced, list[str]]:
    """Balance the cells read from `source`, and write them to `out` with their roles if known."""
    out, beside = csv_path(out), description_path(source)
    if out.exists() and out.samefile(source):
        raise InputError(f"{out} is the SAM being balanced. Give --out another name, to keep both.")
    sam, stated = with_description(table, beside)
    if len(large := too_large(table.cells)) and not force:
        raise InputError(f"{table.name} is too far from balance: {worst(large)}. {_SUSPECT}")
    balanced, notes = _rebalance(table, fixed, sam, stated if keep_totals else {})
    if len(large):
        notes.append(warning("files.forced", share=large["relative"].max()))
    if sam is None and any(table.labels.values()) and not description_path(out).exists():
        # The square file has no room for labels, so they and the roles they show go beside it.
        draft = draft_roles(table.flows, table.labels)
        if not draft.doubts:
            sam = _guessed(table, draft)
    if sam is None or description_path(out).resolve() == beside.resolve() and beside.exists():
        write_whole(out, flows_text(balanced.flows))
    else:
        record = [
            Note("files.balanced_from", file=source.name, moves=account_of(table.flows, balanced))
        ]
        history = (*sam.notes, *notes, *record[: len(balanced.moves)])
        write_sam(replace(sam, flows=balanced.flows, notes=history), out)
    return balanced, notes


def _rebalance(
    table: Table, fixed: Sequence[Cell], sam: Sam | None, stated: Mapping[str, float]
) -> tuple[Balanced, list[str]]:
    """Balance a file's cells, keeping GDP's stated components if that is possible."""
    flows, notes = _without_crumbs(table, fixed)
    balanced = None
    if sam and stated and _still_apply(sam, stated):
        with suppress(InputError):
            balanced = balance(flows, fixed=fixed, totals=held_at(sam, stated))
            notes.append(Note("files.totals_kept", names=list(stated)))
    if stated and not balanced:
        notes.append(Note("files.totals_not_kept"))
    try:
        balanced = balanced or balance(flows, fixed=fixed)
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from None
    return Balanced(balanced.flows, moves(table.flows, balanced.flows)), notes


def _still_apply(sam: Sam, stated: Mapping[str, float]) -> bool:
    """Totals that are further off than all the gaps together describe some other SAM."""
    found, table = components(sam), gaps(sam.flows)
    slack = table["gap"].abs().sum() + EXACT * table["size"].sum()
    return all(abs(found[name] - value) <= slack for name, value in stated.items())


def _without_crumbs(table: Table, fixed: Sequence[Cell]) -> tuple[pd.DataFrame, list[str]]:
    """Drop tiny flows whose counterparts were all rounded to zero: nothing can offset them."""
    flows = table.flows
    lost = stranded(flows)
    if not lost.any():
        return flows, []
    allowed = allowed_gaps(table.cells).to_numpy()
    lost &= np.abs(flows.to_numpy()) <= np.minimum(allowed[:, None], allowed)
    cells = [(flows.index[row], flows.index[column]) for row, column in np.argwhere(lost)]
    if not cells or set(cells) & set(fixed):
        return flows, []
    listed = ", ".join(f"({row}, {column}) = {flows.at[row, column]:g}" for row, column in cells)
    return flows.mask(lost, 0.0), [Note("files.crumbs", cells=listed)]


def account_of(before: pd.DataFrame, balanced: Balanced) -> str:
    """What balancing moved, in a sentence."""
    if balanced.moves.empty:
        return Note("files.nothing_moved")
    first = balanced.moves.iloc[0]
    return Note(
        "files.moved",
        gap=gaps(before)["gap"].abs().max(),
        count=len(balanced.moves),
        percent=100 * balanced.largest_move,
        change=first["change"],
        row=first["row"],
        column=first["column"],
    )
