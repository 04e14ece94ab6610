"""What each command of `aliquota dsge` computes, as one table and as sections to read."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import dsge
from aliquota.cli.dsge.views import Computed, Notes, Section
from dsge.analysis.moments import Moments, smoothing
from dsge.analysis.responses import responding_shocks
from dsge.analysis.simulation import simulation_length
from dsge.model.model import Model
from dsge.solving.solution import EXPLOSIVE
from dsge.solving.steady import free_levels
from ingest import InputError
from notes import Note

Names = Sequence[str] | None


def steady_results(model: Model) -> Computed:
    note = Notes()
    if model.regimes:
        from dsge.switching import first_regime

        model = first_regime(model)
    found = dsge.steady_state(model)
    _note_free_levels(note, model, found)
    values = _by_name(found.values, "variable")
    multipliers = values.loc[list(model.system.multipliers)]
    values = values.drop(multipliers.index)
    sections = [Section("Steady state", values)]
    if len(multipliers):
        sections.append(Section("Multipliers", multipliers, "The planner's, by equation."))
    file = model.system.steady_state_file
    names = file.changed(*model.point()) if file else model.system.calibrated
    if calibrated := {name: found.parameters[name] for name in names}:
        remark = f"Set by {file.name if file else 'steady_state_model'}."
        sections.append(Section("Parameters", _by_name(calibrated, "parameter"), remark))
    return Computed("steady", model, note, values.reset_index(), sections)


def check_results(model: Model) -> Computed:
    roots = dsge.solve(model).roots
    table = pd.DataFrame(
        {"modulus": np.abs(roots), "real": roots.real, "imaginary": roots.imag + 0.0},
        index=pd.RangeIndex(1, len(roots) + 1, name="root"),
    )
    forward = len(model.system.led)
    verdict = (
        f"There are {forward} root(s) larger than 1 in modulus for {forward} forward-looking "
        "variable(s), and the rank condition holds: the stable solution is unique."
    )
    if model.system.discretionary:
        verdict = "Those of the states under discretion. It is stable, but there may be others."
    if unit := int((np.abs(table["modulus"] - 1) <= EXPLOSIVE - 1).sum()):
        verdict += f" {unit} root(s) of modulus 1 count as stable."
    return Computed(
        "roots", model, Notes(), table.reset_index(), [Section("Roots", table, verdict)]
    )


def rule_results(model: Model, variables: Names) -> Computed:
    note = Notes()
    rules = dsge.decision_rules(_solution(note, model, None), variables)
    stacked = rules.rename_axis(columns="variable").T.stack(future_stack=True)
    units = (
        "log deviations" if model.command and "loglinear" in model.command.options else "deviations"
    )
    remark = f"A column sums its coefficients times the terms, in {units} from the steady state."
    matters = (rules.abs() > 1e-11).any(axis=1) | (rules.index == "steady_state")
    section = Section("Decision rules", rules[matters], remark)
    return Computed("rules", model, note, stacked.rename("coefficient").reset_index(), [section])


def irf_results(
    runs: list[Model], periods: int | None, variables: Names, shocks: Names, regime: str | None
) -> Computed:
    """Responses of the first run, and of later ones that only turn other shocks on."""
    note = Notes()
    first, *later = runs
    wanted = [first.shocks[i] for i in first.select(shocks or (), first.shocks, "shock")]
    parts = []
    for model in later:
        chosen = [name for name in responding_shocks(model) if name in wanted or not shocks]
        wanted = [name for name in wanted if name not in chosen]
        if chosen and model.command:
            note(Note("solving.other_shocks", place=model.command.place, shocks=chosen))
            parts.append(_responses(note, model, periods, variables, chosen, regime))
    if wanted or not parts or (not shocks and responding_shocks(first)):
        parts.insert(0, _responses(note, first, periods, variables, wanted or None, regime))
    table = pd.concat(parts, ignore_index=True)
    options = first.command.options if first.command else {}
    units = "log deviations" if "loglinear" in options else "deviations"
    size = "a unit shock, times 100" if "relative_irf" in options else "one standard deviation"
    origin = "the steady state"
    if any(model.order == 2 for model in runs):
        origin = "the expected path"
        size = "a shock of 0.01" if "relative_irf" in options else size
        note(Note("solving.expected_small" if "relative_irf" in options else "solving.expected"))
    sections = [
        Section(
            str(shock),
            rows.pivot(index="quarter", columns="variable", values="response")[
                rows["variable"].unique()
            ],
            f"Responses to {size}, as {units} from {origin}.",
            chart="responses",
        )
        for shock, rows in table.groupby("shock", sort=False)
    ]
    return Computed("irf", first, note, table, sections)


def moment_results(
    model: Model, hp: float | None, variables: Names, regime: str | None
) -> Computed:
    note = Notes()
    found, basis = _moments(note, model, hp, variables, regime)
    table = found.summary.join(found.correlations.add_prefix("corr_")).reset_index()
    sections = [
        Section("Moments", found.summary, basis),
        Section("Correlations", found.correlations),
        Section("Variance decomposition", found.decomposition, "Per cent.", chart="shares"),
    ]
    return Computed("moments", model, note, table, sections)


def variance_results(
    model: Model, hp: float | None, horizons: list[int] | None, variables: Names, regime: str | None
) -> Computed:
    note = Notes()
    found, basis = _moments(note, model, hp, variables, regime)
    if model.order == 2:
        note(Note("solving.first_order_shares"))
    shares = {"inf": found.decomposition}
    sections = [Section("Variance decomposition", shares["inf"], f"Per cent. {basis}", "shares")]
    if horizons is None and model.command:
        horizons = model.command.quarters("conditional_variance_decomposition")
    if horizons and model.regimes:
        raise InputError("Horizons are not available for a model with regimes. Leave them out.")
    for horizon in dict.fromkeys(horizons or ()):
        shares[str(horizon)] = part = dsge.forecast_error_shares(
            dsge.solve(model), horizon, variables
        )
        sections.append(
            Section(
                f"Horizon {horizon}", part, "Per cent of the forecast error's variance.", "shares"
            )
        )
    stacked = (
        pd.concat(shares, names=["horizon"]).rename_axis(columns="shock").stack(future_stack=True)
    )
    table = stacked.rename("share").reset_index()[["variable", "shock", "horizon", "share"]]
    return Computed("variance", model, note, table, sections)


def simulation_results(
    model: Model, periods: int | None, seed: int, variables: Names, regime: str | None
) -> Computed:
    note = Notes()
    periods = simulation_length(model, periods)
    if model.regimes:
        paths = _switching(note, "simulate", model, regime)(periods, seed, variables)
    else:
        paths = dsge.simulate(_solution(note, model, regime), periods, seed, variables)
    section = Section("Simulation", paths, f"Simulated, not observed. Seed {seed}.", "paths")
    return Computed("simulation", model, note, _dated(paths), [section])


def foresight_results(
    model: Model, exogenous: Mapping[str, list[float]] | None, periods: int | None, variables: Names
) -> Computed:
    note = Notes()
    paths = dsge.perfect_foresight(model, exogenous, periods)
    for text in paths.attrs["notes"]:
        note(text)
    remark = (
        f"Levels. Quarter 0 is the initial state and {paths.index[-1]} the terminal one. Largest "
        f"residual: {paths.attrs['residual']:.1e}."
    )
    if variables:
        paths = paths.iloc[:, model.select(variables, paths.columns, "variable")]
    return Computed(
        "foresight",
        model,
        note,
        _dated(paths),
        [Section("Perfect foresight", paths, remark, "paths")],
    )


def _note_free_levels(note: Notes, model: Model, found: dsge.SteadyState) -> None:
    if not model.system.discretionary and (free := free_levels(model, found)):
        note(Note("solving.free_levels", names=free))


def _by_name(values: dict[str, float], label: str) -> pd.DataFrame:
    return (pd.Series(values) + 0.0).rename_axis(label).to_frame("value")


def _dated(paths: pd.DataFrame) -> pd.DataFrame:
    return paths.reset_index(allow_duplicates=True)


def _solution(note: Notes, model: Model, regime: str | None) -> dsge.Solution:
    if regime is not None:
        raise InputError(f"{model.path.name} has no regimes. Leave out --regime.")
    solution, system = dsge.solve(model), model.system
    if system.compiled.nonlinear_equations and not system.has_formulas:
        _note_free_levels(note, model, dsge.steady_state(model))
    return solution


def _switching(note: Notes, function: str, model: Model, regime: str | None) -> Callable[..., Any]:
    """A function of dsge.switching, bound to the model's solution."""
    from aliquota.cli.dsge.switching import solve_and_report
    from dsge import switching

    return partial(getattr(switching, function), solve_and_report(model), regime=regime, note=note)


