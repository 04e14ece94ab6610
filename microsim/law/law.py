"""The law of a month or a year, and laws made from it."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from types import MappingProxyType
from typing import Any, Literal

import numpy as np

from ingest import InputError
from microsim.law.checking import pair_faults, resolve, value_faults
from microsim.law.following import followers
from microsim.law.parameters import (
    FIRST_MONTH,
    LAST_MONTH,
    Parameter,
    Value,
    act_named,
    as_value,
    catalogue,
    factor_of,
    programmes,
)
from notes import Note, recognise

TAXES = ("irpf", "minimum_tax", "dividend_withholding", "inss", "employer_contributions", "fgts")
BENEFITS = (
    "bolsa_familia",
    "bpc",
    "abono_salarial",
    "salario_familia",
    "unemployment_insurance",
    "pension_floor",
)
EMPLOYERS_PAY = ("employer_contributions", "fgts")
Values = Mapping[str, Any]


@dataclass(frozen=True)
class Rule:
    """A tax or benefit of your own.

    `function(law, people, amounts)` gives R$ a month for each person. `amounts` has the law's
    own taxes and benefits, and those of earlier rules. It is neither taxed nor means-tested.
    """

    name: str
    function: Callable[[Any, Any, Mapping[str, np.ndarray]], np.ndarray]
    kind: Literal["tax", "benefit"] = "benefit"
    parameters: tuple[Parameter, ...] = ()


class LawError(InputError):
    """Every fault of a change to the law, each under the name that was given."""

    def __init__(self, faults: Iterable[tuple[str, str]]) -> None:
        self.faults = list(dict.fromkeys(faults))
        super().__init__("\n".join(f"{name} {cause}" for name, cause in self.faults))

    def __reduce__(self) -> tuple[Any, ...]:
        return LawError, (self.faults,)


@dataclass(frozen=True, eq=False)
class Law:
    """Parameters for each month of a year, or for one month that stands for them all."""

    label: str
    dates: tuple[str, ...]
    _months: tuple[Values, ...] = field(repr=False)
    rules: tuple[Rule, ...] = ()

    def __getitem__(self, name: str) -> Any:
        """A parameter's value: the mean of the months if they differ, or else the last one's."""
        if name not in self._months[0]:
            try:
                parameter, entry = resolve(name, self.parameters)
            except InputError as error:
                raise LawError([(name, str(error))]) from None
            return self[parameter.name] if entry is None else self[parameter.name][entry]
        values = [month[name] for month in self._months]
        if len(set(values)) == 1 or len(set(map(np.shape, values))) > 1:
            return values[-1]
        return as_value(np.mean(values, axis=0))

    @property
    def months(self) -> tuple[Values, ...]:
        return tuple(map(MappingProxyType, self._months))

    @property
    def minimum_wage(self) -> float:
        return float(self["minimum_wage.amount"])

    @property
    def rate_abroad(self) -> float:
        """The tax on each real of dividends sent abroad, which no person of a survey pays."""
        names = ("factor", "abroad_rate", "abroad_taxed_share")
        return float(np.prod([self[f"dividends.{name}"] for name in names]))

    @cached_property
    def parameters(self) -> Mapping[str, Parameter]:
        added = [one for rule in self.rules for one in (*rule.parameters, factor_of(rule.name))]
        return catalogue() | {one.name: one for one in added}

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of all that `assess` gives."""
        return (*TAXES, *BENEFITS, *(rule.name for rule in self.rules))

    def is_tax(self, name: str) -> bool:
        return name in TAXES or any(r.name == name and r.kind == "tax" for r in self.rules)

    def title(self, name: str) -> str:
        if name == "pension_floor":
            return "Pensions tied to the minimum wage"
        known = programmes().get("dividends" if name == "dividend_withholding" else name)
        return known.title if known else name.replace("_", " ").capitalize()

    def departs(self, programme: str) -> bool:
        """Whether a programme's rules are other than those that were in force."""
        actual = law_of(self.dates[0] if len(self.dates) == 1 else self.dates[0][:4])
        own = programmes()[programme].parameters
        return any(self[name] != actual[name] for name, one in own.items() if not one.of_people)

    def spans(self, *names: str) -> list[tuple[float, Values]]:
        """Each set of values that these programmes take, with its share of the year."""
        keys = [key for name in names for key in programmes()[name].parameters]
        alike: dict[tuple[Value, ...], list[Values]] = {}
        for month in self._months:
            alike.setdefault(tuple(month[key] for key in keys), []).append(month)
        return [(len(months) / len(self._months), months[0]) for months in alike.values()]

    def changed(self, changes: Mapping[str, Any]) -> "Law":
        """This law with new values, or functions of the old ones, once they are checked.

        `irpf.rates.5` is the fifth entry of a list. Constants that the law works out from a
        changed parameter follow it.
        """
        faults: list[tuple[str, str]] = []
        done: dict[int, Values] = {}  # months that are alike share one table
        for month in self._months:
            if id(month) not in done:
                done[id(month)] = _changed(month, changes, self.parameters, faults)
        if faults:
            raise LawError(faults)
        return replace(self, _months=tuple(done[id(month)] for month in self._months))

    def taking(self, other: "Law", names: Iterable[str]) -> "Law":
        """This law with another's values of these parameters."""
        names = list(names)
        return self._paired(other, lambda own, theirs: {**own, **{n: theirs[n] for n in names}})

    def without(self, act: str) -> "Law":
        """This law as if a named one, such as `lei-15270`, had not passed."""
        named = act_named(act)
        if self.dates[-1] < named.since:
            raise InputError(
                f"{named.title} is not part of the law of {self.label}: it dates from "
                f"{named.since}. Choose a later date."
            )
        year, month = divmod(int(named.since[:4]) * 12 + int(named.since[5:]) - 2, 12)
        names = [name for part in named.parts.values() for name in part]
        earlier = self.taking(law_of(f"{year}-{month + 1:02}"), names)
        return replace(
            earlier, label=Note("law.without", law=self.label, act=recognise(named.title))
        )

    def indexed(self, factor: float) -> "Law":
        """This law with every amount in reais multiplied."""
        money = [name for name, one in self.parameters.items() if one.unit.startswith("R$")]
        return self._paired(
            self,
            lambda own, _: {**own, **{n: as_value(np.multiply(own[n], factor)) for n in money}},
        )

    def towards(self, other: "Law", share: float) -> "Law":
        """Every number moved a share of the way to another law's."""
        if share in (0, 1):
            return other if share else self
        return self._paired(
            other, lambda own, theirs: _between(own, theirs, share, self.parameters)
        )

    def adding(self, *rules: Rule) -> "Law":
        """This law with more taxes or benefits."""
        law = self
        for rule in rules:
            if not re.fullmatch(r"[a-z][a-z0-9_]*", rule.name) or rule.kind not in (
                "tax",
                "benefit",
            ):
                raise InputError(
                    f'"{rule.name}" needs a name in lower case, such as "basic_income", '
                    'and the kind "tax" or "benefit".'
                )
            if rule.name in (*law.outputs, *programmes()):
                raise InputError(f'"{rule.name}" is already in the law. Choose another name.')
            own = {p.name: p.history[-1].value for p in (*rule.parameters, factor_of(rule.name))}
            law = law._paired(law, lambda month, _, own=own: {**month, **own})  # type: ignore[misc]
            law = replace(law, rules=(*law.rules, rule))
        return law

    def _paired(self, other: "Law", join: Callable[[Values, Values], Values]) -> "Law":
        count = max(len(self._months), len(other._months))
        pairs = [(self._months[n % len(self._months)], other._months[n % len(other._months)])
                 for n in range(count)]  # fmt: skip
        distinct = {(id(own), id(theirs)): (own, theirs) for own, theirs in pairs}
        joined = {key: join(*pair) for key, pair in distinct.items()}
        return replace(self, _months=tuple(joined[id(own), id(theirs)] for own, theirs in pairs))


