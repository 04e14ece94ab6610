"""A [[tax]] on dividends is an income tax on the accounts that hand them on."""

from aliquota.reform.rates import Rates
from aliquota.scenario.instruments import Tax
from cge.economy.economy import Economy
from cge.reform.changes import Change
from ingest import InputError, fold, suggest
from notes import Note

RESIDENTS, ABROAD = "dividends", "dividends_abroad"
PAYERS = {
    **dict.fromkeys((RESIDENTS, "residents", "families"), (RESIDENTS,)),
    **dict.fromkeys((ABROAD, "abroad", "world"), (ABROAD,)),
    "all": (RESIDENTS, ABROAD),
}


def on_dividends(entry: Tax, economy: Economy) -> Tax:
    """The entry as a tax on income, with the accounts of dividends as its payers if it means so."""
    if _is_named_for_dividends(entry):
        if RESIDENTS not in economy.income:
            raise InputError(
                "is named for dividends, but this SAM has no account for them, so it would tax all "
                "of firms' income. Build it again with `aliquota sam build`, or rename the tax."
            )
        return entry.model_copy(update={"payers": [RESIDENTS]})
    if entry.base != "dividends":
        return entry
    payers: list[str] = []
    for word in entry.payers or [RESIDENTS]:
        if fold(word) not in PAYERS:
            raise InputError(
                f'has the payer "{word}", but a tax on dividends is paid on "{RESIDENTS}" (those '
                f'of residents), "{ABROAD}" or "all". {suggest(word, PAYERS)}'
            )
        payers += PAYERS[fold(word)]
    if absent := [name for name in payers if name not in economy.income]:
        raise InputError(
            f'has base = "dividends", but the SAM has no account "{absent[0]}". Build it again '
            'with `aliquota sam build`, or use base = "income" with `payers`.'
        )
    return entry.model_copy(update={"base": "income", "payers": payers})


def dividend_notes(entry: Tax, economy: Economy, place: str) -> list[str]:
    if not _is_named_for_dividends(entry):
        return []
    return [Note("taxes.read_as_dividends", place=place, name=entry.name[0])]


def taxes_dividends(change: Change, before: Rates) -> bool:
    """Whether it raises a tax on dividends alone."""
    if not all(k.base == "income" and k.payer in (RESIDENTS, ABROAD) for k in change.keys):
        return False
    rates = before.at(change.keys)
    return bool((rates * change.multiplier + change.addition > rates).any())


def _is_named_for_dividends(entry: Tax) -> bool:
    """A new tax on firms' income whose name says that it is meant for dividends."""
    on_firms = list(map(fold, entry.payers)) in (["large_firms"], ["firms"])
    return entry.new and entry.base == "income" and on_firms and "dividend" in fold(entry.name[0])
