"""run.json: what was run, on which data and with which packages."""

import math
import platform
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from aliquota.results.entries import entries
from aliquota.results.run_tables import FORMAT
from aliquota.scenario.shipped import FOLDER
from aliquota.study.inputs import Inputs
from aliquota.study.study import Study
from notes import to_data

PACKAGES = (
    "aliquota",
    "casadi",
    "cyipopt",
    "cyipopt-wheels",
    "iotbr",
    "numpy",
    "pandas",
    "pyomo",
    "scipy",
)


def run_record(study: Study, data: Inputs, notes: Sequence[str]) -> dict[str, Any]:
    matrix, survey, population = data.sam, data.survey, study.population
    record: dict[str, Any] = {
        "format_version": FORMAT,
        "name": study.scenario.name,
        "title": study.settings.title or study.scenario.name,
        "synthetic": survey is not None and survey.synthetic,
        "seed": survey.seed if survey else None,
        "simulations": list(study.simulations),
        "notes": list(dict.fromkeys(notes)),
        "note_data": to_data(list(dict.fromkeys(notes))),
        "scenario": _plain(study.settings.model_dump()),
        "entries": entries(study),
        "neutral_taxes": list(study.neutral_taxes),
        "financing_taxes": list(study.financing.taxes),
        "sam": {
            "name": matrix.name,
            "year": matrix.year,
            "projected_from": matrix.projected_from,
            "unit": matrix.unit,
            "gdp": study.economy.gdp,
            "sectors": len(study.economy.activities),
            "counts_jobs": matrix.jobs is not None,
            "synthetic": matrix.synthetic,
            "equations": len(study.model.equations),
        },
        "survey": None,
        "labels": {name: a.label for name, a in matrix.accounts.items() if a.label},
        "input_checksums": data.checksums,
        "package_versions": dict(_versions()),
    }
    if survey is not None and population is not None:
        heckman = population.supply.heckman
        statistics = ("method", "observations", "censored", "rho", "sigma", "log_likelihood")
        record["survey"] = {
            "name": survey.name,
            "year": survey.year,
            "projected_from": survey.observed_year if survey.projected else None,
            "persons": survey.size,
            "poverty_lines": population.lines,
            "heckman": {name: getattr(heckman, name) for name in statistics},
        }
    return record


def _plain(value: Any) -> Any:
    """JSON has no infinity, and where the package is installed is no part of a scenario."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, str) and value.startswith(str(FOLDER)):
        return Path(value).name
    return "inf" if value == math.inf else value


@cache
def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            continue
    return versions
