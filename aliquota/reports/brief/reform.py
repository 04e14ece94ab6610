"""What the reform changes, from the rates and rules that the run applied."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from aliquota.reports import setting_names
from aliquota.reports.brief import names
from aliquota.reports.brief.amounts import exact, is_nothing, listed, moves, residual, share
from aliquota.reports.brief.entries import (
    Entry,
    entries_of,
    product_line,
    spending_line,
    tax_line,
    tax_names,
)
from aliquota.reports.settings import parameter, product, programme
from aliquota.reports.view import Figure, Key, Run, records
from aliquota.scenario.loading import load_scenario
from aliquota.scenario.shipped import shipped_files
from cge.economy.economy import totals
from microsim.law.new_benefit import NO_LIMIT
from microsim.law.parameters import catalogue, plain

MOST_PARAMETERS, MOST_TARGETS = 2, 2
TREATED = ("products", "sectors", "share", "shares", "fraction", "exempt")
SAME = 5e-4  # two ratios this close read alike
Row = tuple[str, str, float, float]  # the tax base, the target, before and after


def what_changes(run: Run) -> list[str]:
    """A sentence for each change, the law's first and then the largest."""
    moved: dict[str, list[Row]] = {}
    for name, *row in records(
        run.results.reform, "instrument", "base", "target", "before", "after"
    ):
        moved.setdefault(name, []).append(tuple(row))
    lines = [*_law(run), *_vat(run), *_taxes(run, moved), *_spending(run, moved)]
    as_written = run.indicators("law_changes") or entries_of(run, "by_product")
    if as_written and (scale := run.scenario["shock"]["scale"]) != 1:
        lines.insert(
            0, run.say("The changes to the law apply at {} of their size.", share(run, scale))
        )
    return lines or [run.say("No tax, benefit or spending changes.")]


def legal_value(run: Run, name: str, value: float) -> str:
    unit = catalogue()[name].unit if name in catalogue() else "R$ a month"
    if unit == "fraction":
        return share(run, value, 2)
    if unit == "minimum wages":
        return run.say("{} of the minimum wage", share(run, value))
    if not unit.startswith("R$"):
        return exact(run, value)
    amount = "R$\u00a0" + run.say.number(value, 0 if round(value, 2) % 1 == 0 else 2)
    return run.say("{} a year", amount) if unit == "R$ a year" else amount


def _law(run: Run) -> Iterator[str]:
    say = run.say
    grouped: dict[str, list[Key]] = {}
    for key in run.keys("law_changes"):
        grouped.setdefault(key.indicator.partition(".")[0], []).append(key)
    for benefit in (run.scenario.get("law") or {}).get("benefit", ()):
        yield _new_benefit(run, benefit, grouped)
    ended = [name for name in grouped if run.at("law_changes", f"{name}.factor").value == 0]
    for name in sorted(set(grouped) - set(ended), key=_place(setting_names.PROGRAMMES)):
        yield f"{programme(run, name)}: {'; '.join(_rules(run, grouped[name]))}."
        pensions = run.at("first_round_revenue", "pension_floor")
        if name == "minimum_wage" and pensions.moved:
            yield say(
                "Pensions at the minimum wage follow it ({} a year), as do benefits tied to it.",
                run.money(pensions.change),
            )
    if ended:
        yield say("Abolished: {}.", listed(run, [programme(run, name) for name in ended]))


def _place(order: dict[str, str]) -> Callable[[str], tuple[int, str]]:
    return lambda name: (list(order).index(name) if name in order else len(order), name)


def _new_benefit(run: Run, benefit: dict, grouped: dict[str, list[Key]]) -> str:
    """It takes its own rows out of `grouped`."""
    say, name = run.say, plain(benefit["name"])
    grouped.pop(name, None)

    def final(key: str) -> float | None:
        found = (run.at(table, f"{name}.{key}").value for table in ("law_held", "law_changes"))
        return next(filter(math.isfinite, found), benefit[key])

    amount = legal_value(run, f"{name}.amount", final("amount") or 0.0)
    by_family = benefit["per"] == "family"
    text = say("{} a month for each family" if by_family else "{} a month for each person", amount)
    ages = [say("from age {}", exact(run, age))] if (age := final("min_age")) else []
    if benefit["max_age"] is not None or run.at("law_changes", f"{name}.max_age").moved:
        ages.append(say("up to age {}", exact(run, final("max_age") or 0.0)))
    if ages:
        who = " ".join(ages)
        text += " " + (say("with someone {}", who) if by_family else who)
    if (limit := final("income_limit")) is not None and limit < NO_LIMIT:
        most = legal_value(run, f"{name}.income_limit", limit)
        if final("taper"):
            text += say(", tapered above a family income of {} a head", most)
        else:
            text += say(", if family income is at most {} a head", most)
    if name == "new_benefit":
        return f"{programme(run, name)}: {text}."
    return say("New benefit, {}: {}.", programme(run, name), text)


