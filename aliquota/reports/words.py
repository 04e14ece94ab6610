"""English and Brazilian Portuguese: phrases, other packages' sentences, and numbers."""

import re
import tomllib
from collections.abc import Callable, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from aliquota.reports.layout import Cell, Column, Style
from notes import Note, recognise
from notes.catalogues import every_entry

_BRAZILIAN = str.maketrans(",.", ".,")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_KEY = r"\b(?:closure|data|dividends|elasticities|minimum_tax|vat|years|dynamics)\.[a-z_]+"
_ASIDE = re.compile(rf" \({_KEY}\)")
_POINTER = re.compile(rf"{_KEY} =|\[law\b|{_KEY}\.$")  # "Set KEY under [law]", "chosen by KEY."
_QUOTED_TWICE = re.compile(r'["“](“[^"]*?”)["”]')  # a label in a gap that has its own quotes
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZÀ-Ú`])")


@cache
def data_file(name: str) -> dict[str, Any]:
    return tomllib.loads((files("aliquota.reports") / "data" / name).read_text(encoding="utf-8"))


def one_line(text: str) -> str:
    """Text without line breaks, or characters that would drive a terminal."""
    return " ".join(_CONTROL.sub(" ", text).split())


class Words:
    """Call it with one of the reports' own phrases, and the values for its gaps.

    `own` maps the scenario's texts to their translations, and `named` gives the label of an
    account that a note names, or nothing.
    """

    def __init__(
        self,
        lang: str = "en",
        own: Mapping[str, str] | None = None,
        named: Callable[[str], str] = lambda _: "",
    ) -> None:
        self._named = named
        self.lang, self.portuguese = lang, lang == "pt"
        self._own = {one_line(key): text for key, text in (own or {}).items()}

    def __call__(self, phrase: str, *values: object) -> str:
        if self.portuguese:
            phrase = every_entry("pt").get(phrase, phrase)
        return phrase.format(*values)

    def text(self, text: str) -> str:
        """A note, source or label from elsewhere. What no catalogue has stays as it is."""
        if not self.portuguese:
            return one_line(text)
        known = self._known(text if isinstance(text, Note) else one_line(text))
        return one_line(
            _QUOTED_TWICE.sub(r"\1", known.text("pt")) if isinstance(known, Note) else known
        )

    name = text

    def _known(self, value: Any) -> Any:
        """The scenario's own translation, or else the note, with its values treated alike."""
        if isinstance(value, list):
            return [self._known(item) for item in value]
        if not isinstance(value, str):
            return value
        if own := self._own.get(value):
            return own
        if not isinstance(note := recognise(value), Note):
            return value
        values = {name: self._filling(item) for name, item in note.values.items()}
        return Note(note.id, note.level, **values)

    def _filling(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._filling(item) for item in value]
        return (isinstance(value, str) and self._named(value)) or self._known(value)

    def for_readers(self, text: str) -> str:
        """A note less its pointers to settings, which only a scenario's author needs."""
        first, *rest = _SENTENCE_END.split(_ASIDE.sub("", self.text(text)))
        return " ".join([first, *(sentence for sentence in rest if not _POINTER.search(sentence))])

    def number(self, value: float, digits: int = 2, signed: bool = False) -> str:
        return self.styled(value, Style(digits, signed))

    def styled(self, value: float, style: Style) -> str:
        text = f"{abs(value):,.{style.digits}{style.notation}}"
        if text.strip("0.,e+"):  # what rounds to zero has no sign
            text = ("-" if value < 0 else "+" if style.signed else "") + text
        return text.translate(_BRAZILIAN) if self.portuguese else text

    def percent(self, value: float, digits: int = 2, signed: bool = False) -> str:
        return self.number(value, digits, signed) + "%"

    def cell(self, column: Column, cell: Cell) -> str:
        number = column.number(cell)
        return self.styled(*number) if number else cell if isinstance(cell, str) else ""
