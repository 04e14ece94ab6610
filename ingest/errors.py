"""The two failures that a user can meet, and help in wording them."""

import difflib
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


class InputError(ValueError):
    """Bad input. The message names the file, the place, the cause and the way out."""


class SolveError(RuntimeError):
    """The input is valid, but the model has no solution that passes its residual checks."""


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A name without accents, letter case or stray spaces, for comparing what people type."""
    letters = unicodedata.normalize("NFKD", name)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(plain.casefold().split())


def listed(items: Iterable[object], most: int = 6, between: str = ", ") -> str:
    """The first few items, and how many more there are."""
    names = list(map(str, items))
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return between.join(names[:most]) + more


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known name, or listing the names if none is near."""
    options = {fold(option): option for option in known}
    nearest = difflib.get_close_matches(fold(name), options, n=1, cutoff=0.55)
    if nearest:
        return f'Did you mean "{options[nearest[0]]}"?'
    names = list(options.values())
    if not names:
        return "There is none to choose from."
    return f"Choose from: {listed(names, 12)}."
