"""The one rule by which a path pays for its reform, year by year or quarter by quarter.

With D last period's debt in excess of its base, the instrument saves, at base flows,

    upfront_share × the reform's first-round cost + debt_response × D + C,

where C rises each period by (debt_response / 2)² × D. So C stops only when D is back to zero,
and this is the fastest that it can rise without making debt swing. With `repay` off there is no C,
and debt settles above its base, by enough for the response to pay for the reform and the interest.
"""

from dataclasses import dataclass, replace
from typing import Any

from aliquota.scenario.dynamics import Dynamics
from aliquota.scenario.years import Years
from aliquota.study.study import Study

DEBT_RESPONSE = 0.1  # a quarter: Table 1 of Costa Junior and Sampaio (2014)


@dataclass(frozen=True)
class FinancingRule:
    """The fields are keys of both [years] and [dynamics], each in its own periods."""

    debt_response: float
    financing_delay: int = 0
    upfront_share: float = 0.0
    repay: bool = True

    @property
    def catch_up(self) -> float:
        return (self.debt_response / 2) ** 2 if self.repay else 0.0

    def over(self, periods: float) -> "FinancingRule":
        """The same rule in periods that are so many times as long."""
        response = 1 - (1 - self.debt_response) ** periods
        delay = round(self.financing_delay / periods + 1e-9)
        return replace(self, debt_response=response, financing_delay=delay)


def written(section: Years | Dynamics | None) -> dict[str, Any]:
    """The keys of the rule that a section sets."""
    keys = section.model_fields_set & FinancingRule.__dataclass_fields__.keys() if section else ()
    return {key: value for key in keys if (value := getattr(section, key)) is not None}


def has_rule(study: Study, years: Years) -> bool:
    """The paper's rules know no debt, unless the scenario asks for financing."""
    asked = written(years) or study.scenario.settings.closure.financing
    return study.horizon != "paper" or bool(asked)


def yearly_rule(years: Years | None, dynamics: Dynamics | None) -> FinancingRule:
    """What [years] leaves unset comes from [dynamics]."""
    return replace(_from_dynamics(years, dynamics).over(4), **written(years))


def quarterly_rule(years: Years | None, dynamics: Dynamics | None) -> FinancingRule:
    """What [dynamics] leaves unset comes from [years]."""
    shared = yearly_rule(years, dynamics).over(1 / 4)
    from_years = {key: getattr(shared, key) for key in written(years)}
    return replace(_from_dynamics(years, dynamics), **from_years | written(dynamics))


def _from_dynamics(years: Years | None, dynamics: Dynamics | None) -> FinancingRule:
    """[dynamics] alone, or with a debt_response of its own, does not repay unless it says so."""
    own = written(dynamics)
    repay = years is not None and "debt_response" not in own
    return replace(FinancingRule(DEBT_RESPONSE, repay=repay), **own)
