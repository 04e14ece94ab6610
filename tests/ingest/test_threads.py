"""Threads save time and change nothing."""

import pytest

import aliquota
from ingest.threads import each


@pytest.fixture(autouse=True)
def several_cores(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 4)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)


def test_results_and_errors_keep_their_order():
    assert each(abs, range(-50, 0)) == list(range(50, 0, -1))
    with pytest.raises(ValueError, match="first"):
        each(float, ["1", "first", "second"])


def test_a_run_is_the_same_to_the_last_bit(monkeypatch):
    overrides = {"data.persons": 5000, "data.year": 2003, "report.decomposition": False}
    threaded = aliquota.run("tariff-cut", overrides=overrides).table
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert threaded.equals(aliquota.run("tariff-cut", overrides=overrides).table)
