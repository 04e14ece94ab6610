"""A note: an identifier, its values and how much it matters. As a string, it is in English."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from string import Formatter
from typing import Any, Literal

from notes.catalogues import catalogue, every_entry, marked, short_name

Level = Literal["detail", "note", "warning"]  # how a figure was made; what to know; what to heed
WARNING = {"en": "Warning: ", "pt": "Atenção: "}
_BRAZILIAN = str.maketrans(",.", ".,")
_NUMERAL = re.compile(r"[+-]?\d[\d,]*(\.\d+)?(e[+-]?\d+)?%?")


class Note(str):
    """`Note("survey.aged", year=2025)` fills the gaps of that entry, such as `{year}`.

    A value is a number, a name, another note, or a list of those.
    """

    id: str
    level: Level
    values: Mapping[str, Any]

    def __new__(cls, id: str, level: Level = "note", /, **values: Any) -> "Note":
        values = {name: _plain(value) for name, value in values.items()}
        if level == "note" and id in marked(id.partition(".")[0], "detail"):
            level = "detail"
        note = super().__new__(cls, _worded(id, level, values, "en"))
        note.id, note.level, note.values = id, level, values
        return note

    def text(self, lang: str) -> str:
        """The note in "en" or "pt"."""
        return _worded(self.id, self.level, self.values, short_name(lang))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_data, (to_data(self),)


def warning(id: str, /, **values: Any) -> Note:
    """A note without which a reader could be misled."""
    return Note(id, "warning", **values)


def level_of(text: str) -> Level:
    """How much a note matters, be it a `Note` or a plain sentence."""
    if isinstance(note := recognise(text), Note):
        return note.level
    return "warning" if text.startswith("Warning") else "note"


def to_data(value: Any) -> Any:
    """A note, a plain sentence or a list of them, as JSON can hold it."""
    if isinstance(value, Note):
        values = {name: to_data(item) for name, item in value.values.items()}
        return {"id": value.id, "level": value.level, "values": values, "text": str(value)}
    return [to_data(item) for item in value] if isinstance(value, list | tuple) else value


def from_data(data: Any) -> Any:
    """What `to_data` stored. A note that this release words otherwise stays as it was written."""
    if not isinstance(data, dict):
        return [from_data(item) for item in data] if isinstance(data, list) else data
    values = {name: from_data(item) for name, item in data["values"].items()}
    try:
        note = Note(data["id"], data["level"], **values)
    except (KeyError, ValueError):
        return data["text"]
    return note if note == data["text"] else data["text"]


def recognise(text: str) -> str:
    """The note behind a sentence that was stored as text, such as in a SAM's TOML, if any."""
    return text if isinstance(text, Note) else _recognised(text)


@lru_cache(4096)
def _recognised(text: str) -> str:
    sentence = text.removeprefix(WARNING["en"])
    for id, clue, pattern in _patterns():
        if clue in sentence and (found := re.fullmatch(pattern, sentence)):
            values = {name: _listed(gap) or gap for name, gap in found.groupdict().items()}
            return Note(id, "note" if sentence == text else "warning", **values)
    return text


@lru_cache(4096)
def _listed(text: str) -> tuple[str, ...]:
    """The notes that a gap lists, if it holds nothing else. A note may have commas of its own."""
    for comma in re.finditer("[,;] ", text):
        first = recognise(text[: comma.start()])
        if isinstance(first, Note) and (rest := _listed(text[comma.end() :])):
            return first, *rest
    return (whole,) if isinstance(whole := recognise(text), Note) else ()


@cache
def _patterns() -> list[tuple[str, str, str]]:
    """Each English entry's identifier, longest fixed part and pattern, the most specific first."""
    found = []
    for id, wording in every_entry("en").items():
        if id in marked(id.partition(".")[0], "part"):
            continue
        pattern, literals, seen = "", [], set()
        for literal, name, _, _ in Formatter().parse(wording):
            gap = f"(?P={name})" if name in seen else f"(?P<{name}>.+?)"
            pattern += re.escape(literal) + (gap if name else "")
            literals.append(literal)
            seen.add(name)
        if any(character.isalpha() for character in "".join(literals)):
            rank = -sum(map(len, literals)), id.startswith("earlier.")
            found.append((rank, id, max(literals, key=len), pattern))
    return [entry[1:] for entry in sorted(found)]


def _plain(value: Any) -> Any:
    if isinstance(value, str | int | float):
        return value
    if getattr(value, "shape", None) == ():  # one of NumPy's numbers
        return value.item()
    return [_plain(item) for item in value] if hasattr(value, "__iter__") else str(value)


def _worded(id: str, level: Level, values: Mapping[str, Any], lang: str) -> str:
    text = _Filler(lang).vformat(catalogue(lang, id.partition(".")[0])[id], (), values)
    return WARNING[lang] + text if level == "warning" else text


class _Filler(Formatter):
    def __init__(self, lang: str) -> None:
        self.lang = lang

    def format_field(self, value: Any, spec: str) -> str:
        if isinstance(value, Note):
            return value.text(self.lang)
        if isinstance(value, list):
            return ", ".join(self.format_field(item, spec) for item in value)
        if isinstance(value, str):  # a name, or a number that `recognise` found already written
            text, is_number = value, bool(spec and _NUMERAL.fullmatch(value))
        else:
            text, is_number = format(value, spec), True
        return text.translate(_BRAZILIAN) if is_number and self.lang == "pt" else text
