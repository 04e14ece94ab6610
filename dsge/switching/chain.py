"""The Markov chain of regimes, and paths that a user imposes on it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space

from ingest import InputError, fold, suggest
from notes import Note

ANY = "any"
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Chain:
    """`probabilities[i, j]` is the chance of regime j next quarter, given regime i in this one."""

    names: tuple[str, ...]
    probabilities: np.ndarray
    place: str = "The model"

    def __post_init__(self) -> None:
        if any(fold(name) == ANY for name in self.names):
            raise InputError(f'{self.place}: "{ANY}" stands for all regimes. Rename that regime.')
        for name, row in zip(self.names, self.probabilities, strict=True):
            given = ", ".join(f"{chance:.10g}" for chance in row)
            subject = f'{self.place}: the transition probabilities from "{name}" ({given})'
            if not np.all((row >= 0) & (row <= 1)):
                raise InputError(f"{subject} must each lie between 0 and 1.")
            if abs(row.sum() - 1) > ROUNDING:
                raise InputError(
                    f"{subject} sum to {row.sum():.10g}, not to one. Each row gives the chances "
                    "of next quarter's regime; write its last entry as 1 minus the others."
                )

    def position(self, name: str) -> int:
        """The number of a regime, from its name or its place (1 is the first) in the list."""
        if name in self.names:
            return self.names.index(name)
        for number, known in enumerate(self.names):
            if fold(name) in (fold(known), str(number + 1)):
                return number
        raise InputError(f'The model has no regime "{name}". {suggest(name, self.names)}')

    def long_run(self) -> np.ndarray:
        """The share of time spent in each regime, where that does not depend on the start."""
        basis = null_space(self.probabilities.T - np.eye(len(self.names)), rcond=1e-12)
        if basis.shape[1] != 1:
            raise InputError(
                f"{self.place}: the long run depends on the starting regime, because some "
                f"regimes never lead to the others. Name one: --regime {self.names[0]}."
            )
        shares = np.abs(basis[:, 0])
        shares[shares < 1e-13] = 0
        return shares / shares.sum()

    def path(self, text: str, periods: int) -> list[int | None]:
        """Quarterly regimes from `monetary:8,fiscal:4,any`. None leaves a quarter to the chain.

        The last stretch lasts to the end.
        """
        *stretches, last = [part.strip() for part in text.split(",")]
        if ":" in last:
            raise InputError(
                f'--regime {text}: say what follows the last stretch, as in "{text},{ANY}" '
                "(the chain runs freely) or with the name of a regime that then holds."
            )
        path: list[int | None] = []
        for stretch in stretches:
            name, _, length = (part.strip() for part in stretch.partition(":"))
            if not length.isdecimal() or int(length) < 1:
                raise InputError(
                    f'--regime {text}: "{stretch}" needs a number of quarters, as in "{name}:4".'
                )
            path += [self._position_or_any(name)] * min(int(length), periods)
        return (path + [self._position_or_any(last)] * periods)[:periods]

    def describe(self, path: Sequence[int | None]) -> str:
        """A path in words."""
        starts = [t for t in range(len(path)) if t == 0 or path[t] != path[t - 1]]
        parts: list[str] = []
        for start in starts:
            regime = path[start]
            name = Note("regimes.any") if regime is None else self.names[regime]
            if len(starts) == 1:
                return Note("regimes.throughout", regime=name)
            parts.append(Note("regimes.from_quarter", regime=name, quarter=start + 1))
        return Note("regimes.spells", spells=parts)

    def _position_or_any(self, name: str) -> int | None:
        return None if fold(name) == ANY else self.position(name)
