"""brief.html: the answer on one A4 page, whatever the length of the scenario's own words."""

from textwrap import shorten

from aliquota.reports.brief.answer import answer
from aliquota.reports.brief.pictures import pictures
from aliquota.reports.templates import render
from aliquota.reports.view import Run

LONG_TITLE, LONGEST_TITLE, LONGEST_LINE = 58, 190, 210  # in letters
MOST_CHANGES, ROOM_FOR_CHANGES = 6, 620
DENSE = 1400  # letters, beyond which smaller type leaves room for the pictures


def brief(run: Run) -> str:
    found = answer(run)
    changes, title = _fitted(run, found.changes), _cut(run.title, LONGEST_TITLE)
    words = [title, *found.headline, *changes, *found.basis.values()]
    return render(
        "brief.html",
        run=run,
        say=run.say,
        answer=found,
        title=title,
        long_title=len(run.title) > LONG_TITLE,
        changes=changes,
        is_dense=sum(map(len, words)) > DENSE,
        pictures=pictures(run),
    )


def _cut(text: str, most: int) -> str:
    if len(text) <= most:
        return text
    short = shorten(text, most, placeholder="…")
    return short if len(short) > most / 2 else text[: most - 1] + "…"


def _fitted(run: Run, changes: list[str]) -> list[str]:
    """As many as there is room for, and a count of the rest."""
    shown = [_cut(line, LONGEST_LINE) for line in changes]
    if len(shown) <= MOST_CHANGES and sum(map(len, shown)) <= ROOM_FOR_CHANGES:
        return shown
    shown = shown[: MOST_CHANGES - 1]
    while sum(map(len, shown)) > ROOM_FOR_CHANGES - 40:
        shown.pop()
    return [*shown, run.say("Further changes, in the full report: {}.", len(changes) - len(shown))]
