"""Numbers as a minister reads them, and the range over which a run's readings of each one lie."""

import math
from collections.abc import Callable
from typing import NamedTuple

from aliquota.reports.horizon import closure_of
from aliquota.reports.layout import Style
from aliquota.reports.view import REAIS, Key, Run

MEAN = "mean_income_by_base_rank"
GDP, JOBS = Key("macro", "gdp"), Key("macro", "employment")
POVERTY = Key("poverty", "fgt0", "poverty")
POOREST, RICHEST = (Key("full_deciles", MEAN, decile) for decile in ("1", "10"))
IN_VAT_READINGS = {GDP: "gdp", JOBS: "employment", POVERTY: "poverty"}
IN_VAT_READINGS |= {POOREST: "poorest_tenth", RICHEST: "richest_tenth"}
NEGLIGIBLE = 1e-6  # of GDP


class Spread(NamedTuple):
    """The answer, and the least and the most that any reading gives."""

    answer: float
    low: float
    high: float

    @classmethod
    def of(cls, answer: float, others: list[float]) -> "Spread":
        known = [answer, *filter(math.isfinite, others)]
        return cls(answer, min(known), max(known))

    def times(self, factor: float) -> "Spread":
        return Spread.of(factor * self.answer, [factor * self.low, factor * self.high])

    def straddles(self, least: float) -> bool:
        return self.low < -least and self.high > least


def reads_a_vat(run: Run) -> bool:
    """Whether the run is one of a VAT's two readings: its rate or its residual holds the budget."""
    vat = run.scenario["vat"] or {}
    held_by = run.scenario["closure"]["neutral_tax"].removesuffix("_residual")
    return bool(vat.get("official")) and held_by == vat["name"]


def vat_reading(run: Run, indicator: str, reading: str) -> float:
    """A level under one reading of a VAT, at the run's own horizon."""
    return run.at("vat_readings", indicator, f"{reading}_{closure_of(run)['horizon']}").value


def change_in(run: Run, key: Key) -> Spread:
    """Over the simulations, a sweep's interval and a VAT's two readings."""
    figure = run.at(*key)
    levels = [*run.bounds(key)]
    if key in IN_VAT_READINGS and reads_a_vat(run):
        levels += [vat_reading(run, IN_VAT_READINGS[key], r) for r in ("official", "accounts")]
    changes = [other.change for other in run.across(*key)]
    return Spread.of(figure.change, changes + [level - figure.base for level in levels])


def cost(run: Run) -> Spread:
    """What the reform adds to the deficit once the economy has reacted, before any financing."""
    if math.isfinite(run.at(*(key := Key("deficit_change", "total"))).change):
        return change_in(run, key)
    deficit = change_in(run, Key("macro", "government_deficit"))
    raised = run.at("macro", "financing").value
    return Spread.of(deficit.answer + raised, []) if abs(raised) > 0 else deficit


def first_round(run: Run) -> float:
    """What the reform adds to the deficit before anyone reacts. Contributions that the government
    pays itself add nothing, but those of a tax that finances the reform are no part of it."""
    first, own = (
        run.at("deficit_change", part).value for part in ("first_round", "own_contributions")
    )
    return first if financing(run)[0] and run.record.get("financing_taxes") else first + own


def residual(run: Run) -> float:
    """What a VAT's official rate leaves to be raised from family spending."""
    taxes = [name for name in run.indicators("revenue") if name.endswith("_residual")]
    return sum(run.at("revenue", name).change for name in taxes)


def financing(run: Run) -> tuple[str, float]:
    """What holds the deficit, and what it raises. It is empty if nothing does, or it is idle."""
    closure, raised = closure_of(run), run.at("macro", "financing").value
    is_used = closure["deficit"] == "held" and not is_nothing(run, raised)
    return (closure["financing"], raised) if is_used else ("", 0.0)


def is_nothing(run: Run, amount: float) -> bool:
    return not abs(amount) > NEGLIGIBLE * run.sam["gdp"]


def signed(amount: float, size: str) -> str:
    """What rounds to zero has no sign."""
    return ("−" if amount < 0 else "+") + size if any(c in size for c in "123456789") else size


def brief_money(run: Run, amount: float) -> str:
    """The size of an amount, short enough for large type."""
    say, size = run.say, abs(amount)
    if run.sam["unit"] != REAIS:
        return say.styled(size, run.money_style)
    figure, in_billions = run.rounded_millions(size)
    text = say("R$ {} bn", figure) if in_billions else say("R$ {} m", figure)
    return text.replace(" ", "\u00a0")


def reais(run: Run, amount: float) -> str:
    """The size of a person's monthly amount."""
    return "R$\u00a0" + run.say.number(abs(amount), 0 if abs(amount) >= 9.995 else 2)


def exact(run: Run, value: float, most: int = 2) -> str:
    """With no trailing zeros, as a law would write it."""
    digits = next((d for d in range(most) if round(value, d) == round(value, most)), most)
    return run.say.styled(value, Style(digits))


def share(run: Run, fraction: float, most: int = 1) -> str:
    return exact(run, 100 * fraction, most) + "%"


def moves(run: Run, ratio: float) -> str:
    size = share(run, abs(ratio - 1), 1 if abs(ratio - 1) >= 0.01 else 3)
    return run.say("rises by {}", size) if ratio > 1 else run.say("falls by {}", size)


def range_of(run: Run, spread: Spread, write: Callable[[float], str]) -> str:
    """Empty if every reading is written alike."""
    low, high = write(spread.low), write(spread.high)
    return "" if low == high else run.say("between {} and {}", low, high)


def listed(run: Run, items: list[str]) -> str:
    return run.say("{} and {}", ", ".join(items[:-1]), items[-1]) if items[1:] else "".join(items)
