"""A scenario's `[dynamics]` section. Every key has a default, so an empty section is valid."""

from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, Strict, model_validator

from aliquota.scenario.section import Section


def _unquoted(value: Any) -> Any:
    with suppress(ValueError):
        return float(value) if isinstance(value, str) else value
    return value


Base = Literal["consumption", "labour", "capital"]
Tax = Literal["consumption_tax", "labour_tax", "capital_tax", "social_contribution", "income_tax"]
Capped = Literal["spending", "transfers"]
Outlay = Literal[Capped, "lump_sum"]
Financing = Literal[Outlay, Tax, "model"]
Quarters = Annotated[int, Field(ge=1, le=400)]
Wait = Annotated[int, Field(ge=0, le=400)]
# The first release read "0.2" as a number here, 1 and "yes" as true, and true as a model's 1.
Number = Annotated[float, BeforeValidator(_unquoted)]
Flag = Annotated[bool, Strict(False)]
ModelValue = Annotated[float, Strict(False)]
Range = Annotated[tuple[float, float], Strict(False)]  # a list, in TOML


class SpendingCap(Section):
    """Outlays grow at `real_growth` a year while the economy's trend grows at `trend_growth`."""

    years: int = Field(10, ge=1, le=30)
    real_growth: Number = Field(0.0, ge=-0.05, le=0.1)
    trend_growth: Number = Field(0.02, ge=-0.05, le=0.1)
    covers: tuple[Capped, ...] = Field(("spending",), min_length=1, strict=False)
    replaces_reform: Flag = Field(
        False, description="The scenario's own change in these outlays is for the CGE model only"
    )

    def replaces(self, part: str) -> bool:
        return self.replaces_reform and part in self.covers


class Dynamics(Section):
    """How a reform unfolds over time, and in which model."""

    model: str = Field("costa-sampaio", description="A shipped model, or the path of a .mod file")
    names: str | None = Field(None, description="TOML file of the names in your own .mod file")
    quarters: Quarters = Field(40, description="Quarters to report")

    start: Quarters = Field(1, description="Quarter in which the reform takes effect")
    announced: Flag = Field(False, description="Known from quarter 1, or a surprise at `start`")
    phase_in: Quarters = Field(1, description="Equal quarterly steps up to the whole reform")
    duration: Quarters | None = Field(None, description="Quarters in force; unset is permanent")
    phase_out: Wait = Field(0, description="Quarters of winding down after `duration`")

    financing: Financing | None = Field(None, description="What adjusts to stabilise debt")
    debt_response: Number | None = Field(
        None, ge=-1, le=1, description="Share of the extra debt that is made up each quarter"
    )
    financing_delay: Wait = Field(0, description="Quarters of pure borrowing, from `start`")
    upfront_share: Number = Field(
        0.0, ge=0, le=1, description="Share of the first-round cost that is offset at once"
    )
    repay: bool | None = Field(None, description="Whether debt goes all the way back to its base")
    spending_cap: SpendingCap | None = None

    taxes: dict[Base, Tax] = Field(
        {}, strict=False, description="The model's tax that carries each base"
    )
    parameters: dict[str, ModelValue] = Field(
        {}, strict=False, description="New values for the model's parameters"
    )
    ranges: dict[str, Range] = Field({}, description="From which a sweep draws")
    swept: bool = Field(True, description="Whether sweeps and grids solve the path too")
    hours_margin: Literal["hours", "jobs"] = Field(
        "hours", description="Whether families meet a change in hours as jobs or as hours per job"
    )

    posterior: str = Field(
        "shipped", description='"shipped", "none", or a folder written by `aliquota dsge estimate`'
    )
    bands: Flag = Field(True, description="Posterior bands, where the model is estimated")
    band_draws: int = Field(50, ge=10, le=2000)
    band_probability: Number = Field(0.9, ge=0.5, le=0.99)

    @model_validator(mode="after")
    def keys_agree(self) -> Self:
        if self.start > self.quarters:
            raise ValueError(
                f"start ({self.start}) is after the last quarter reported ({self.quarters}). "
                "Raise quarters or start earlier"
            )
        if self.duration is None and self.phase_out:
            raise ValueError("phase_out winds down a temporary reform. Set duration too")
        if self.duration is not None and self.phase_in > self.duration:
            raise ValueError(
                f"phase_in ({self.phase_in}) is longer than duration ({self.duration}), which "
                "includes it. Shorten phase_in or lengthen duration"
            )
        for name, (low, high) in self.ranges.items():
            if low > high:
                raise ValueError(f"has a range for {name} that ends below its start. Swap its ends")
        if self.names is not None and not self.model.lower().endswith(".mod"):
            raise ValueError("names describes your own model. Set model to its .mod file")
        return self