def _responses(
    note: Notes,
    model: Model,
    periods: int | None,
    variables: Names,
    shocks: Names,
    regime: str | None,
) -> pd.DataFrame:
    if model.regimes:
        return _switching(note, "impulse_responses", model, regime)(periods, variables, shocks)
    return dsge.impulse_responses(_solution(note, model, regime), periods, variables, shocks)


def _moments(
    note: Notes, model: Model, hp: float | None, variables: Names, regime: str | None
) -> tuple[Moments, str]:
    """The moments, and a sentence on what they are moments of."""
    hp = smoothing(model, hp)
    if model.regimes:
        found = _switching(note, "moments", model, regime)(hp, variables)
    else:
        solution = _solution(note, model, regime)
        found = dsge.theoretical_moments(solution, hp, variables)
        if solution.curvature:
            note(Note("solving.pruned_moments" if solution.pruned else "solving.unpruned_moments"))
    if hp:
        note(Note("solving.filtered", smoothing=hp))
    if model.command and model.command.count("periods", 0):
        note(Note("solving.theoretical", place=model.command.place))
    if missing := list(found.summary.index[found.summary["sd"].isna()]):
        note(Note("solving.no_variance", names=missing))
    if missing := list(
        found.summary.index[found.summary["mean"].isna() & found.summary["sd"].notna()]
    ):
        note(Note("solving.no_mean", names=missing))
    return found, f"Theoretical, {f'HP-filtered with lambda {hp:g}' if hp else 'unfiltered'}."
