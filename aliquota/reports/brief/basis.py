"""What the answer rests on: the horizon, who pays, the path, the readings and the data."""

import math
from collections.abc import Iterator

from aliquota.reports import labels
from aliquota.reports.brief import names
from aliquota.reports.brief.amounts import (
    GDP,
    brief_money,
    cost,
    financing,
    is_nothing,
    reads_a_vat,
    signed,
)
from aliquota.reports.brief.entries import tax_names
from aliquota.reports.brief.reform import legal_value
from aliquota.reports.horizon import PUBLIC_BALANCES, closure_of
from aliquota.reports.settings import parameter, programme
from aliquota.reports.sheets.over_time import deviation
from aliquota.reports.view import Run
from aliquota.results.federation.sharing import LEVELS
from notes import from_data

NOTABLE = 0.1  # of the change in revenue


def horizon(run: Run) -> str:
    say, closure = run.say, closure_of(run)
    if closure["capital"] == "accumulates":
        return say("The long run: a year of the whole reform, once investment has had its effect.")
    if closure["horizon"] == "long_run":
        return say("The long run, but with the country's capital as it is today.")
    return say("The short run: a year of the whole reform, before investment has its effect.")


def is_borrowed(run: Run) -> bool:
    """Whether nothing holds the budget."""
    closure = closure_of(run)
    swapped = any(swap["fix"].strip() in PUBLIC_BALANCES for swap in closure["swap"])
    held = closure["deficit"] == "held" or closure["government"] != "fixed_consumption"
    return not (held or swapped or closure["neutral_tax"] or run.indicators("law_held"))


def held_rule(run: Run) -> str:
    """The rule of the law that holds the budget, with its solved value."""
    say, name = run.say, run.indicators("law_held")[0]
    value, subject = run.at("law_held", name).value, programme(run, name.partition(".")[0])
    plain = parameter(run, ".".join(name.split(".")[:2]), "".join(name.split(".")[2:]))
    if run.record["law"]["held_is_factor"] or not plain:
        return say("{} adjusts so that the reform costs the budget nothing.", subject)
    size = legal_value(run, ".".join(name.split(".")[:2]), value)
    if size.startswith("R$") and size[-1].isdigit():
        size = say("{} a month", size)
    return say("{}: {} that costs the budget nothing is {}.", subject, plain, size)


def who_pays(run: Run) -> str:
    say = run.say
    if held := run.indicators("law_held"):
        subject = programme(run, held[0].partition(".")[0])
        return say("{} adjusts so that the reform costs the budget nothing.", subject)
    if is_borrowed(run):
        if is_nothing(run, amount := cost(run).answer):
            return say("There is nothing to pay for.")
        if amount > 0:
            return say("The government borrows: no other tax rises and no spending is cut.")
        return say("The government keeps the money, and borrows less.")
    return " ".join(_holders(run))


def _holders(run: Run) -> Iterator[str]:
    say, closure = run.say, closure_of(run)
    if tax := closure["neutral_tax"]:
        target = "share_among" if closure["neutral_among"] else closure["neutral_target"]
        held = run.word(labels.NEUTRAL_TARGETS, target)
        if tax.endswith("_residual"):
            yield say("An even charge on family spending holds {}.", held)
        else:
            yield say("{}: its rate adjusts to hold {}.", _taxes(run, "neutral_taxes", tax), held)
        if target == "deficit":
            return
    if closure["deficit"] == "held":
        yield _financed(run)
    elif any(swap["fix"].strip() in PUBLIC_BALANCES for swap in closure["swap"]):
        yield say("The deficit is held by a rule of the scenario's own.")
    elif closure["government"] != "fixed_consumption":
        yield say("Government consumption adjusts.")
    else:
        yield say("Public borrowing covers the rest.")


def _financed(run: Run) -> str:
    say, (word, raised) = run.say, financing(run)
    size = run.money(raised)
    if not word:
        return say("The deficit is held, and that takes nothing.")
    if word in names.TAKES:
        return say((names.TAKES if raised > 0 else names.GIVES)[word], size)
    return say(
        "{}: up by {} a year, to hold the deficit."
        if raised > 0
        else "{}: down by {} a year, with the deficit held.",
        _taxes(run, "financing_taxes", word),
        size,
    )


