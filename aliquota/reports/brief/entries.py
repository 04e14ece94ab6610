"""A sentence for one entry of a scenario: what it reaches, and by how much."""

from collections.abc import Mapping
from typing import Any

from aliquota.reports import labels
from aliquota.reports.brief import names
from aliquota.reports.brief.amounts import is_nothing, listed, moves, share, signed
from aliquota.reports.view import Run

Entry = Mapping[str, Any]  # of `entries` in run.json
MOST_NAMED, ROOM_FOR_NAMES = 3, 75  # in letters


def entries_of(run: Run, *instruments: str) -> list[Entry]:
    """Those that move something, the largest first. A run of the first release has none."""
    found = [own for own in run.record.get("entries", ()) if own["instrument"] in instruments]
    found = [own for own in found if any(own["amounts"].values())]
    return sorted(found, key=lambda own: -sum(map(abs, own["amounts"].values())))


def tax_names(run: Run, taxes: list[str]) -> str:
    """ICMS on imports goes without saying if ICMS moves alike, as do the parts of PIS-COFINS."""
    regimes = [name for name in run.indicators("revenue") if name.startswith("pis_cofins")]
    is_whole = all(name in taxes or not run.at("revenue", name).base for name in regimes)

    def named(tax: str) -> str:
        stem = tax.removesuffix("_imports")
        return (
            "PIS-COFINS"
            if tax in regimes and is_whole
            else run.plain(stem if stem in taxes else tax)
        )

    return listed(run, list(dict.fromkeys(map(named, taxes))))


def tax_line(run: Run, entry: Entry) -> str:
    say, before, after = run.say, entry["before"], entry["after"]
    amount = sum(entry["amounts"].values())
    rates = share(run, before, 2), share(run, after, 2)
    if abs(after) < 1e-12:
        change = say("falls to zero")
    elif not before:
        is_rate = entry["base"] != "income" or entry["operation"] == "set"
        size = " " + say("of {}", share(run, abs(after), 2)) if is_rate else ""
        change = (say("a new subsidy") if after < 0 else say("a new charge")) + size
    elif entry["base"] == "income" or entry["operation"] == "scale":  # far from the legal rate
        change = say("the rate {}", moves(run, after / before))
    else:
        change = say("the effective rate goes from {} to {}", *rates)
    subject = tax_names(run, list(entry["amounts"])) + _where(run, entry["chosen"])
    return say("{}: {} ({} a year).", subject, change, run.money(amount))


def spending_line(run: Run, entry: Entry) -> str:
    say, chosen, kind = run.say, dict(entry["chosen"]), entry["instrument"]
    amount = sum(entry["amounts"].values())
    if kind == "benefit":
        subject = say("Families") + _where(run, {"families": chosen.get("families", [])})
        return say(
            "{}: a new payment of {} a year." if amount > 0 else "{}: a new charge of {} a year.",
            subject,
            run.money(amount),
        )
    if kind == "government_demand":
        subject = say("Government purchases") + _where(run, chosen)
        if is_nothing(run, amount):
            return say("{}: a shift among sectors.", subject)
        return say(
            "{}: {} more a year." if amount > 0 else "{}: {} less a year.",
            subject,
            run.money(amount),
        )
    payers = chosen.pop("payers", None)
    subject = _some(run, payers) if payers else run.word(names.INDICES, kind)
    rise = entry["after"] / (entry["before"] or 1) - 1
    size = signed(rise, say.percent(100 * abs(rise), 1))
    if kind == "transfer_scale" and amount:
        return say("{}: {} ({} a year).", subject + _where(run, chosen), size, run.money(amount))
    return say("{}: {} where the reform applies.", subject + _where(run, chosen), size)


def _where(run: Run, chosen: Mapping[str, list[str]]) -> str:
    """Such as " (Electricity; bought by families)"."""
    parts = [_some(run, own) for key, own in chosen.items() if own and key != "buyers"]
    if buyers := chosen.get("buyers"):
        parts.append(run.say("bought by {}", _buyers(run, buyers)))
    return f" ({'; '.join(parts)})" if parts else ""


def _buyers(run: Run, buyers: list[str]) -> str:
    if set(buyers) <= labels.BUYERS.keys():
        return listed(run, [run.word(labels.BUYERS, name) for name in buyers])
    return _some(run, buyers)


def _some(run: Run, accounts: list[str]) -> str:
    """As many as there is room for, and a count of the rest."""
    shown = [run.plain(name) for name in accounts[:MOST_NAMED]]
    while len(shown) > 1 and len("".join(shown)) > ROOM_FOR_NAMES:
        shown.pop()
    text, rest = "; ".join(shown), len(accounts) - len(shown)
    return run.say("{}; and {} more", text, rest) if rest else text
