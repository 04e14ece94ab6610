"""Progress and notes, which go to standard error so that standard output holds only data."""

import sys
from collections.abc import Callable, Iterable

from notes import Note, level_of, recognise

INTERRUPTED = 130  # the exit code after Ctrl-C
PREFIX = {"en": "Note: ", "pt": "Nota: "}


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def note(text: str) -> None:
    tell(f"Note: {text}")


def in_language(text: str, lang: str) -> str:
    """In that language, where a catalogue has the text."""
    return known.text(lang) if lang != "en" and isinstance(known := recognise(text), Note) else text


def progress_in(lang: str) -> Callable[[str], None]:
    return lambda message: tell(in_language(message, lang))


def tell_notes(
    notes: Iterable[str], worded: Callable[[str], str] | None = None, lang: str = "en"
) -> None:
    """Warnings come last, where the eye lands. `worded` puts a note into `lang`."""
    for text in sorted(notes, key=lambda text: level_of(text) == "warning"):
        said = worded(text) if worded else in_language(text, lang)
        tell(said if level_of(text) == "warning" else PREFIX[lang] + said)
