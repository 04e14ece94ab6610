"""A scenario's [dynamics], completed so that it is financed as the CGE model is."""

from dataclasses import asdict

from aliquota.paths.dynamics.economy import carrier_of, names_of
from aliquota.paths.dynamics.handover import main_base
from aliquota.paths.financing import has_rule, quarterly_rule
from aliquota.scenario.dynamics import Dynamics
from aliquota.study.study import Study


def financed_alike(study: Study, settings: Dynamics) -> Dynamics:
    """What [dynamics] sets stays. Where the CGE model finances nothing, so do its defaults."""
    if settings.financing == "model":
        return settings
    years, names = study.settings.years, names_of(settings)
    years = years if years and has_rule(study, years) else None
    instrument: str | None = settings.financing
    if instrument is None and study.scenario.settings.closure.financing:
        instrument = _in_the_model(study, settings)
    elif instrument is None and (years or study.settings.closure.deficit == "held"):
        found = names.instruments.get(carrier_of(study.financing.word, names))
        instrument = study.financing.word if found and found.debt_response else None
    if (instrument or names.financing) == "model":
        return settings
    rule = asdict(quarterly_rule(years, settings))
    return settings.model_copy(update=rule | {"financing": instrument})


def _in_the_model(study: Study, settings: Dynamics) -> str:
    """A tax of the SAM passes as the model's tax on the base on which most of it falls."""
    financing = study.financing
    if financing.levies or not financing.taxes:
        return financing.word
    base = main_base(study.model, study.inputs(), financing.taxes)
    if base == "lump_sum":
        return base
    return next((tax for part, tax in settings.taxes.items() if part == base), f"{base}_tax")
