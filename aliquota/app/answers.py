"""What the page shows of a run, and of one family."""

from collections.abc import Iterator, Mapping, Sequence

import aliquota
from aliquota.app.fields import Choice, Number, Table
from aliquota.app.words import words, written
from aliquota.reports.words import Words
from aliquota.run_folder import Results
from microsim.law import EMPLOYERS_PAY

WORKERS = ("employee", "informal", "self_employed", "mei", "domestic", "servant", "pensioner")
# The row behind each figure of a comparison, and how its change is put.
FIGURES = {
    "cost": (("deficit_change", "total", ""), "billions"),
    "gdp": (("macro", "gdp", ""), "percent"),
    "employment": (("macro", "employment", ""), "percent"),
    "consumption": (("macro", "consumption", ""), "percent"),
    "investment": (("macro", "investment", ""), "percent"),
    "revenue": (("macro", "government_revenue", ""), "billions"),
    "deficit": (("macro", "government_deficit", ""), "billions"),
    "poverty": (("poverty", "fgt0", "poverty"), "points"),
    "poorest": (("full_deciles", "mean_income_by_base_rank", "1"), "reais"),
    "richest": (("full_deciles", "mean_income_by_base_rank", "10"), "reais"),
}


def figures(results: Results, lang: str) -> list[tuple[str, str]]:
    """The label and text of the linked answer's main figures."""
    own, table = words(lang), results.table
    table = table[table["simulation"] == results.record["simulations"][-1]]
    table = table[table["table"].isin([row[0] for row, _ in FIGURES.values()])]
    keys = zip(table["table"], table["indicator"], table["group"], strict=True)
    levels = dict(zip(keys, zip(table["base"], table["value"], strict=True), strict=True))
    found = [(own["figure_year"], str(results.record["sam"]["year"]))]
    for name, (row, unit) in FIGURES.items():
        base, value = levels[row]
        times = {"billions": 1e-3, "points": 100, "reais": 1}.get(unit) or 100 / base
        found.append((own[f"figure_{name}"], written(times * (value - base), lang, 2, True)))
    return found


def member_fields(number: int, lang: str) -> list[Number | Choice]:
    own, id = words(lang), f"member.{number}"
    workers = {name: own[f"worker_{name}"] for name in WORKERS}
    return [
        Number(f"{id}.age", own["age"], "years", 35, 0, 120),
        Number(f"{id}.wage", own["wage"], "reais", 0, 0, 1e7),
        Choice(f"{id}.worker", own["worker"], "employee", workers),
        Number(f"{id}.dividends", own["dividends"], "reais", 0, 0, 1e7),
    ]


def _members(typed: Sequence[Mapping[str, str]], lang: str) -> Iterator[Table]:
    for number, entries in enumerate(typed):
        fields = {one.id.rpartition(".")[2]: one for one in member_fields(number, lang)}
        member: Table = {
            key: one.read(entries[key], lang) if key in entries else one.value
            for key, one in fields.items()
        }
        yield member | {"age": int(member["age"])}


def family(
    typed: Sequence[Mapping[str, str]], scenario: Table, held: float | None, lang: str
) -> Table:
    """A family's month before and after. Taxes are negative, so that each column adds up."""
    own, members = words(lang), list(_members(typed, lang))
    is_legal = "law" in scenario
    budget = aliquota.family(members, scenario if is_legal else None, held=held)
    texts, rows = Words(lang, scenario.get("pt", {}).get("texts")), []
    for name, before in budget.before.items():
        after, sign = budget.after[name], -1 if budget.law.is_tax(name) else 1
        if name not in EMPLOYERS_PAY and (before or after or name == "disposable_income"):
            cells = [written(sign * amount, lang, 2) for amount in (before, after)]
            label = texts.text(budget.label(name, lang))
            rows.append([label, *cells, written(sign * (after - before), lang, 2, True)])
    gain = budget.change["disposable_income"]
    verdict = "family_gains" if gain > 0 else "family_loses" if gain < 0 else "family_same"
    verdict = verdict if is_legal else "family_no_law"
    said, closure = own[verdict].format(written(abs(gain), lang, 2)), scenario.get("closure", {})
    if is_legal and (closure.get("financing") or scenario.get("tax")):
        said += " " + own["family_partly"]
    return {"verdict": said, "rows": rows}
