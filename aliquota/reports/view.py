"""A run's results as the reports read them: one figure at a time, with its label."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from aliquota.reports import labels
from aliquota.reports.layout import ANY, COUNT, INDEX, RATE, Column, Style
from aliquota.reports.words import Words, one_line
from aliquota.results.run_tables import RunTables
from notes import level_of

NOISE = 1e-7  # a relative change under this is the solver's rounding
REAIS = "R$ million"


class Key(NamedTuple):
    table: str
    indicator: str
    group: str = ""


class Figure(NamedTuple):
    base: float = math.nan
    value: float = math.nan
    change_pct: float = math.nan

    @property
    def change(self) -> float:
        return self.value - self.base

    @property
    def moved(self) -> bool:
        return abs(self.change) > NOISE * (abs(self.base) or 1.0)

    def percent_at(self, level: float) -> float:
        """The percentage change, had the result been `level`."""
        return 100 * (level - self.base) / abs(self.base) if self.base else math.nan


def simulation_name(simulation: str) -> str:
    return simulation.replace("simu", "SIMU ") if simulation in ("simu1", "simu2") else simulation


def records(frame: pd.DataFrame, *columns: str) -> list[tuple]:
    """Some columns of a frame, a row at a time. An empty frame need not have them."""
    return list(zip(*(frame[c].tolist() for c in columns), strict=True)) if len(frame) else []


class Run:
    """A missing figure is NaN, which every report leaves blank."""

    def __init__(self, results: RunTables, lang: str = "en") -> None:
        self.results, self.record = results, results.record
        self.scenario, self.sam = self.record["scenario"], self.record["sam"]
        self.survey = self.record["survey"]
        self.say = Words(lang, self.scenario["pt"]["texts"], self._named)
        self.simulations: list[str] = list(self.record["simulations"])
        self.lead = self.simulations[-1]
        self.made: dict[str, Any] = {}  # what several reports share
        self._figures: dict[tuple[str, ...], Figure] = {}
        self._groups: dict[str, dict[str, dict[str, None]]] = {}
        for row in records(results.table, *results.table.columns):
            self._figures[row[:4]] = Figure(*row[4:7])
            self._groups.setdefault(row[0], {}).setdefault(row[1], {})[row[2]] = None
        bounds = records(results.intervals, *Key._fields, "simulation", "low", "high")
        self._bounds = {row[:4]: row[4:] for row in bounds}

    def at(self, table: str, indicator: str, group: str = "", simulation: str = "") -> Figure:
        """By default from the linked simulation, if there is one."""
        return self._figures.get((table, indicator, group, simulation or self.lead), Figure())

    def across(self, table: str, indicator: str, group: str = "") -> list[Figure]:
        return [self.at(table, indicator, group, name) for name in self.simulations]

    def bounds(self, key: Key, simulation: str = "") -> tuple[float, ...]:
        """A sweep's interval, in levels; empty if there is none."""
        return self._bounds.get((*key, simulation or self.lead), ())

    @property
    def interval_share(self) -> str:
        """How many of a sweep's draws its intervals hold."""
        return self.say.styled(100 * self.record["sweep"]["probability"], ANY) + "%"

    def indicators(self, table: str) -> list[str]:
        return list(self._groups.get(table, ()))

    def groups(self, table: str, indicator: str) -> list[str]:
        return list(self._groups.get(table, {}).get(indicator, ()))

    def keys(self, table: str, indicator: str = "") -> list[Key]:
        wanted = [indicator] if indicator else self.indicators(table)
        return [Key(table, name, group) for name in wanted for group in self.groups(table, name)]

    def columns(self, over: str, style: Style, tag: str = "") -> list[Column]:
        """A column for each simulation, under one heading."""
        return [Column(simulation_name(s), style, over, f"{tag} {s}") for s in self.simulations]

    def word(self, names: Mapping[str, str], name: str) -> str:
        """The label that one of the tables in `labels` has for a name, or else the name."""
        return self.say(names[name]) if name in names else one_line(name)

    def account(self, name: str) -> str:
        """Its label, in English after its code if it is one of the paper's types, such as L1."""
        label = self._label_of(name)
        is_type = len(name) == 2 and name[1].isdigit() and label != name
        return f"{name} {label}" if is_type and not self.say.portuguese else label

    def plain(self, name: str) -> str:
        """An account's label with no code, or else its name written as words."""
        label = self._label_of(name)
        return label.replace("_", " ").capitalize() if label == name and name.islower() else label

    def has_label(self, name: str) -> bool:
        return name in self.record["labels"] or name in labels.NEW_ACCOUNTS

    def _named(self, value: str) -> str:
        """A note's value, with the labels of the accounts that it names if that is all it does."""
        accounts = value.split(", ")
        if not all(map(self.has_label, accounts)):
            return ""
        return ", ".join(f"“{self.plain(name)}”" for name in accounts)

    def _label_of(self, name: str) -> str:
        label = self.record["labels"].get(name, name)
        if label == name and name in labels.NEW_ACCOUNTS:
            return self.word(labels.NEW_ACCOUNTS, name)
        if self.say.portuguese and (name, label) in self._ibge_sectors:
            return name
        return self.say.name(label)

    @cached_property
    def _ibge_sectors(self) -> set[tuple[str, str]]:
        """IBGE's sectors are named in Portuguese, and labelled in English."""
        from sam.ibge.catalogue import catalogue

        sectors = [catalogue(level).sectors for level in (51, 68)]
        return {pair for frame in sectors for pair in frame["label"].items()}

    def label(self, key: Key) -> str:
        """What a row is called in a table that mixes several kinds."""
        if key.table == "revenue":
            return self.account(key.indicator)
        if key.table.startswith("poverty"):
            return self.word(labels.INDICATORS, f"{key.indicator}_{key.group}")
        name = self.word(labels.INDICATORS, key.indicator)
        return f"{name}: {self.account(key.group)}" if key.group else name

    def level_style(self, key: Key) -> Style:
        name = key.indicator
        if name.startswith(("mean_income", "real_income")) and self.survey:
            return RATE
        if name.endswith("employment") and self.sam["counts_jobs"]:
            return COUNT
        is_ratio = name.startswith(("fgt", "gini", "theil", "price", "real_wage", "neutral"))
        return INDEX if is_ratio or name.endswith("_rate") else self.money_style

    @property
    def money_style(self) -> Style:
        """Enough decimals for a hundred-thousandth of GDP."""
        return Style(min(max(0, 5 - math.floor(math.log10(abs(self.sam["gdp"]) or 1))), 6))

    @property
    def unit(self) -> str:
        return self.say.name(self.sam["unit"]) or self.say("SAM units")

    def money(self, amount: float) -> str:
        """The size of an amount in the SAM's unit."""
        say, size = self.say, abs(amount)
        if self.sam["unit"] != REAIS:
            return f"{say.styled(size, self.money_style)} ({self.unit})"
        figure, in_billions = self.rounded_millions(size)
        text = say("R$ {} billion", figure) if in_billions else say("R$ {} million", figure)
        return text.replace("ões", "ão") if figure.startswith(("0,", "1,")) else text  # 1,9 bilhão

    def rounded_millions(self, size: float) -> tuple[str, bool]:
        """The figure to write for so many millions, and whether it is in billions."""
        if size >= 999.5:
            return self.say.number(size / 1000, 1), True
        return self.say.number(size, 0 if size >= 10 else 2), False

    @property
    def title(self) -> str:
        return self._own("title") or one_line(self.record["title"])

    @property
    def description(self) -> str:
        return self._own("description") or one_line(self.scenario["description"])

    def _own(self, key: str) -> str:
        return one_line(self.scenario["pt"][key]) if self.say.portuguese else ""

    @property
    def warning(self) -> str:
        """The label of results that rest on synthetic or projected data; otherwise empty."""
        return " ".join(filter(None, [self._synthetic, self._projected]))

    @property
    def _projected(self) -> str:
        say, survey = self.say, self.survey or {}
        marks = []
        if first := self.sam.get("projected_from"):
            year = self.sam["year"]
            marks.append(
                say(
                    "PROJECTED: the economy of {} is carried on from the accounts of {}.",
                    year,
                    first,
                )
            )
        if (first := survey.get("projected_from")) and not self.record["synthetic"]:
            marks.append(say("PROJECTED: the survey of {} is aged to {}.", first, survey["year"]))
        if self.indicators("full_deciles") and not self.record["synthetic"]:
            marks.append(
                say("IMPUTED: full incomes hold top incomes and benefits that no survey records.")
            )
        return " ".join(marks)

    @property
    def _synthetic(self) -> str:
        if self.record["synthetic"]:
            return self.say(
                "SYNTHETIC POPULATION: these results rest on simulated people, not a real survey."
            )
        if self.sam["synthetic"]:
            return self.say(
                "SYNTHETIC SPLITS: the SAM's labour and family splits rest on simulated people."
            )
        return ""

    @property
    def cautions(self) -> list[str]:
        """The notes that must be read first."""
        return [self.say.for_readers(n) for n in self.results.notes if level_of(n) == "warning"]

    @property
    def data(self) -> str:
        """The data, in a line."""
        say = self.say
        line = say("SAM: {}.", say.text(self.sam["name"]))
        if self.survey:
            persons = say.number(self.survey["persons"], 0)
            line += " " + say("Population: {}, {} persons.", say.text(self.survey["name"]), persons)
        return line

    @property
    def counted(self) -> str:
        """Whom the shares of the population count."""
        by_family = self.scenario["microsimulation"]["count"] == "families"
        return self.say("families") if by_family else self.say("people")
