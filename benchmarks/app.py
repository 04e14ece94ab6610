"""The page: from a typed change to the redrawn brief in Chromium, and its server's memory."""

import gc
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from importlib.util import find_spec
from statistics import median

import psutil

import aliquota
from aliquota.app.server import create_app
from benchmarks.running import Options, as_users_run_it, say
from benchmarks.table import Row

# A reform, one of its fields, and the first figure typed there. Each change adds 1.
CHANGES = {
    "a tax on products": ("tariff-cut", "tax.0.scale", -40),
    "a rate of income tax": ("new", "irpf.rates.5", 28),
    "a reduced rate of CBS/IBS": ("cbs-ibs", "vat.treatment.0.fraction", 10),
}
WARMING, FEW_PERSONS = 2, 20_000


def rows(options: Options) -> Iterator[Row]:
    as_users_run_it()
    if (chromium := shutil.which("chromium")) and find_spec("playwright"):
        yield from _redrawing(chromium, 5 if options.quick else 11)
    else:
        say("The page's times are skipped: they need Chromium and playwright.")
    yield _memory(50 if options.quick else 1000)


def _redrawing(chromium: str, count: int) -> Iterator[Row]:
    """On the wall clock, with the pause for another key."""
    from playwright.sync_api import sync_playwright

    command = [sys.executable, "-m", "aliquota", "app", "--no-browser", "--port", "0"]
    server = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    try:
        address = re.search(r"http\S+", server.stderr.readline())[0]
        with sync_playwright() as driver:
            page = driver.chromium.launch(executable_path=chromium).new_page()
            page.set_default_timeout(300_000)
            page.goto(address)
            for what, (reform, field, first) in CHANGES.items():
                page.select_option("#reform", reform)
                page.wait_for_selector("#status[data-state=ready]")
                page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
                times = []
                for figure in range(first, first + WARMING + count):
                    began = time.perf_counter()
                    page.fill(f'[id="{field}"]', str(figure))
                    page.wait_for_function(
                        "() => document.getElementById('status').dataset.state == 'ready'"
                    )
                    times.append(time.perf_counter() - began)
                megabytes = psutil.Process(server.pid).memory_info().rss / 1e6
                taken = median(times[WARMING:])
                yield Row(f"The page redraws after {what}", taken, "s", megabytes, most=0.5)
    finally:
        server.terminate()
        server.wait()


def _memory(count: int) -> Row:
    """The median of the last tenth of the changes, against that of the second tenth."""
    gc.set_threshold(10_000)  # as the command does
    client = create_app(aliquota.Session(overrides={"data.persons": FEW_PERSONS})).test_client()
    used, tenth = [], count // 10
    for change in range(count):
        entries = {"irpf.rates.5": f"{28 + change / 100:.2f}", "scale.icms": str(change % 7)}
        if (reply := client.post("/api/answer", json={"entries": entries})).status_code != 200:
            raise RuntimeError(reply.text)
        used.append(psutil.Process().memory_info().rss / 1e6)
    what = f"The page's memory after {count:,} changes, on {FEW_PERSONS:,} persons"
    early, late = median(used[tenth : 2 * tenth]), median(used[-tenth:])
    return Row(what, late, "MB", None, f"after {2 * tenth}", early, most=1.05)
