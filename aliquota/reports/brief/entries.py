"""A sentence for one entry of a scenario: what it reaches, and by how much."""

from collections.abc import Mapping
from typing import Any

from aliquota.reports import labels
from aliquota.reports.brief import names
from aliquota.reports.brief.amounts import is_nothing, listed, moves, share, signed
from aliquota.reports.settings import product
from aliquota.reports.view import Run

Entry = Mapping[str, Any]  # of `entries` in run.json
MOST_NAMED, ROOM_FOR_NAMES = 3, 75  # in letters


def entries_of(run: Run, *instruments: str) -> list[Entry]:
    """Those that move something, the largest first. A run of the first release has none."""
    found = [own for own in run.record.get("entries", ()) if own["instrument"] in instruments]
    found = [own for own in found if own.get("amounts", True)]
    return sorted(found, key=lambda own: -sum(map(abs, own.get("amounts", {}).values())))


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

    shown = list(dict.fromkeys(map(named, taxes)))
    if len(shown) > MOST_NAMED and len("".join(shown)) > ROOM_FOR_NAMES:
        return run.say("{} and {} other taxes", shown[0], len(shown) - 1)
    return listed(run, shown)


def tax_line(run: Run, entry: Entry) -> str:
    say, before, after = run.say, entry["before"], entry["after"]
    amount = sum(entry["amounts"].values())
    subject = tax_names(run, list(entry["amounts"])) + _where(run, entry)
    on_income = entry["base"] == "income"  # whose mean rate is far from the legal one
    has_many_rates = len(entry["chosen"].get("sectors", ())) != 1
    if entry["is_new"]:
        change = say(
            "a new subsidy of {}" if after < 0 else "a new charge of {}", share(run, abs(after), 2)
        )
    elif before < 0 and after <= 0:
        change = say("the subsidy {}", moves(run, after / before))
    elif before > 0 and abs(after) < 1e-12:
        change = say("falls to zero")
    elif before > 0 and after > 0 and (on_income or (entry["is_uniform"] and has_many_rates)):
        change = say(
            "the rate {}" if entry["is_uniform"] else "the average rate {}",
            moves(run, after / before),
        )
    elif on_income:
        return _more_or_less(run, subject, amount)
    else:
        change = say(
            "the effective rate goes from {} to {}", share(run, before, 2), share(run, after, 2)
        )
    return say("{}: {} ({} a year).", subject, change, run.money(amount))


def product_line(run: Run, entry: Entry) -> str:
    say, named = run.say, [product(run, word) for word in entry["products"]]
    named += [say("bought by {}", _buyers(run, entry["buyers"]))] if entry["buyers"] else []
    subject = f"{run.plain(entry['name'][0])} ({'; '.join(named)})"
    if entry["keep"] is not None:
        return say("{}: keeps {} of today's tax.", subject, share(run, entry["keep"]))
    return say("{}: a rate of {}.", subject, share(run, entry["set"], 2))


def _more_or_less(run: Run, subject: str, amount: float) -> str:
    return run.say(
        "{}: {} more a year." if amount > 0 else "{}: {} less a year.", subject, run.money(amount)
    )


def spending_line(run: Run, entry: Entry) -> str:
    say, kind, amount = run.say, entry["instrument"], sum(entry["amounts"].values())
    where = _where(run, entry, without="payers")
    if kind == "benefit":
        return say(
            "{}: a new payment of {} a year." if amount > 0 else "{}: a new charge of {} a year.",
            say("Families") + where,
            run.money(amount),
        )
    if kind == "government_demand":
        if "entries" not in run.record and is_nothing(run, amount):
            return say("{}: a shift among sectors.", say("Government purchases"))
        return _more_or_less(run, say("Government purchases") + where, amount)
    payers = entry["chosen"].get("payers")
    subject = (_some(run, payers) if payers else run.word(names.INDICES, kind)) + where
    rise = entry["after"] / (entry["before"] or 1) - 1
    size = signed(rise, say.percent(100 * abs(rise), 1))
    if kind == "transfer_scale" and amount:
        return say("{}: {} ({} a year).", subject, size, run.money(amount))
    return say("{}: {} where the reform applies.", subject, size)


def _where(run: Run, entry: Entry, without: str = "") -> str:
    """Such as " (Electricity; bought by families)"."""
    chosen = {key: own for key, own in entry["chosen"].items() if own and key != without}
    buyers = chosen.pop("buyers", None)
    parts = [_some(run, own) for own in chosen.values()]
    parts += [run.say("bought by {}", _buyers(run, buyers))] if buyers else []
    if entry.get("is_rest") and not entry["chosen"]:
        parts.append(run.say("elsewhere"))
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