def _taxes(run: Run, key: str, word: str) -> str:
    """The taxes that a word of the closure stands for. A VAT's go by its own name."""
    is_vat = word == (run.scenario["vat"] or {}).get("name")
    return run.plain(word) if is_vat else tax_names(run, run.record.get(key) or [word])


def whose_revenue(run: Run) -> str:
    """Each level's, after the Constitution's transfers."""
    changes = [run.at("revenue_by_level", name).change for name in LEVELS]
    if all(is_nothing(run, change / 100) for change in changes):
        return ""
    sizes = (signed(change, brief_money(run, change)) for change in changes)
    said = run.say("Union {}, states {} and municipalities {} a year, after inflation.", *sizes)
    own = run.at("deficit_change", "own_contributions").value
    if abs(own) > NOTABLE * sum(map(abs, changes)):
        said += " " + run.say(
            "That includes {} of contributions that they pay to themselves.", run.money(own)
        )
    return said


def path_of_gdp(run: Run) -> list[float]:
    """The quarterly model's change in GDP, in %: after a year, and in the end."""
    if "dynamics" not in run.record or not (quarters := run.groups("dynamics", "gdp")):
        return []
    return [
        deviation(run, "dynamics", "gdp", quarters[:4][-1]),
        deviation(run, "dynamics_long_run", "gdp"),
    ]


def over_time(run: Run) -> str:
    say, said = run.say, []

    def percent(change: float) -> str:
        return signed(change, say.percent(abs(change)))

    def financed(path: str, finding: str) -> str:
        paid_by = run.record.get(path, {}).get("paid_by")
        note = from_data(paid_by)
        if getattr(note, "id", "") in ("years.paid_by_neutral", "years.paid_by_closure"):
            return say("{}, with the budget held.", finding)
        if getattr(note, "id", "") == "years.paid_by":
            instrument = note.values["instrument"]
            name = run.plain(instrument) if run.has_label(instrument) else say.text(instrument)
            if run.record.get("financing_taxes") and instrument == closure_of(run)["financing"]:
                name = _taxes(run, "financing_taxes", instrument)
            elif getattr(instrument, "id", "").endswith("lump_sum"):
                name = say("a charge on families, in proportion to their income")
            return say("{}. What balances the budget there: {}.", finding, name)
        return f"{finding}, {say.text(note)}." if paid_by else f"{finding}."

    if years := run.groups("years", "gdp"):
        change = percent(run.at("years", "gdp", years[-1]).change_pct)
        said.append(
            financed("years", say("Year by year, the effect on GDP is {} in {}", change, years[-1]))
        )
    if (path := path_of_gdp(run)) and all(map(math.isfinite, path)):
        found = say(
            "A second model puts the effect on GDP at {} after a year and {} in the end",
            *map(percent, path),
        )
        said.append(financed("dynamics", found))
    return " ".join(said)


def readings(run: Run) -> list[str]:
    """What the ranges span."""
    say, found = run.say, []
    if sum(math.isfinite(figure.value) for figure in run.across(*GDP)) > 1:
        found.append(say("two ways of modelling how people find work"))
    if run.indicators("vat_readings") and reads_a_vat(run):
        found.append(say("the given rate and the one that the national accounts need"))
    if "sweep" in run.record:
        found.append(say("{} of the results under other assumptions", run.interval_share))
    return found


def data_labels(run: Run) -> list[tuple[str, str]]:
    """Each label of data that nobody observed, with its meaning."""
    say, survey, found = run.say, run.survey or {}, []
    if run.record["synthetic"]:
        found.append((say("Synthetic population"), say("simulated people, not a real survey")))
    elif run.sam["synthetic"]:
        found.append(
            (say("Synthetic data"), say("workers and families are grouped from simulated people"))
        )
    projected = []
    if first := run.sam.get("projected_from"):
        projected.append(say("the economy of {} from that of {}", run.sam["year"], first))
    if (first := survey.get("projected_from")) and not run.record["synthetic"]:
        projected.append(say("the people of {} from those of {}", survey["year"], first))
    if projected:
        found.append((say("Projected data"), "; ".join(projected)))
    if run.indicators("full_deciles"):
        found.append((say("Imputed incomes"), say("top incomes and others that surveys miss")))
    return found
