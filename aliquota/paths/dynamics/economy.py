"""A DSGE model at its base steady state, closed by the scenario's fiscal rule."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import prod
from pathlib import Path

from aliquota.paths.dynamics.names import Names, check_names, read_names, shipped_names
from aliquota.paths.dynamics.repayment import with_repayment
from aliquota.paths.financing import DEBT_RESPONSE, FinancingRule
from aliquota.scenario.dynamics import Dynamics
from dsge.loading.loading import load, shipped_models
from dsge.model.model import Model
from dsge.solving.steady import SteadyState, steady_state
from ingest import InputError, suggest


@dataclass(frozen=True, eq=False)
class Economy:
    model: Model
    names: Names
    base: SteadyState
    financing: str
    rule: FinancingRule  # by the quarter
    as_written: Model  # without the rule

    @property
    def debt_response(self) -> float:
        return self.rule.debt_response

    @property
    def gdp(self) -> float:
        return self.base.values[self.names.variables.gdp]

    @property
    def real_rate(self) -> float:
        """The base real interest rate per quarter."""
        variables, base = self.names.variables, self.base.values
        inflation = base[variables.gross_inflation] if variables.gross_inflation else 1.0
        return base[variables.gross_interest] / inflation - 1

    def level(self, instrument: str) -> float:
        """An instrument's base value."""
        return self.base.values[self.names.instruments[instrument].variable]

    def yield_of(self, instrument: str) -> float:
        """What one unit more of an instrument adds to the primary surplus, at base flows."""
        for name, tax in self.names.taxes.items():
            if name == instrument:
                values = self.base.values
                return sum(prod(values[factor] for factor, _ in term) for term in tax.terms())
        return -1.0

    def at(self, parameters: Mapping[str, float]) -> "Economy":
        """The same economy at other parameter values, with the fiscal rule laid over them."""
        model = self.as_written.with_parameters(parameters)
        economy = replace(self, model=model, base=steady_state(model))
        if self.financing == "model":
            return economy
        rule = dict.fromkeys(rule_parameters(self.names), 0.0)
        response = str(self.names.instruments[self.financing].debt_response)
        rule[response] = self.debt_response / economy.yield_of(self.financing)
        model = model.with_parameters(rule)
        base = steady_state(model)
        if self.rule.repay:
            gain = self.rule.catch_up / economy.yield_of(self.financing)
            model, base = with_repayment(model, base, self.names, self.financing, gain)
        return replace(self, model=model, base=base)


def open_economy(settings: Dynamics) -> Economy:
    """Load the model with the scenario's parameters. `Economy.at` then sets the fiscal rule."""
    source, names_file = _locate(settings)
    names = read_names(names_file)
    financing = carrier_of(settings.financing or names.financing, names)
    values = {name: item.value for name, item in names.policy_parameters(financing).items()}
    model = load(source, parameters=values | settings.parameters, order=1)
    check_names(names, model, names_file)
    if model.linear:
        raise InputError(
            f"[dynamics] {model.path} is linear, but a reform's path needs a model in levels. "
            "Write its nonlinear equations, as the shipped costa-sampaio.mod does."
        )
    _check_financing(settings, names, financing, model.name)
    response = DEBT_RESPONSE if settings.debt_response is None else settings.debt_response
    rule = FinancingRule(
        response, settings.financing_delay, settings.upfront_share, bool(settings.repay)
    )
    return Economy(model, names, steady_state(model), financing, rule, model)


def carrier_of(financing: str, names: Names) -> str:
    """Transfers that are net of lump-sum taxes are a model's lump sum."""
    transfers = names.outlays.get("transfers")
    stands_in = "lump_sum" not in names.outlays and transfers and transfers.net_of_taxes
    return "transfers" if financing == "lump_sum" and stands_in else financing


def names_of(settings: Dynamics) -> Names:
    return read_names(_locate(settings)[1])


def _locate(settings: Dynamics) -> tuple[str | Path, Path]:
    """The model and its file of names."""
    if settings.model.lower().endswith(".mod"):
        path = Path(settings.model)
        names = Path(settings.names) if settings.names else path.with_suffix(".toml")
        if not path.is_file():
            raise InputError(f"[dynamics] model: there is no file {path}.")
        if not names.is_file():
            raise InputError(
                f"[dynamics] {path.name} needs {names}, which says what it calls GDP, debt and "
                "each tax. Write it as docs/dynamics.md shows, or point `names` to it."
            )
        return path, names
    usable = shipped_names()
    if settings.model in usable:
        return settings.model, usable[settings.model]
    if settings.model in shipped_models():
        raise InputError(
            f'[dynamics] model "{settings.model}" is linear and has no place for a reform. '
            f"Choose from: {', '.join(usable)}."
        )
    raise InputError(
        f'[dynamics] model "{settings.model}" is neither shipped nor a .mod file. '
        f"{suggest(settings.model, usable)}"
    )


def rule_parameters(names: Names) -> list[str]:
    """The parameters that the scenario's fiscal rule replaces."""
    responses = (instrument.debt_response for instrument in names.instruments.values())
    return [*names.own_rules, *filter(None, responses)]


def _check_financing(settings: Dynamics, names: Names, financing: str, model: str) -> None:
    """Refuse a way of financing that the model lacks, and keys that would have no effect."""
    usable = [name for name, item in names.instruments.items() if item.debt_response]
    if settings.financing_delay and names.pause is None:
        raise InputError(
            f"[dynamics] financing_delay needs an input that pauses {model}'s fiscal rule. Name "
            "one as `pause` in its file of names, or remove financing_delay."
        )
    if financing == "model":
        timing = settings.upfront_share or settings.financing_delay or settings.repay
        if settings.debt_response is not None or timing:
            raise InputError(
                f"[dynamics] {model} is financed by its own rules here, which take no "
                "debt_response, financing_delay, upfront_share or repay. Remove those, or set "
                f"financing to one of: {', '.join(usable)}."
            )
    elif financing not in usable:
        raise InputError(
            f'[dynamics] financing is "{financing}", which {model} lacks. '
            f"Choose from: {', '.join([*usable, 'model'])}."
        )
    elif settings.repay and not names.instruments[financing].reform:
        raise InputError(
            f"[dynamics] Repaying debt needs a `reform` input for {financing} in {model}'s file "
            "of names. Add one, or set repay = false."
        )
    elif overruled := sorted(set(settings.parameters) & set(rule_parameters(names))):
        raise InputError(
            f'[dynamics.parameters] sets {", ".join(overruled)}, but financing by "{financing}" '
            'replaces that rule. Use debt_response, or set financing = "model".'
        )
