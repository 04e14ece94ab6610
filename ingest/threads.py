"""Work on long arrays, side by side. NumPy lets threads run at once; results keep their order.

A job must write to nothing that another reads. OMP_NUM_THREADS limits these threads too.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

MOST_THREADS = 4
T = TypeVar("T")
R = TypeVar("R")


def each(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`map`, in threads. Of several errors, the first item's is raised."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    count = min(int(limit) if limit.isdigit() else MOST_THREADS, MOST_THREADS, os.cpu_count() or 1)
    if count < 2:
        return list(map(function, items))
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(function, items))


def together(*jobs: Callable[[], Any]) -> list[Any]:
    """What each job returns."""
    return each(lambda job: job(), jobs)
