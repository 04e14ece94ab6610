"""Solving a DSGE model: its steady state, stability, responses, moments and paths."""

from typing import Annotated

import typer

from aliquota.cli.dsge.options import (
    Csv,
    Output,
    Periods,
    Regime,
    Smoothing,
    Source,
    Stochastic,
    Variables,
    announced,
    names_from,
    option,
    paths_from,
    read_model,
)
from aliquota.cli.options import reads_tables, takes_groups
from ingest import AUTO, InputError, ReadOptions

app = typer.Typer()


@app.command()
def models() -> None:
    """List the shipped models."""
    from dsge.loading.loading import shipped_models
    from ingest import read_text

    shipped = shipped_models()
    width = max(map(len, shipped), default=0)
    for name, path in shipped.items():
        print(f"{name:<{width}}  {read_text(path).splitlines()[0].lstrip('/% ')}")


@app.command()
@takes_groups
def steady(source: Source, output: Output) -> None:
    """Print the steady state."""
    from aliquota.cli.dsge.results import steady_results

    output.deliver(steady_results(source.open("steady")))


@app.command()
@takes_groups
def check(source: Source, csv: Csv = False) -> None:
    """Check the Blanchard-Kahn and rank conditions, and print the roots."""
    from aliquota.cli.dsge.results import check_results

    opened = source.open("check")
    if opened.regimes is None:
        Output(csv).deliver(check_results(opened))
        return
    if csv:
        raise InputError("--csv is not available for checking a model with regimes. Leave it out.")
    from aliquota.cli.dsge.switching import print_check

    print_check(opened)


@app.command()
@takes_groups
def rules(source: Stochastic, output: Output) -> None:
    """Print the decision rules: each variable in terms of last quarter's states and the shocks."""
    from aliquota.cli.dsge.results import rule_results

    opened = source.open()
    output.deliver(rule_results(opened, source.variables(opened)))


@app.command()
@takes_groups
def irf(
    source: Stochastic,
    output: Output,
    periods: Periods = None,
    shock: Annotated[list[str] | None, option("--shock", "NAME", "A shock to report.")] = None,
    regime: Regime = None,
) -> None:
    """Impulse responses to shocks of one standard deviation. Quarter 1 is the impact."""
    from aliquota.cli.dsge.results import irf_results

    file = read_model(source.model, source.define, source.setting)
    first = announced(file.model("stoch_simul", source.run, source.order))
    later = file.later_shocks(first, source.order) if source.run is None else []
    names = source.variables(first)
    output.deliver(irf_results([first, *later], periods, names, names_from(shock), regime))


@app.command()
@takes_groups
def moments(
    source: Stochastic, output: Output, hp: Smoothing = None, regime: Regime = None
) -> None:
    """Theoretical means, standard deviations, autocorrelations and correlations."""
    from aliquota.cli.dsge.results import moment_results

    opened = source.open()
    output.deliver(moment_results(opened, hp, source.variables(opened), regime))


@app.command()
@takes_groups
def variance(
    source: Stochastic,
    output: Output,
    hp: Smoothing = None,
    horizon: Annotated[
        list[int] | None,
        option("--horizon", "N", "Also split the forecast error N quarters ahead; repeat it."),
    ] = None,
    regime: Regime = None,
) -> None:
    """Variance decomposition: the per cent of each variable's variance due to each shock."""
    from aliquota.cli.dsge.results import variance_results

    opened = source.open()
    names = source.variables(opened)
    output.deliver(variance_results(opened, hp, horizon, names, regime))


@app.command()
@takes_groups
def simulate(
    source: Stochastic,
    output: Output,
    periods: Periods = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Seed of the shocks.")] = 0,
    regime: Regime = None,
) -> None:
    """Simulate the solution with random shocks."""
    from aliquota.cli.dsge.results import simulation_results

    opened = source.open()
    names = source.variables(opened)
    output.deliver(simulation_results(opened, periods, seed, names, regime))


@app.command()
@takes_groups
def welfare(
    source: Source,
    output: Output,
    rule: Annotated[
        list[str] | None,
        option("--rule", "RULE", '"LABEL: NAME=VALUE, ...", or another .mod file; repeat it.'),
    ] = None,
    utility: Annotated[
        str | None,
        option("--utility", "FORMULA", "A quarter's. Default: planner_objective, or #utility."),
    ] = None,
    discount: Annotated[
        str | None, option("--discount", "FORMULA", "Default: the planner's, or beta.")
    ] = None,
    consumption: Annotated[
        list[str] | None,
        option("--consumption", "NAME", "What an equivalent scales; exp(NAME) for a logarithm."),
    ] = None,
) -> None:
    """Rank policy rules against the file's own by welfare, in consumption equivalents."""
    from aliquota.cli.dsge.welfare import open_rules, welfare_results

    opened = open_rules(source, rule or [])
    output.deliver(welfare_results(opened, utility, discount, names_from(consumption)))


@app.command()
@reads_tables
@takes_groups
def foresight(
    source: Source,
    output: Output,
    periods: Periods = None,
    path: Annotated[
        list[str] | None,
        option(
            "--path",
            "NAME=V1,V2,...|FILE",
            "An exogenous variable's levels from quarter 1, or a spreadsheet with a column for "
            "each, in place of the file's experiment. The last holds for ever.",
        ),
    ] = None,
    var: Variables = None,
    reading: ReadOptions = AUTO,
) -> None:
    """The nonlinear path when every future shock is known, from quarter 0 to the end state."""
    from aliquota.cli.dsge.results import foresight_results

    opened = source.open("perfect_foresight")
    paths = paths_from(path, opened, reading)
    output.deliver(foresight_results(opened, paths, periods, names_from(var)))
