"""Many reforms in a row, on data and people that are prepared once."""

import gc
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from aliquota.reform.law import law_reform
from aliquota.results.headline import headline
from aliquota.results.vat import read_from
from aliquota.run_folder import Results
from aliquota.running import data_labels, gather, quiet, solve_study
from aliquota.scenario.loading import LoadedScenario, load_scenario
from aliquota.scenario.source import Source
from aliquota.study.inputs import Inputs, checksums, load_inputs
from aliquota.study.law.answer import Tangent
from aliquota.study.law.policy import mean_of
from aliquota.study.study import Solution, Study
from aliquota.study.surveys import survey_files
from aliquota.study.take_up import LAW_YEARS
from cge.model.model import Vector
from ingest import AUTO, InputError, SolveError
from microsim.law.parameters import catalogue

MOST_KEPT = 2  # sets of data, each with its people


@dataclass(eq=False)
class _Last:
    """The last study that solved, from which the next one starts."""

    study: Study
    solutions: dict[str, Solution] = field(default_factory=dict)
    tangent: Tangent | None = None


@dataclass(eq=False)
class _Prepared:
    """One set of data. A VAT with an official rate is solved in a second `reading` too."""

    data: Inputs
    last: _Last
    reading: _Last | None = None

    def keep(self, study: Study, solutions: dict[str, Solution]) -> Results:
        """The results of some solutions, which are the next start once they pass the checks."""
        labels = data_labels(self.data, study.simulations)
        results = Results(**headline(study, self.data, solutions, labels, self._read))
        self.last.study, self.last.solutions = study, solutions
        return results

    def _read(
        self, scenario: LoadedScenario, near: Study, start: Solution
    ) -> tuple[Study, Solution]:
        last, name = self.reading, near.simulations[-1]
        if last:
            study = last.study.variant(scenario)
            with suppress(SolveError):
                if name in (solutions := _solved_again(study, last)):
                    last.study, last.solutions = study, solutions
                    return study, solutions[name]
        study, solution = read_from(scenario, near, start)
        self.reading = _Last(study, {name: solution})
        return study, solution


class Session:
    """Keeps the data, the people and the last solution, so that the next reform is quick.

        session = aliquota.Session()
        for scale in 0.9, 0.8:
            session.answer({"data": {"year": 2021}, "tax": [{"name": "icms", "scale": scale}]})

    `survey` and `overrides` are those of `run`, for every scenario. Files are read once. Use a
    session from one thread at a time.
    """

    def __init__(
        self, survey: str | Path | None = None, overrides: Mapping[str, Any] | None = None
    ) -> None:
        self._overrides = dict(overrides or {})
        if survey:
            path = Path(survey)  # or the name of a download
            if not survey_files(survey)[0].exists():
                raise InputError(f"The survey {survey} does not exist. Check the path.")
            self._overrides["data.survey"] = str(path.resolve() if path.exists() else survey)
        self._kept: dict[str, _Prepared] = {}

    def answer(self, scenario: Source) -> Results:
        """The rows that the brief shows, without paths over time, from the last solution.

        They are those of `run`, to the tolerance of the solvers.
        """
        prepared, study = self._study(scenario)
        with suppress(SolveError):  # only a solve from nothing can say that there is no answer
            if solutions := _solved_again(study, prepared.last):
                return prepared.keep(study, solutions)
        prepared.last.tangent = None
        return prepared.keep(study, solve_study(study))

    def run(self, scenario: Source) -> Results:
        """All that `aliquota.run` gives."""
        prepared, study = self._study(scenario)
        return gather(study, prepared.data, solve_study(study))

    def written(self, scenario: Source) -> dict[str, Any]:
        """The keys of a file that gives the same results on its own."""
        settings = load_scenario(scenario, self._overrides).settings
        return settings.model_dump(exclude_unset=True, exclude_none=True)

    def _study(self, source: Source) -> tuple[_Prepared, Study]:
        scenario = load_scenario(source, self._overrides)
        key = _people_key(scenario)
        if prepared := self._kept.pop(key, None):
            self._kept[key] = prepared
            prepared.data = replace(prepared.data, checksums=checksums(scenario, AUTO))
            return prepared, prepared.last.study.variant(scenario)
        if len(self._kept) == MOST_KEPT:
            del self._kept[next(iter(self._kept))]
            gc.collect()  # its people go before the next ones come
        data = load_inputs(scenario, AUTO, quiet)
        prepared = self._kept[key] = _Prepared(data, _Last(Study(scenario, data, quiet)))
        return prepared, prepared.last.study


def _people_key(scenario: LoadedScenario) -> str:
    """All that the SAM and the people depend on. The baseline law says who pays and who gets."""
    settings, law = scenario.settings, scenario.settings.law
    baseline: object = law and (law.date, law.without, law.repeal, law.baseline, law.indexed)
    if (year := settings.data.year or 0) in LAW_YEARS and not settings.data.sam:
        with suppress(InputError):  # the study reports it, if this law applies
            own = law_reform(scenario, year).baseline
            baseline = own.dates, [[month[name] for name in catalogue()] for month in own.months]
    people = settings.microsimulation, settings.jobs_rule, settings.link.wages
    return repr((settings.data, people, settings.follows_the_paper, baseline))


def _solved_again(study: Study, last: _Last) -> dict[str, Solution]:
    """By Newton's method, from the last solutions. Empty where they are no guide."""
    if not last.solutions or _shape(study) != _shape(last.study):
        return {}
    inputs, found = study.inputs(), {}
    for name, solution in last.solutions.items():
        system = study.systems.system(name, inputs)
        if system.closure != solution.equilibrium.system.closure:
            return {}
        start = replace(solution.equilibrium, system=system)  # which keeps its factors
        link = solution.link and replace(solution.link, equilibrium=start)
        if tangent := last.study.tangent_at(solution, last.tangent):
            last.tangent = tangent
            tangent = _shifted(tangent, last.study, solution.equilibrium.point, study, inputs)
        found[name] = study.solve(name, inputs, Solution(start, link, tangent))
    return found


def _shifted(tangent: Tangent, old: Study, point: Vector, new: Study, inputs: Vector) -> Tangent:
    """A guess at the new law's totals, which the solver corrects."""
    assert old.law and new.law
    before, after = old.law.policy.first_by_type(point), new.law.policy.first_by_type(inputs)
    return tangent.shifted(new.law.policy, mean_of([(1.0, after), (-1.0, before)]))


def _shape(study: Study) -> tuple[object, ...]:
    """Where this is equal, a point of one study means the same in the other."""
    policy = study.law.policy if study.law else None
    law = policy and (list(policy.cells), policy.reform.holder and policy.reform.holder.name)
    return study.simulations, study.model.residuals, law