def _rules(run: Run, keys: list[Key]) -> Iterator[str]:
    say = run.say
    entries: dict[str, list[Key]] = {}
    for key in keys:
        entries.setdefault(key.indicator, []).append(key)
    order = _place(setting_names.PARAMETERS)
    ranked = sorted(entries, key=lambda name: order(name.partition(".")[2]))
    known = [name for name in ranked if parameter(run, name) or name.endswith(".factor")]
    known = [name for name in known if not name.endswith(".refunded")]  # 0 or 1 says nothing
    for name in known[:MOST_PARAMETERS]:
        yield _rule(run, name, entries[name])
    if (rest := len(ranked) - len(known[:MOST_PARAMETERS])) == 1:
        yield say("one more rule changes" if known else "one rule changes")
    elif rest:
        yield say("{} more rules change" if known else "{} rules change", rest)


def _rule(run: Run, name: str, keys: list[Key]) -> str:
    say, figures = run.say, [run.at(*key) for key in keys]
    last, ratios = figures[-1], [f.value / f.base if f.base else math.nan for f in figures]
    if name.endswith(".factor"):
        return say("the whole {}", moves(run, last.value / (last.base or 1)))
    if len(keys) > 1 and all(abs(ratio - ratios[0]) < SAME for ratio in ratios):
        ends = (legal_value(run, name, level) for level in last[:2])
        move = parameter(run, name), moves(run, ratios[0]), len(keys)
        return say("{} {} in {} bands (the last, from {} to {})", *move, *ends)
    if len(keys) > 1 or math.isnan(last.change):
        return say("{} changes, band by band", parameter(run, name))
    subject = parameter(run, name, keys[0].group)
    before, after = (legal_value(run, name, level) for level in last[:2])
    if not last.base:
        return say("{} is set at {}", subject, after)
    if _is_averaged(run, name):
        before = say("{} (the year's average)", before)
    return say("{} goes from {} to {}", subject, before, after)


def _is_averaged(run: Run, name: str) -> bool:
    """Whether the baseline is a whole year's law, in which the parameter changes."""
    year = run.scenario["law"]["date"] or str(run.survey["year"])
    history = catalogue()[name].history if name in catalogue() else ()
    return any(f"{year}-01" < entry.since <= f"{year}-12" for entry in history)


def _taxes(run: Run, moved: dict[str, list[Row]]) -> Iterable[str]:
    """Entry by entry where a tax's total would mislead: if the entry reaches only a part of it, or
    if the law or the financing moves it too. What those do is said elsewhere."""
    taxes = [name for name, rows in moved.items() if rows[0][0] and not _is_vat(run, name)]
    if "entries" not in run.record:
        return _whole_taxes(run, moved, taxes)
    written, solved = entries_of(run, "tax_rate"), run.record["neutral_taxes"]
    guessed = {name for entry in written if entry["is_new"] for name in entry["amounts"]} & {
        *solved
    }
    amounts = totals(pair for entry in written for pair in entry["amounts"].items())
    apart = {name for entry in written if entry["chosen"] for name in entry["amounts"]}
    apart |= {
        name
        for name, amount in amounts.items()
        if not is_nothing(run, run.at("first_round_revenue", name).change - amount)
    }
    lines = [product_line(run, entry) for entry in entries_of(run, "by_product")]
    while unsaid := [own for own in written if (apart - guessed).intersection(own["amounts"])]:
        lines += [tax_line(run, entry) for entry in unsaid]
        apart.update(name for entry in unsaid for name in entry["amounts"])
        written = [entry for entry in written if entry not in unsaid]
    if scaled := [name for name in solved if name in taxes and name not in guessed]:
        factor = run.at(*run.keys("tax_rates", "neutral_scale")[0]).value
        if abs(factor - 1) > SAME:
            said = tax_names(run, scaled), moves(run, factor)
            lines.append(run.say("{}: to hold the budget, every rate {}.", *said))
    whole = [name for name in taxes if name in guessed or (name in amounts and name not in apart)]
    return [*lines, *_whole_taxes(run, moved, whole)]


def _whole_taxes(run: Run, moved: dict[str, list[Row]], taxes: list[str]) -> Iterator[str]:
    say = run.say
    taxes = [name for name in taxes if any(abs(row[3] - row[2]) > 1e-9 for row in moved[name])]
    first = {name: run.at("first_round_revenue", name) for name in taxes}
    taxes.sort(key=lambda name: -abs(first[name].change) if first[name].moved else 0.0)
    alike: dict[object, list[str]] = {}  # by the ratio of their rates, after over before
    for name in taxes:
        base, value, _ = first[name]
        alike.setdefault(round(value / base, 6) if base and first[name].moved else name, []).append(
            name
        )
    for ratio, group in sorted(alike.items(), key=lambda item: item[0] != 0):
        together = tax_names(run, group)
        rows = [row for name in group for row in moved[name]]
        targets = dict.fromkeys(run.plain(row[1]) for row in rows)
        is_solved = run.scenario["closure"]["neutral_tax"] in group  # its rows are SIMU 1's
        if ratio == 0:
            yield say("Abolished: {}.", together)
        elif len(targets) <= MOST_TARGETS and not is_solved and (rate := _one_rate(run, rows)):
            yield f"{together} ({'; '.join(targets)}): {rate}."
        else:
            total = Figure(*(sum(first[name][side] for name in group) for side in (0, 1)))
            yield f"{together}: {_tax(run, rows, total)}."


