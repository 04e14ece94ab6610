"""What the builder needs from a survey's person table: workers by division, incomes by family."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ingest import InputError
from sam.ibge.baskets import class_shares, income_class
from sam.ibge.chart import CAPITAL, FAMILY_LABELS, FORMAL, INSTITUTIONS, LABOUR, PRIVATE
from sam.ibge.keys import NAMED_BENEFITS, OPTIONAL, amount, keys_and_stand_ins

OWN_ACCOUNT = ["self_employed", "unpaid"]
SOURCES = [
    "earnings",
    "transfers",
    "self_employment",
    "rent",
    "interest",
    "public_pension",
    "private_pension",
    "donations",
]
COLUMNS = ["family", "weight", "head", "member", "rural", "status", "labour_type", "sector"]
DIVISIONS = 100


@dataclass(frozen=True, eq=False)
class Workers:
    """Tables of CNAE 2.0 divisions (0 is unknown) by kinds of worker."""

    persons: pd.DataFrame  # weighted
    sample: pd.DataFrame  # unweighted, of those who declared pay
    paid: pd.DataFrame  # weighted, of those who declared pay
    pay: pd.DataFrame  # weighted sum
    unemployed: pd.Series  # weighted, by labour type

    @property
    def labour_types(self) -> list[str]:
        """The types that have someone in paid work."""
        return [name for name in LABOUR if self.pay[name].sum() > 0]


@dataclass(frozen=True, eq=False)
class FamilyTotals:
    """Tables with a row for each type of family that has any income."""

    keys: pd.DataFrame  # the weighted sum of each of `person_keys`
    stand_ins: tuple[str, ...]  # the keys that the survey does not record
    other_transfers: float  # those that the survey does not give to a named benefit
    budgets: pd.DataFrame  # for each of the 128 products, the budget share of its POF item


def summarise(persons: pd.DataFrame) -> tuple[Workers, FamilyTotals]:
    _check(persons)
    workers = _workers(persons)
    if not set(workers.labour_types) & set(PRIVATE) & set(FORMAL):
        raise InputError(
            "The survey has no formal private employee (L3-L5) with earnings, so wages cannot be "
            "split. Check its columns with `aliquota survey check`, or leave out --survey."
        )
    return workers, _families(persons)


def _check(persons: pd.DataFrame) -> None:
    missing = [name for name in [*COLUMNS, *SOURCES, "family_type"] if name not in persons]
    if missing:
        raise InputError(
            f"The person table lacks {', '.join(missing)}. Pass the `persons` of a pnad.Survey."
        )
    for column, known in (("labour_type", LABOUR), ("family_type", FAMILY_LABELS)):
        unknown = set(persons[column].dropna().unique()) - set(known)
        if unknown:
            raise InputError(
                f'The person table has the {column} "{min(map(str, unknown))}". '
                f"The SAM has accounts only for {', '.join(known)}."
            )
    for column in ["weight", *SOURCES, *persons.columns.intersection(OPTIONAL)]:
        if not np.isfinite(persons[column].to_numpy(float)).all():
            raise InputError(f"The person table has a blank or infinite {column}. Use 0 for none.")
    if (persons["weight"] < 0).any() or not persons["sector"].between(0, DIVISIONS - 1).all():
        raise InputError(
            "The person table has a negative weight, or a sector that is not a CNAE 2.0 division "
            "(1-99, or 0 for unknown). Check its column mapping."
        )


def _codes(column: pd.Series, names: list[str]) -> np.ndarray:
    """Each value's position in `names`, or -1."""
    return column.astype("category").cat.set_categories(names).cat.codes.to_numpy(np.int64)


def _cross(
    rows: np.ndarray, height: int, columns: np.ndarray, names: list, values: np.ndarray
) -> pd.DataFrame:
    """Sums of `values` by row and column, leaving out positions of -1."""
    keep = (rows >= 0) & (columns >= 0)
    sums = np.bincount((rows * len(names) + columns)[keep], values[keep], height * len(names))
    return pd.DataFrame(sums.reshape(height, -1), columns=names)


def _workers(persons: pd.DataFrame) -> Workers:
    labour = _codes(persons["labour_type"], list(LABOUR))
    own = _codes(persons["status"], OWN_ACCOUNT)
    hired = persons["status"].isin(["employee", "employer"]).to_numpy()
    kind = np.where(hired, labour, np.where(own >= 0, own + len(LABOUR), -1))
    weight = persons["weight"].to_numpy(float)
    pay = np.where(
        hired,
        amount(persons, "earnings", "top_earnings"),
        amount(persons, "self_employment", "top_self_employment"),
    )
    division = persons["sector"].to_numpy(np.int64)

    def table(values: np.ndarray) -> pd.DataFrame:
        return _cross(division, DIVISIONS, kind, [*LABOUR, *OWN_ACCOUNT], values)

    seeking = weight * (persons["status"] == "unemployed").to_numpy()
    return Workers(
        persons=table(weight),
        sample=table((weight * pay > 0).astype(float)),
        paid=table(weight * (pay > 0)),
        pay=table(weight * pay),
        unemployed=_cross(0 * division, 1, labour, list(LABOUR), seeking).iloc[0],
    )


def _families(persons: pd.DataFrame) -> FamilyTotals:
    names = list(FAMILY_LABELS)
    member = persons["member"].to_numpy(bool)
    kind = np.where(member, _codes(persons["family_type"], names), -1)
    weight = persons["weight"].to_numpy(float)
    keys, stand_ins = keys_and_stand_ins(persons, [*LABOUR, *CAPITAL, *INSTITUTIONS])

    def by_type(values: np.ndarray) -> pd.Series:
        return _cross(0 * kind, 1, kind, names, weight * values).iloc[0]

    sums = pd.DataFrame({name: by_type(values) for name, values in keys.items()})
    income = amount(persons, *SOURCES)
    present = sums.index[by_type(income) > 0]
    if present.empty:
        raise InputError(
            "No family in the survey has both a type and an income. Check its columns."
        )
    unnamed = (amount(persons, "transfers") - amount(persons, *NAMED_BENEFITS)).clip(min=0)
    return FamilyTotals(
        keys=sums.loc[present],
        stand_ins=tuple(stand_ins),
        other_transfers=float(by_type(unnamed).sum()),
        budgets=_budgets(persons[member], kind[member], income[member]).loc[present],
    )


def _budgets(members: pd.DataFrame, kind: np.ndarray, income: np.ndarray) -> pd.DataFrame:
    """Each family takes the POF class at its rank of total income, in its own area.

    A type's budget is the mean over its families, weighted by income.
    """
    family = pd.factorize(members["family"])[0]
    heads = members["head"].to_numpy(bool)
    total = np.bincount(family, income)[family[heads]]
    weight = members["weight"].to_numpy(float)[heads]
    budgets = class_shares()
    cell = income_class(total, weight) + len(budgets) // 2 * members["rural"].to_numpy(bool)[heads]
    mix = _cross(kind[heads], len(FAMILY_LABELS), cell, list(range(len(budgets))), weight * total)
    mix = mix.set_axis(list(FAMILY_LABELS))
    return mix.div(mix.sum(axis=1), axis=0) @ budgets.reset_index(drop=True)
