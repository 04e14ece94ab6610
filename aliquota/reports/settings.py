"""Settings and the law's parameters in words. One that has no wording keeps its own name."""

from aliquota.reform.vat.products import in_both_languages
from aliquota.reports import setting_names
from aliquota.reports.view import Run

SECTIONS = {
    "elasticities": setting_names.ELASTICITIES,
    "closure": setting_names.CLOSURE,
    "microsimulation": setting_names.MICROSIMULATION,
    "years": setting_names.PATHS,
    "dynamics": setting_names.PATHS,
    "reform": setting_names.REFORM,
}


def setting(run: Run, section: str, name: str) -> str:
    """Such as `capital_labour[farming; mining]`, or `icms, iss: scale`."""
    if section == "reform" and name.partition(".")[0] in _programmes(run):
        return law_parameter(run, name)
    return ": ".join(_term(run, SECTIONS.get(section, {}), part) for part in name.split(": "))


def _programmes(run: Run) -> set[str]:
    return {name.partition(".")[0] for name in run.indicators("law_changes")}


def _term(run: Run, known: dict[str, str], term: str) -> str:
    subject, _, chosen = (part.strip() for part in term.removesuffix("]").partition("["))
    if subject in known:
        said = run.word(known, subject)
    elif all(map(run.has_label, listed := subject.split(", "))):
        said = ", ".join(map(run.plain, listed))
    else:
        return term if term.isidentifier() and term.islower() else run.say.text(term)
    groups = setting_names.GROUPS_OF_SECTORS
    among = [run.word(groups, w) if w in groups else product(run, w) for w in chosen.split("; ")]
    return f"{said} ({'; '.join(among)})" if chosen else said


def product(run: Run, word: str) -> str:
    """A word that picks one of a VAT's products, or else a sector."""
    names = [] if run.has_label(word) else in_both_languages(word)
    return names[run.say.portuguese] if names else run.account(word)


def choice(run: Run, value: str) -> str:
    if value in setting_names.CHOICES:
        return run.word(setting_names.CHOICES, value)
    return run.account(value) if run.has_label(value) else run.say.text(value)


def swept(run: Run, name: str) -> str:
    """A parameter that a sweep draws: an elasticity, or one of a path's."""
    section, dot, own = name.partition(".")
    if dot and section in SECTIONS:
        return setting(run, section, own)
    return setting(run, "elasticities", name)


def programme(run: Run, name: str) -> str:
    if name in setting_names.PROGRAMMES:
        return run.word(setting_names.PROGRAMMES, name)
    return run.say.text(name.replace("_", " ").capitalize())


def parameter(run: Run, name: str, entry: str = "") -> str:
    """Such as "the rate (band 5)"; empty for one that has no plain name."""
    own = name.partition(".")[2]
    if own not in setting_names.PARAMETERS:
        return ""
    plain = run.word(setting_names.PARAMETERS, own)
    return run.say("{} (band {})", plain, entry) if entry else plain


def law_parameter(run: Run, name: str) -> str:
    """`irpf.rates.5`, with its programme."""
    first, own, entry = (*name.split(".", 2), "", "")[:3]
    plain = run.say("multiplier") if own == "factor" else parameter(run, f"{first}.{own}", entry)
    return f"{programme(run, first)}: {plain}" if plain else name
