"""`aliquota dsge estimate` and `aliquota dsge likelihood`."""

import gc
import json
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aliquota.cli.dsge.options import Source
from aliquota.cli.messages import INTERRUPTED, note, tell
from aliquota.cli.options import Scheduler, reads_dated_tables, takes_groups
from ingest import AUTO, InputError, ReadOptions

if TYPE_CHECKING:
    from dsge.estimation import Estimate
    from dsge.model.model import Model

app = typer.Typer()


Data = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="One column for each observable. Default: the datafile."),
]


def _count(text: str) -> typer.models.OptionInfo:
    return typer.Option(metavar="N", help=text)


@app.command()
@reads_dated_tables
@takes_groups
def estimate(
    source: Source,
    data: Data = None,
    draws: Annotated[
        int | None, _count("Draws kept from each chain. Default: mh_replic, or 20,000.")
    ] = None,
    chains: Annotated[int | None, _count("Default: mh_nblocks, or 4.")] = None,
    warmup: Annotated[
        int | None, _count("Further draws that tune each chain. Default: by the model's size.")
    ] = None,
    seed: Annotated[int, _count("The same seed gives the same draws on any workers.")] = 0,
    workers: Annotated[int | None, _count("Local processes. Default: one a core.")] = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: results/MODEL-estimation.")
    ] = None,
    restart: Annotated[
        bool, typer.Option("--restart", help="Discard an unfinished run instead of resuming it.")
    ] = False,
    figures: Annotated[bool, typer.Option(help="Draw the PNG figures.")] = True,
    reading: ReadOptions = AUTO,
) -> None:
    """Estimate a model by Metropolis-Hastings. After Ctrl-C, the same command resumes."""
    gc.set_threshold(2_000_000)  # Numba and matplotlib make many objects, and keep them
    from aliquota.many import workers as pools
    from dsge import estimation
    from dsge.estimation.tasks import discard_checkpoint

    opened = _open(source)
    observed = estimation.read_observations(opened, data, reading)
    folder = out or Path("results") / f"{opened.name}-estimation"
    checkpoint = folder / "checkpoint"
    try:
        with _progress_bar() as progress:
            result = estimation.estimate(
                opened,
                observed,
                draws=draws,
                chains=chains,
                warmup=warmup,
                seed=seed,
                runner=partial(pools.workers, count=workers, scheduler=scheduler),
                checkpoint=checkpoint,
                restart=restart,
                progress=progress,
                note=note,
            )
        options = {"define": source.define or [], "set": source.setting or [], "run": source.run}
        estimation.write_estimate(result, folder, figures=figures, options=options)
    except KeyboardInterrupt:
        again = "without --restart " if restart else ""
        tell(f"\nInterrupted. Run the same command {again}to resume.")
        raise typer.Exit(INTERRUPTED) from None
    discard_checkpoint(checkpoint)
    _show(result)
    tell(f"Wrote {folder}")
    _warn(result.warnings)


@app.command()
@reads_dated_tables
@takes_groups
def likelihood(
    source: Source,
    data: Data = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in full precision.")] = False,
    reading: ReadOptions = AUTO,
) -> None:
    """Print the log-likelihood and log prior at the starting values."""
    from dsge import estimation
    from dsge.estimation import checks

    opened = _open(source)
    posterior = estimation.Posterior(opened, estimation.read_observations(opened, data, reading))
    for text in checks.notes_on_input(posterior):
        note(text)
    prior = posterior.log_prior(posterior.start)
    if math.isinf(prior):
        raise InputError(f"{opened.path}: the priors rule out the starting values. Change them.")
    value = posterior.log_likelihood(posterior.start)
    if math.isinf(value):
        raise checks.why_no_likelihood(posterior)
    _warn(tuple(checks.check_at(posterior, posterior.start)))
    found = {"log_likelihood": value, "log_prior": prior, "log_posterior": value + prior}
    if as_json:
        print(json.dumps(found))
        return
    for name, number in found.items():
        print(f"{name.replace('_', ' '):<15}{number:>16.6f}")


def _open(source: Source) -> "Model":
    model = source.open("estimation")
    fixed = {" ".join(setting.partition("=")[0].split()) for setting in source.setting or ()}
    for entry in model.estimated:
        if entry.label in fixed:
            raise InputError(
                f'{entry.place}: "{entry.label}" is estimated, so --set cannot fix it. '
                "Remove this line, or change its starting value there."
            )
    return model


def _warn(warnings: tuple[str, ...]) -> None:
    for text in warnings:
        typer.secho(f"WARNING: {text}", fg="red", bold=True, err=True)


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each stage on a terminal; elsewhere, a line at each quarter of a stage."""
    from rich.console import Console
    from rich.progress import Progress, TaskID

    console = Console(stderr=True)
    bars: dict[str, TaskID] = {}
    printed: set[tuple[str, int]] = set()

    def draw(stage: str, done: int, total: int) -> None:
        if stage not in bars:
            bars[stage] = display.add_task(stage, total=total)
        display.update(bars[stage], completed=done)

    def write(stage: str, done: int, total: int) -> None:
        if (quarter := (stage, 4 * done // total)) not in printed:
            printed.add(quarter)
            tell(f"{stage}: {done / total:.0%}")

    if console.is_terminal:
        with Progress(console=console) as display:
            yield draw
    else:
        yield write


def _show(result: "Estimate") -> None:
    from dsge.estimation.report import facts

    table = result.summary[["prior", "prior_mean", "mode", "mean", "low", "high", "rhat", "ess"]]
    formats = {"rhat": "{:.3f}".format, "ess": "{:,.0f}".format}
    print(table.rename_axis(None).to_string(float_format="{:#.4g}".format, formatters=formats))
    print("\nFrom low to high is the shortest 90% interval.")
    for name, value in facts(result).items():
        print(f"{name}: {value if isinstance(value, str) else format(value, '.3f')}")
