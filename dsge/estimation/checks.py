"""What to tell a user: mistakes that would otherwise give plausible numbers."""

import numpy as np
import pandas as pd

from dsge.analysis.responses import impulse_responses
from dsge.errors import NoStableSolution
from dsge.estimation.draws import Draws
from dsge.estimation.posterior import NO_SOLUTION, Posterior
from dsge.estimation.priors import ignored_bounds
from ingest import InputError, SolveError
from notes import Note

FAR_FROM_DATA = 5  # standard deviations between a series' mean and its steady state
CROWDED = 0.03  # of the draws, within a tenth of the interquartile range from a bound
HIGHEST_RHAT = 1.01
LOWEST_ESS = 400


def notes_on_input(posterior: Posterior) -> list[str]:
    model = posterior.model
    notes = [*posterior.settings.notes, *posterior.data.attrs.get("notes", ())]
    for entry, prior in zip(model.estimated, posterior.priors.each, strict=True):
        if ignored_bounds(entry):
            notes.append(Note("estimation.not_bounds", place=entry.place, name=entry.label))
        if not prior.lower <= prior.start <= prior.upper:
            notes.append(
                Note(
                    "estimation.start_outside",
                    place=entry.place,
                    name=entry.label,
                    start=prior.start,
                    low=prior.lower,
                    high=prior.upper,
                )
            )
    return notes


def why_no_likelihood(posterior: Posterior) -> InputError | SolveError:
    """The error for starting values at which the likelihood is zero."""
    try:
        posterior.state_space(posterior.start)
    except NO_SOLUTION as error:
        stationary = isinstance(error, NoStableSolution) and not posterior.settings.first_variance
        hint = " A unit root needs lik_init=2." if stationary else ""
        return type(error)(f"{posterior.model.path.name}, at the starting values: {error}{hint}")
    return InputError(
        f"{posterior.model.path}: some combination of the observables "
        f"({', '.join(posterior.model.observables)}) is known exactly from the others or from the "
        "past (stochastic singularity). Observe fewer of them, or add a measurement error."
    )


def check_at(posterior: Posterior, values: np.ndarray) -> list[str]:
    """Refuse, or warn of, what shows only once the model is solved at some values."""
    model = posterior.model
    solution = posterior.solution(values)
    impulse_responses(solution, 1)  # a wrong irf_shocks fails now, and not after the chains
    for name, value in zip(posterior.names, values, strict=True):
        if solution.parameters.get(name, value) != value:
            raise InputError(
                f'{model.path}: "{name}" is estimated, but steady_state_model sets it. '
                "Remove it from one of the two."
            )
    steady = solution.steady[[model.variables.index(name) for name in model.observables]]
    if posterior.settings.prefilter and np.abs(steady).max() > 1e-9:
        raise InputError(
            f"{model.path}: prefilter=1 removes the data's means, but the observables' steady "
            "state is not zero. Remove the option, or centre the observables in the model."
        )
    warnings: list[str] = []
    for (name, series), level in zip(posterior.sample.items(), steady, strict=True):
        if abs(series.mean() - level) > FAR_FROM_DATA * series.std():
            warnings.append(
                Note("estimation.far_from_data", name=name, mean=series.mean(), steady=level)
            )
    for name, sources in model.computed_from.items():
        moving = sorted(sources.intersection(posterior.names))
        if moving and name not in posterior.names:
            warnings.append(Note("estimation.computed_once", name=name, sources=moving))
    return warnings + _without_effect(posterior, values)


def _without_effect(posterior: Posterior, values: np.ndarray) -> list[str]:
    point, level = posterior.priors.free(values), posterior.log_likelihood(values)
    idle = []
    for slot, name in enumerate(posterior.names):
        moved = values.copy()
        moved[slot] = posterior.priors.constrain(point - np.copysign(0.5, point))[0][slot]
        if abs(posterior.log_likelihood(moved) - level) < 1e-9:
            idle.append(name)
    if not idle:
        return []
    return [Note("estimation.only_prior", names=idle)]


def unconverged(summary: pd.DataFrame) -> list[str]:
    """The parameters whose chains disagree or have too few effective draws."""
    sound = (summary["rhat"] <= HIGHEST_RHAT) & (summary["ess"] >= LOWEST_ESS)
    return list(summary.index[~sound])


def warnings_on_draws(posterior: Posterior, draws: Draws, summary: pd.DataFrame) -> list[str]:
    warnings: list[str] = []
    for prior, values in zip(posterior.priors.each, draws.by_name().values(), strict=True):
        near = np.ptp(np.quantile(values, [0.25, 0.75])) / 10
        bounds = prior.lower, prior.upper
        for bound, edge in zip(bounds, prior.distribution.support(), strict=True):
            cuts_prior = bound != edge and abs(bound - edge) > near
            if cuts_prior and np.mean(np.abs(values - bound) < near) > CROWDED:
                warnings.append(Note("estimation.at_bound", name=prior.name, bound=bound))
    if poor := unconverged(summary):
        warnings.append(
            Note(
                "estimation.unconverged",
                rhat=summary["rhat"].max(),
                highest=HIGHEST_RHAT,
                ess=summary["ess"].min(),
                lowest=LOWEST_ESS,
                names=poor,
            )
        )
    return warnings
