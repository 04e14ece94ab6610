"""Commands for models with Markov regimes, and what the ordinary commands need for them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aliquota.cli.dsge.options import Csv, Defines, ModelArgument, Out, Regime, Settings, open_model
from aliquota.cli.messages import note, tell
from aliquota.cli.options import reads_dated_tables
from ingest import AUTO, InputError, ReadOptions
from notes import Note

if TYPE_CHECKING:
    import pandas as pd

    from dsge.model.model import Model
    from dsge.switching.solution import SwitchingSolution

app = typer.Typer()

ASSUMED_RECOVERY = 0.4
DOUBTFUL_SHOCK = "e_preference"

Data = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Quarterly observables. Default: NAME_observables.csv."),
]


@app.command()
@reads_dated_tables
def regimes(
    model: ModelArgument,
    data: Data = None,
    regime: Regime = None,
    memory: Annotated[
        int | None,
        typer.Option(metavar="N", help="Quarters of regimes to tell apart; 1 is Kim's filter."),
    ] = None,
    define: Defines = None,
    setting: Settings = None,
    csv: Csv = False,
    out: Out = None,
    reading: ReadOptions = AUTO,
) -> None:
    """Filter and smooth the regime probabilities and shocks of a switching model."""
    from dsge.switching import read_observations, reports, smooth

    opened = open_model(model, define, setting)
    notes, keep = _notebook(opened)
    solution = solve_and_report(opened)
    observed = read_observations(opened, data, reading, keep)
    smoothed = smooth(solution, observed, regime=regime, memory=memory, note=keep)
    which = "regimes.likelihood_given" if regime else "regimes.likelihood"
    keep(Note(which, regimes=regime or "", value=smoothed.log_likelihood))
    if out is not None:
        _write(out, reports.smoothed_files(smoothed, opened, notes))
    _print(reports.smoothed_table(smoothed), csv)


@app.command()
@reads_dated_tables
def dominance(
    model: ModelArgument = "fiscal-dominance",
    probability: Annotated[
        str | None,
        typer.Option(metavar="P|FILE", help="The chance a quarter of fiscal dominance, 0 to 1."),
    ] = None,
    cds: Annotated[
        str | None, typer.Option(metavar="BP|FILE", help="Or a CDS spread, in basis points.")
    ] = None,
    recovery: Annotated[
        float | None, typer.Option(help=f"The CDS recovery rate (assumed: {ASSUMED_RECOVERY}).")
    ] = None,
    column: Annotated[str | None, typer.Option(help="The series in that file.")] = None,
    first: Annotated[
        str | None,
        typer.Option("--from", help="When the risk rises. Default: the last two years."),
    ] = None,
    baseline: Annotated[float, typer.Option(help="The probability behind the history.")] = 0.0,
    foreseen: Annotated[
        bool, typer.Option("--foreseen", help="Agents learn the whole path at its start.")
    ] = False,
    ahead: Annotated[
        int, typer.Option(min=0, max=400, help="Quarters to add after the data, with no shocks.")
    ] = 0,
    data: Data = None,
    define: Defines = None,
    setting: Settings = None,
    csv: Csv = False,
    out: Out = None,
    reading: ReadOptions = AUTO,
) -> None:
    """Replay history with a higher risk of fiscal dominance, while the monetary regime holds.

    The reading options apply to the file of probabilities or spreads if there is one, else to
    --data.
    """
    from dsge.switching import probability_from_spread, read_observations, reports, rising_risk
    from dsge.switching.dominance import sensitivity
    from dsge.switching.risk_input import read_risk

    given = probability or cds
    if not given or (probability and cds):
        raise InputError("Give one of --probability and --cds, as in --probability 0.05.")
    if recovery is not None and not cds:
        raise InputError("--recovery goes with --cds.")
    if any(text.partition("=")[0].strip() == "to_fiscal" for text in setting or ()):
        raise InputError("Here to_fiscal is set by --baseline, then by --probability or --cds.")
    opened = open_model(model, define, setting)
    notes, keep = _notebook(opened)
    observed = read_observations(opened, data, AUTO if Path(given).is_file() else reading, keep)
    risk = read_risk(given, observed.index, first, column, reading, keep)
    if cds:
        rate = ASSUMED_RECOVERY if recovery is None else recovery
        keep(Note("regimes.spread", recovery=rate))
        if 0 < risk.max() < 20:
            keep(Note("regimes.small_spread", spread=risk.max(), percent=risk.max() / 100))
        risk = probability_from_spread(risk, rate)
    replay = partial(
        rising_risk,
        data=observed,
        probability=risk,
        baseline=baseline,
        foreseen=foreseen,
        ahead=ahead,
    )
    experiment = replay(opened, note=keep)
    if DOUBTFUL_SHOCK in opened.shocks:
        keep(sensitivity(experiment, replay, opened, DOUBTFUL_SHOCK))
    if out is not None:
        _write(out, reports.experiment_files(experiment, opened, notes))
    if csv:
        _print(experiment.table(list(opened.observables)), csv)
    else:
        print("Scenario less baseline, in points of each variable:")
        _print(reports.effect_table(experiment, opened), csv)


def solve_and_report(model: "Model") -> "SwitchingSolution":
    from dsge.switching import solve

    solution = solve(model)
    rule = solution.rule
    note(Note("regimes.determinate", stability=rule.stability, sunspots=rule.sunspots))
    return solution


def print_check(model: "Model") -> None:
    """Print the verdict and every stable solution found, then fail unless there is just one."""
    from dsge.switching.equilibrium import find_equilibria
    from dsge.switching.reports import verdict_text
    from dsge.switching.solution import linearize

    switching = linearize(model)
    found = find_equilibria(switching.system, search=True)
    print(verdict_text(switching, found))
    switching.require_unique(found)


def _notebook(model: "Model") -> tuple[list[str], Callable[[str], None]]:
    """The notes for a workbook, and a function that prints one more and adds it to them."""
    notes = list(model.notes)

    def keep(text: str) -> None:
        notes.append(text)
        note(text)

    return notes, keep


def _write(out: Path, files: dict[str, str | bytes]) -> None:
    from ingest import write_folder

    write_folder(out, files)
    tell(f"Wrote {', '.join(files)} in {out}.")


def _print(table: "pd.DataFrame", csv: bool) -> None:
    from ingest import csv_text

    print(
        csv_text(table).rstrip("\n") if csv else table.to_string(index=False, float_format="%.4f")
    )
