"""Whole commands, from the start of Python to the last file written."""

from collections.abc import Iterator
from statistics import median

from benchmarks.running import Options, as_users_run_it, python, run_scenario, typical
from benchmarks.table import Row


def rows(options: Options) -> Iterator[Row]:
    as_users_run_it()
    cold, warm, added, vat = [], [], [], []
    for repeat in range(1 if options.quick else 3):
        cache = options.folder / f"pis-cofins-{repeat}"
        cold.append(run_scenario("pis-cofins", cache=cache))
        warm.append(run_scenario("pis-cofins", cache=cache))
        added.append(run_scenario("pis-cofins-dynamic", cache=cache).seconds - warm[-1].seconds)
        vat.append(run_scenario("cbs-ibs", cache=options.folder / f"cbs-ibs-{repeat}"))
    for what, runs, seconds, megabytes in (
        ("`aliquota run pis-cofins`, empty cache", cold, 15, 1500),
        ("`aliquota run pis-cofins`, warm cache", warm, 3, 1000),
        ("`aliquota run cbs-ibs`, empty cache", vat, 20, 1500),
    ):
        taken, peak = typical(runs)
        yield Row(what, taken, "s", peak, most=seconds, most_megabytes=megabytes)
    if options.survey:
        flags = "--set", "data.year=2025", "--survey", options.survey
        real = run_scenario("payroll-relief", *flags, cache=options.folder / "pof")
        what = "`aliquota run payroll-relief` on the real POF in 2025, empty cache"
        yield Row(what, real.seconds, "s", real.megabytes, most=20, most_megabytes=1500)
    yield Row("What `[dynamics]` adds to `pis-cofins`", median(added), "s", most=5)
    taken, peak = typical(python("aliquota", "--help", cache=cache) for _ in range(9))
    yield Row("`aliquota --help`", taken, "s", peak, most=0.3)