def law_of(date: str | int) -> Law:
    """The law of a month such as "2026-01", held all year, or of a year month by month."""
    text = str(date).strip()
    if brazilian := re.fullmatch(r"(\d\d?)/(\d{4})", text):
        text = f"{brazilian[2]}-{brazilian[1]}"
    found = re.fullmatch(r"(\d{4})(?:-(0?[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\d|3[01]))?)?", text)
    if not found:
        raise InputError(f'"{date}" is not a date. Write a month such as 2026-01, or a year.')
    months = [int(found[2])] if found[2] else range(1, 13)
    dates = tuple(f"{found[1]}-{month:02}" for month in months)
    if not FIRST_MONTH <= dates[0] <= LAST_MONTH:
        raise InputError(
            f"There is no law for {date}: the rules cover {FIRST_MONTH} to {LAST_MONTH}. "
            "Choose a date between them."
        )
    return Law(dates[0] if found[2] else found[1], dates, tuple(map(_in_force, dates)))


def _in_force(month: str) -> Values:
    return _values(max(since for since in _changes() if since <= month))


@cache
def _changes() -> frozenset[str]:
    return frozenset(entry.since for one in catalogue().values() for entry in one.history)


@cache
def _values(month: str) -> Values:
    return {name: parameter.at(month).value for name, parameter in catalogue().items()}


