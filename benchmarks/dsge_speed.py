"""Likelihood evaluations and Metropolis draws a second: Alíquota, Dynare on Octave, and dsgelab.

All three get the same model text, data, posterior mode and proposal covariance. They run in turn,
on one thread each, and are timed in processor seconds, leaving out start-up and the mode search.
The likelihood includes solving the model. Dynare is faster on MATLAB than on Octave.

    python benchmarks/dsge_speed.py [--peer-python PYTHON] [--dynare FOLDER] [--repeats N]
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from scipy.io import savemat
from threadpoolctl import threadpool_limits

from dsge.analysis.simulation import simulate
from dsge.estimation import Estimate, estimate
from dsge.estimation.sampler import Proposal, walk
from dsge.language.macro import expand
from dsge.loading.loading import load
from dsge.solving.solution import solve

MEDIUM = Path(__file__).parent / "models" / "medium.mod"
DYNARE = Path("/usr/lib/dynare/matlab")
QUARTERS = 230
OUR_CALLS, PEER_CALLS = 2000, 100  # in each repeat
DYNARE_DRAWS = 500  # enough that setting up its chain hardly counts
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

# Comments; the file's own commands and start; and long names, whose % dsgelab misreads.
LEFT_OUT = re.compile(
    r"//.*|^(stoch_simul|estimation)\([^;]*;|^estimated_params_init.*\s*end;"
    r"|\(long_name='[^']*'\)",
    re.MULTILINE,
)

Timings = dict[str, list[float]]  # seconds a call, by task; and the log-likelihood at the mode

DYNARE_COMMAND = """
estimation(datafile='observed.mat', order=1, mode_compute=0, mode_file=peak, mh_replic=0,
           mh_nblocks=1, mh_jscale={step}, nograph, plot_priors=0, consider_only_observed);
"""
DYNARE_SCRIPT = """
addpath('{dynare}'); dynare model.mod nograph;
load peak.mat; options_ = select_qz_criterium_value(options_);
bounds = prior_bounds(bayestopt_, options_.prior_trunc); b = bayestopt_;
options_.mh_replic = {draws}; options_.console_mode = true;
[sampler, options_, b] = check_posterior_sampler_options([], options_, bounds, b);
sampler.invhess = inv(hh);
[sampler, options_, b] = check_posterior_sampler_options(sampler, options_, bounds, b);
inputs = {{dataset_, dataset_info, options_, M_, estim_params_, b}};
for repeat = 1:{repeats}
  start = cputime;
  for call = 1:{calls}, loss = dsge_likelihood(xparam1, inputs{{:}}, bounds, oo_); end
  r.likelihood(repeat) = (cputime - start) / {calls};
  r.value(repeat) = -loss - priordens(xparam1, b.pshape, b.p6, b.p7, b.p3, b.p4);
  start = cputime;
  posterior_sampler('dsge_likelihood', sampler.proposal_distribution, xparam1, sampler, ...
                    bounds, inputs{{:}}, oo_);
  r.metropolis(repeat) = (cputime - start) / {draws};
end
file = fopen('answer.json', 'w'); fputs(file, jsonencode(r)); fclose(file);
"""
DSGELAB_SCRIPT = """
import json, time, types
import dsgelab, numpy as np
table = np.genfromtxt("observed.csv", delimiter=",", names=True)
data = {{name: table[name] for name in table.dtype.names}}
problem = dsgelab.from_mod("model.mod").estimation_problem(data)
peak = types.SimpleNamespace(**np.load("peak.npz"))
answer = {{"likelihood": [], "metropolis": [], "value": []}}
for repeat in range({repeats}):
    start = time.process_time()
    for call in range({calls}):
        value = problem.log_likelihood(peak.x)
    middle = time.process_time()
    dsgelab.metropolis_hastings(problem, peak, draws={calls}, chains=1, scale={step}, seed=repeat)
    answer["metropolis"].append((time.process_time() - middle) / {calls})
    answer["likelihood"].append((middle - start) / {calls})
    answer["value"].append(value)
with open("answer.json", "w") as file:
    json.dump(answer, file)
