"""The gettext catalogues: `locale/LANGUAGE/LC_MESSAGES/TOPIC.po`.

A note's identifier is `TOPIC.name`, and has an entry in both languages. The comment `#. detail`
above the English one marks a note on how a figure was made, and `#. part` a few words that
`recognise` must not look for, since a user's own sentence could hold them. The reports' own
phrases are their own identifiers, in English, so only the Portuguese catalogues have them.

Two topics are found by their English words, through `recognise`: `texts` has the labels and
sources that sit in data files and tables, and `earlier` the sentences that only an earlier
release's run folders and SAM files hold.
"""

from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent / "locale"
LOCALES = {"en": "en", "pt": "pt_BR"}


def short_name(lang: str) -> str:
    """The key of LOCALES for a name such as pt-BR, pt_BR or PT. Any other name stays as it is."""
    short = lang.strip().lower().replace("_", "-").partition("-")[0]
    return short if short in LOCALES else lang


def topics(lang: str) -> list[str]:
    return sorted(file.stem for file in (FOLDER / LOCALES[lang] / "LC_MESSAGES").glob("*.po"))


@cache
def _messages(lang: str, topic: str) -> list[Any]:
    from babel.messages.pofile import read_po

    if topic not in topics(lang):
        return []
    with (FOLDER / LOCALES[lang] / "LC_MESSAGES" / f"{topic}.po").open("rb") as file:
        return [message for message in read_po(file, abort_invalid=True) if message.id]


@cache
def catalogue(lang: str, topic: str) -> dict[str, str]:
    """The wording of each identifier of a topic. One with no catalogue has none."""
    return {message.id: message.string for message in _messages(lang, topic)}


@cache
def marked(topic: str, comment: str) -> set[str]:
    """The identifiers of the topic's notes that have that comment."""
    return {message.id for message in _messages("en", topic) if comment in message.auto_comments}


@cache
def every_entry(lang: str) -> dict[str, str]:
    return {key: text for topic in topics(lang) for key, text in catalogue(lang, topic).items()}
