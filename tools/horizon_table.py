"""Raise each tax, benefit and purchase by 0.5% of GDP, in both horizons.

    python tools/horizon_table.py [YEAR | SAM_FILE]

Prints SIMU 1's changes in percent, and the effect on the deficit over the first round.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from aliquota.running import prepare
from aliquota.scenario.loading import load_scenario
from cge.closure.choices import HORIZONS
from cge.economy.economy import Economy, total_by

RISE = 0.005
SHOWN = ("gdp", "consumption", "investment", "employment")


def reforms(economy: Economy) -> Iterator[tuple[str, str]]:
    amount, families = RISE * economy.gdp, economy.named("family")
    for tax in economy.named("tax"):
        if tax not in economy.private_levies and economy.income.get(tax, 0.0) > 0:
            yield tax, f'[[tax]]\nname = "={tax}"\nadd_revenue = {amount}'
    benefits = total_by({k: v for k, v in economy.transfers.items() if k[0] in families}, 1)
    for payer in economy.named("government", "social_security"):
        if paid := benefits.get(payer):
            entry = f'[[transfer]]\npayers = "={payer}"\nscale = {1 + amount / paid}'
            yield f"benefits of {payer}", entry
    yield "a new benefit", f"[[transfer]]\nadd = {amount}"
    yield "all purchases", f"[[government_demand]]\nadd = {amount}"
    for (product, buyer), value in economy.purchases.items():
        if buyer == economy.government and value > amount:
            yield product, f'[[government_demand]]\nsectors = "{product}"\nadd = {amount}'


def main(source: str = "2021") -> None:
    keys: dict[str, object] = {"link.enabled": False, "solver.method": "newton"}
    keys |= {"data.year": int(source)} if source.isdecimal() else {"data.sam": source}
    rows: dict[str, dict[tuple[str, str], float]] = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "reform.toml")
        path.write_text("", encoding="utf-8")
        base = prepare(path, overrides=keys)[0]
        for name, text in reforms(base.economy):
            path.write_text(text, encoding="utf-8")
            for horizon in HORIZONS:
                study = base.variant(load_scenario(path, keys | {"closure.horizon": horizon}))
                values = study.measure(study.solve("simu1", study.inputs()))
                found = {
                    r[:2]: (b, v) for r, b, v in zip(study.rows, study.base, values, strict=True)
                }
                row = rows.setdefault(name, {})
                for indicator in SHOWN:
                    before, after = found["macro", indicator]
                    row[horizon, indicator] = 100 * (after / before - 1)
                total, first = (found["deficit_change", p][1] for p in ("total", "first_round"))
                # FGTS is no revenue, so it has no first round.
                row[horizon, "deficit"] = total / first if first else float("nan")
    print(pd.DataFrame.from_dict(rows, "index").to_string(float_format="{:z.2f}".format))


if __name__ == "__main__":
    main(*sys.argv[1:])