def _changed(
    old: Values,
    changes: Mapping[str, Any],
    known: Mapping[str, Parameter],
    faults: list[tuple[str, str]],
) -> Values:
    new, given_as = dict(old), {}
    for name, change in changes.items():
        try:
            parameter, entry = resolve(name, known)
            new[parameter.name] = _applied(new[parameter.name], entry, change)
            given_as[parameter.name] = name
        except InputError as error:
            faults.append((name, str(error)))
    for name, given in given_as.items():
        if new[name] != old[name]:
            faults += [(given, cause) for cause in value_faults(known[name], new[name])]
        if name == "irpf.deductions":
            faults.append((given, "follows irpf.brackets and irpf.rates. Change those."))
    faults += [(given_as[name], cause) for name, cause in pair_faults(new, known, given_as)]
    return new if faults else new | followers(old, new, given_as)


def _applied(old: Value, entry: int | None, change: Any) -> Value:
    if entry is not None:
        if not isinstance(old, tuple) or entry >= len(old):
            has = f"has {len(old)} entries" if isinstance(old, tuple) else "is not a list"
            raise InputError(f"names entry {entry + 1}, but the parameter {has}.")
        if isinstance(one := _applied(old[entry], None, change), tuple):
            raise InputError("is one entry of a list, and takes one number.")
        return (*old[:entry], one, *old[entry + 1 :])
    try:
        if isinstance(change, str):
            raise TypeError
        return as_value(change(np.array(old)).tolist() if callable(change) else change)
    except (TypeError, ValueError):
        raise InputError(
            "takes a number with a decimal point and no quotes or %, or a list with one for "
            "each entry."
        ) from None


def _between(own: Values, theirs: Values, share: float, known: Mapping[str, Parameter]) -> Values:
    values = dict(own)
    for name, parameter in known.items():
        start, end = own[name], theirs[name]
        if start == end:
            continue
        if np.shape(start) != np.shape(end):
            raise InputError(
                f"{name} changes its number of entries, so the reform cannot be made in part. "
                "Leave shock.scale at 1."
            )
        if parameter.unit == "0 or 1":
            values[name] = end
        elif parameter.zero_is_none and not (start and end):
            values[name] = start or end
        else:
            values[name] = as_value(
                (np.multiply(start, 1 - share) + np.multiply(end, share)).tolist()
            )
            if cause := next(value_faults(parameter, values[name]), None):
                raise InputError(f"At {share:g} times the reform, {name} {cause}")
    return values
