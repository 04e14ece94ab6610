"""An estimation from start to finish: mode, tuning, sampling and diagnostics."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from dsge.estimation import checks
from dsge.estimation.diagnostics import harmonic_mean
from dsge.estimation.draws import Draws
from dsge.estimation.mode import first_proposal, polish
from dsge.estimation.posterior import Posterior
from dsge.estimation.results import Estimate, summarise
from dsge.estimation.sampler import Proposal, sample
from dsge.estimation.tasks import Checkpoint, Piece, Progress, Runner, Team, one_by_one
from dsge.model.model import Model
from ingest import InputError, cache
from notes import Note

FEWEST_DRAWS = 10
SHORTEST_WARM_UP = 100
MOST_CHAINS = 1000
MOST_NUMBERS = 200_000_000  # held in memory, at 8 bytes each and in a few copies


def estimate(
    model: Model,
    data: pd.DataFrame | None = None,
    *,
    draws: int | None = None,
    chains: int | None = None,
    warmup: int | None = None,
    seed: int = 0,
    runner: Runner = one_by_one,
    checkpoint: Path | None = None,
    restart: bool = False,
    progress: Progress | None = None,
    note: Callable[[str], None] = lambda text: None,
) -> Estimate:
    """Sample the posterior. The draws depend on `seed`, and not on the `runner`'s workers.

    `draws` are kept from each chain, after `warmup` more. `data` has a column for each
    observable; without it, the model's datafile is read. Finished work is kept in the folder
    `checkpoint` and taken up from there, unless `restart`. `note` hears of each note and warning
    as it arises; they are also in the result.
    """
    with threadpool_limits(1):  # threads would change the rounding, and with it the draws
        posterior = Posterior(model, data)
        draws = posterior.settings.draws if draws is None else draws
        chains = posterior.settings.chains if chains is None else chains
        warmup = 1000 + 400 * len(posterior.names) if warmup is None else warmup
        _check_sizes(len(posterior.names), draws, chains, warmup, seed)
        notes = checks.notes_on_input(posterior)
        for text in notes:
            note(text)
        with ExitStack() as stack:
            store = None
            if checkpoint is not None:
                identity = _identity(posterior, chains, warmup, seed)
                store = stack.enter_context(Checkpoint(Path(checkpoint), identity, restart))
                if store.resumed:
                    note(Note("estimation.resuming", folder=checkpoint))
            team = Team(stack.enter_context(runner(_same, posterior)), store, progress)
            proposal, warnings = _find_peak(team, posterior, seed)
            for text in warnings:
                note(text)
            kept = sample(team, proposal, chains=chains, warmup=warmup, draws=draws, seed=seed)
        result = _collect(posterior, proposal, kept, seed, warmup)
    return replace(result, notes=tuple(notes), warnings=(*warnings, *result.warnings))


def _same(posterior: Posterior) -> Posterior:
    """A worker needs no set-up: a `Posterior` rebuilds itself on arrival."""
    return posterior


def _check_sizes(size: int, draws: int, chains: int, warmup: int, seed: int) -> None:
    least = {"draws": FEWEST_DRAWS, "chains": 1, "warmup": SHORTEST_WARM_UP, "seed": 0}
    for (name, bound), value in zip(least.items(), (draws, chains, warmup, seed), strict=True):
        if value < bound:
            raise InputError(f"--{name} must be at least {bound}, not {value}.")
    if chains > MOST_CHAINS or chains * (draws + warmup) * (size + 1) > MOST_NUMBERS:
        raise InputError(
            f"{chains:,} chains of {draws + warmup:,} draws are too many to hold. Use at most "
            f"{MOST_CHAINS:,} chains and {MOST_NUMBERS // (size + 1):,} draws in all."
        )


def _identity(posterior: Posterior, chains: int, warmup: int, seed: int) -> dict[str, object]:
    """All that the draws depend on. Their number is left out, so a resumed run may be longer."""
    model = posterior.model
    calibration = np.array(list(model.parameters.values())), model.covariance
    return {
        "model": cache.key(model.checksum, *calibration, repr(model.measurement_errors)),
        "data": cache.key(posterior.sample.to_numpy()),
        "seed": seed,
        "number of chains": chains,
        "warm-up": warmup,
        "version of the program": cache.fingerprint("dsge"),
    }


def _find_peak(team: Team, posterior: Posterior, seed: int) -> tuple[Proposal, list[str]]:
    found = first_proposal(team, seed)
    if found is None:
        error = checks.why_no_likelihood(posterior)
        raise type(error)(f"{error} No draw from the priors did better.")
    proposal, rivalled = found
    warnings = checks.check_at(posterior, posterior.priors.constrain(proposal.centre)[0])
    if rivalled:
        warnings.append(Note("estimation.peaks"))
    return proposal, warnings


def _collect(
    posterior: Posterior, proposal: Proposal, kept: Piece, seed: int, warmup: int
) -> Estimate:
    shape = kept["points"].shape
    points, densities = kept["points"].reshape(-1, shape[2]), kept["densities"].ravel()
    values, heights = np.empty_like(points), np.empty_like(densities)
    for row, point in enumerate(points):
        values[row], log_slope = posterior.priors.constrain(point)
        heights[row] = densities[row] - log_slope
    mode = polish(posterior, proposal.centre, proposal.factor)
    if heights.max() > mode.log_posterior:
        mode = polish(posterior, points[heights.argmax()], proposal.factor)
    draws = Draws(
        posterior.model.name, posterior.names, values.reshape(shape), heights.reshape(shape[:2])
    )
    summary = summarise(posterior, draws, mode.values)
    return Estimate(
        posterior=posterior,
        draws=draws,
        summary=summary,
        log_posterior_at_mode=mode.log_posterior,
        laplace=mode.laplace,
        harmonic_mean=harmonic_mean(points, densities),
        acceptance=tuple(kept["moved"].mean(axis=1).tolist()),
        seed=seed,
        warmup=warmup,
        warnings=tuple(checks.warnings_on_draws(posterior, draws, summary)),
    )