"""


def _estimates() -> dict[str, Estimate]:
    """Short runs, which give the mode and the proposal."""
    pereira, medium = (load(name, command="estimation") for name in ("pereira-published", MEDIUM))
    simulated = simulate(solve(medium), 2 * QUARTERS, seed=1).tail(QUARTERS)
    return {
        "Pereira": estimate(pereira, draws=3000, chains=1, warmup=2000),
        "medium": estimate(medium, simulated, draws=3000, chains=1, warmup=3000),
    }


def _seconds(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def _time_us(result: Estimate, repeats: int) -> Timings:
    posterior, mode = result.posterior, result.summary["mode"].to_numpy()
    points = np.array([posterior.priors.free(row) for row in result.draws.sample(1000).to_numpy()])
    proposal = Proposal.around(points.mean(axis=0), np.cov(points.T))
    random = np.random.default_rng(0)
    tasks: dict[str, Callable[[], object]] = {
        "likelihood": lambda: [posterior.log_likelihood(mode) for _ in range(OUR_CALLS)],
        "metropolis": lambda: walk(posterior.density, points[0], proposal, OUR_CALLS, random),
    }
    with threadpool_limits(1):
        timings = {
            name: [_seconds(task) / OUR_CALLS for _ in range(repeats)]
            for name, task in tasks.items()
        }
    return timings | {"value": [posterior.log_likelihood(mode)]}


def save_for_dynare(data: pd.DataFrame, folder: Path) -> None:
    """As observed.mat, since Octave reads CSV only with a further package."""
    savemat(folder / "observed.mat", {name: data[[name]].to_numpy() for name in data.columns})


def _write_inputs(result: Estimate, folder: Path, step: float) -> None:
    model, names = result.posterior.model, result.draws.names
    text = "\n".join(line.text for line in expand(model.path, {})[0])
    # dsgelab also needs each parameter's formula on one line.
    text = " ".join(LEFT_OUT.sub("", text).split()).replace(";", ";\n")
    (folder / "model.mod").write_text(text + DYNARE_COMMAND.format(step=step), encoding="utf-8")
    result.posterior.sample.to_csv(folder / "observed.csv", index=False)
    save_for_dynare(result.posterior.sample, folder)
    mode = result.summary["mode"].to_numpy()
    covariance = result.draws.sample(1000).cov().to_numpy()
    np.savez(folder / "peak.npz", x=mode, covariance=covariance)
    # Dynare lists the shocks' sizes first, by the shock's name alone.
    order = sorted(range(len(names)), key=lambda slot: not names[slot].startswith("stderr "))
    peak = {
        "xparam1": mode[order, None],
        "hh": np.linalg.inv(covariance[np.ix_(order, order)]),
        "parameter_names": np.array([[names[slot].split()[-1]] for slot in order], dtype=object),
    }
    savemat(folder / "peak.mat", peak)


def _time_peer(name: str, command: list[str], folder: Path, expected: float) -> Timings | None:
    answer = folder / "answer.json"
    answer.unlink(missing_ok=True)
    ended = subprocess.run(
        command, cwd=folder, env=os.environ | ONE_THREAD, capture_output=True, input=b""
    )
    if not answer.exists():
        cause = ended.stderr.decode(errors="replace").strip()[-600:]
        print(f"{name} failed, and is skipped:\n{cause}", file=sys.stderr)
        return None
    stored = json.loads(answer.read_text(encoding="utf-8"))
    timings = {task: np.atleast_1d(values).tolist() for task, values in stored.items()}
    if not abs(timings["value"][0] - expected) < 1e-3:
        found = f"{timings['value'][0]}, not {expected}"
        print(f"{name} is skipped: its log-likelihood is {found}.", file=sys.stderr)
        return None
    return timings


def _peers(peer_python: str | None, dynare: Path) -> dict[str, tuple[list[str], str]]:
    """The peers that are installed: how to start each, and its script."""
    peers = {}
    if shutil.which("octave-cli") and (dynare / "dynare.m").is_file():
        peers["Dynare on Octave"] = ["octave-cli", "--norc", "--eval"], DYNARE_SCRIPT
    else:
        print(f"Dynare is skipped: it needs octave-cli and {dynare}.", file=sys.stderr)
    python = shutil.which(peer_python or sys.executable)
    probe = [str(python), "-c", "import dsgelab, sympy"]
    if python and subprocess.run(probe, capture_output=True).returncode == 0:
        peers["dsgelab"] = [str(Path(python).absolute()), "-c"], DSGELAB_SCRIPT
    else:
        print("dsgelab is skipped: give a Python that has dsgelab and sympy.", file=sys.stderr)
    return peers


def measurements(
    peer_python: str | None = None, dynare: Path = DYNARE, repeats: int = 5
) -> list[dict[str, object]]:
    """A row for each model, task and program: its median rate, and ours over it."""
    peers = _peers(peer_python, dynare)
    rows: list[dict[str, object]] = []
    for model, result in _estimates().items():
        ours = _time_us(result, repeats)
        timings: dict[str, Timings | None] = {"Alíquota": ours}
        step = round(2.38 / len(result.summary) ** 0.5, 3)
        fields = {"dynare": dynare.absolute(), "repeats": repeats, "step": step}
        with tempfile.TemporaryDirectory() as folder:
            _write_inputs(result, Path(folder), step)
            for name, (command, script) in peers.items():
                script = script.format(calls=PEER_CALLS, draws=DYNARE_DRAWS, **fields)
                timings[name] = _time_peer(name, [*command, script], Path(folder), ours["value"][0])
        ran = {name: timing for name, timing in timings.items() if timing}
        for task in ("likelihood", "metropolis"):
            for name, timing in ran.items():
                rows.append(
                    {
                        "model": model,
                        "task": task,
                        "program": name,
                        "per_second": 1 / median(timing[task]),
                        "our_ratio": median(timing[task]) / median(ours[task]),
                        "log_likelihood": timing["value"][0],
                    }
                )
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-python", help="a Python that has dsgelab and sympy")
    parser.add_argument("--dynare", type=Path, default=DYNARE, help="Dynare's matlab folder")
    parser.add_argument("--repeats", type=int, default=5)
    table = pd.DataFrame(measurements(**vars(parser.parse_args())))
    formats = {"log_likelihood": "{:.6f}".format}
    print(table.to_string(index=False, float_format="{:,.1f}".format, formatters=formats))


if __name__ == "__main__":
    main()