def _is_vat(run: Run, tax: str) -> bool:
    vat = run.scenario["vat"] or {}
    own = {vat.get("name"), *(part["name"] for part in vat.get("taxes", ()))}
    return tax.removesuffix("_fixed").removesuffix("_residual") in own


def _one_rate(run: Run, rows: list[Row]) -> str:
    """Empty unless every row ends at the same rate."""
    before, after = {share(run, r[2], 2) for r in rows}, {share(run, r[3], 2) for r in rows}
    if len(after) > 1 or before == after or rows[0][0] == "income":  # far from the legal rate
        return ""
    if len(before) > 1:
        return run.say("{} is set at {}", run.say("the effective rate"), *after)
    return run.say("the effective rate goes from {} to {}", *before, *after)


def _tax(run: Run, rows: list[Row], first: Figure) -> str:
    say = run.say
    ratios = [row[3] / row[2] if row[2] else math.nan for row in rows]
    if first.base == 0 or not (math.isfinite(first.base) or any(row[2] for row in rows)):
        if first.value < 0:
            return say("a new subsidy, worth {} a year", run.money(first.value))
        if math.isfinite(first.value):
            return say("new, worth {} a year", run.money(first.value))
        return say("new")
    if not first.moved:
        alike = all(abs(ratio - ratios[0]) < SAME for ratio in ratios)
        return say("the rate {}", moves(run, ratios[0])) if alike else say("the rates change")
    ratio = first.value / first.base
    size = run.money(first.change)
    return say("the average rate {} ({} a year)", moves(run, ratio), size)


def _vat(run: Run) -> Iterator[str]:
    say = run.say
    for key in run.keys("tax_rates", "standard_rate"):
        rate = share(run, run.at(*key).value)
        if any(entry["fraction"] != 1 for entry in run.scenario["vat"]["treatment"]):
            yield say(
                "{}: a standard rate of {}, with reduced rates or exemptions.",
                run.plain(key.group),
                rate,
            )
        else:
            yield say("{}: a standard rate of {}.", run.plain(key.group), rate)
    yield from _amendments(run)
    if (cashback := run.at("revenue", "cashback")).moved:
        yield say("Cashback: {} a year goes back to poorer families.", run.money(cashback.value))
    if run.scenario["vat"] and not is_nothing(run, gap := residual(run)):
        yield say(
            "Not in the law: a charge of {} a year on family spending, to hold revenue."
            if gap > 0
            else "Not in the law: a rebate of {} a year on family spending, to hold revenue.",
            run.money(gap),
        )


@cache
def _shipped_vat(design: str) -> dict[str, Any]:
    vat = load_scenario(design).settings.vat if design in shipped_files() else None
    return vat.model_dump() if vat else {}


def _enacted(run: Run) -> dict[str, Any]:
    """The VAT of the law that the scenario builds on, if that is a shipped one."""
    return _shipped_vat(((run.scenario["vat"] or {}).get("official") or {}).get("design", ""))


def published_rate(run: Run) -> float:
    stored = run.at("vat_rate", "published").value
    return stored if math.isfinite(stored) else float(_enacted(run).get("rate", math.nan))


def _amendments(run: Run) -> Iterator[str]:
    """The treatments that the law lacks."""
    say, vat, law = run.say, run.scenario["vat"], _enacted(run)
    if not law:
        return
    for entry in vat["treatment"]:
        if any(all(entry[key] == own[key] for key in TREATED) for own in law["treatment"]):
            continue
        chosen = [*entry["products"], *entry["sectors"], *entry["shares"]]
        name = say.text(entry["name"]) or ", ".join(product(run, word) for word in chosen)
        name = name[:1].upper() + name[1:]
        if entry["exempt"]:
            yield say("{}: exempt, unlike in the law.", name)
        elif entry["fraction"] is not None:
            fraction = share(run, entry["fraction"])
            yield say("{}: {} of the standard rate, unlike in the law.", name, fraction)


def _spending(run: Run, moved: dict[str, list[Row]]) -> Iterator[str]:
    instruments = "government_demand", "benefit", *names.INDICES
    if "entries" in run.record:
        written = entries_of(run, *instruments)
    else:
        written = [_as_entry(name, rows) for name, rows in moved.items() if name in instruments]
    yield from (spending_line(run, entry) for entry in written)
    if run.scenario["variable"]:
        yield run.say("Other settings of the economy change, as the full report lists.")


def _as_entry(instrument: str, rows: list[Row]) -> Entry:
    """A run of the first release has only its table of levels, which is unweighted."""
    before, after = sum(row[2] for row in rows), sum(row[3] for row in rows)
    is_money = instrument in ("government_demand", "benefit")
    amounts = {instrument: after - before} if is_money else {}
    levels = {"before": before, "after": after}
    return {"instrument": instrument, "amounts": amounts, "chosen": {}, **levels}
