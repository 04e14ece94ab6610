"""The one answer, and the page that holds it."""

import copy
import html
import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pytest

import aliquota
from aliquota.reports import brief_page, report_page, summary_text
from aliquota.reports.brief.answer import answer
from aliquota.reports.view import Run
from notes import warning

MEAN = "mean_income_by_base_rank"
MARKUP = '</title><i id="mine">mine</i> & <script>alert(1)</script>'
# A4 less the page's margins, with the printed rules applied. The brief itself has no scripts.
FRAMES = """<!DOCTYPE html><pre></pre>{}<script>onload = () => {{
  const box = (element) => element.getBoundingClientRect();
  const inside = (a, b) => a.left > b.left - 1 && a.right < b.right + 1
    && a.top > b.top - 1 && a.bottom < b.bottom + 1;
  const seen = [...document.querySelectorAll("iframe")].map((frame) => {{
    const page = frame.contentDocument, all = (what) => [...page.querySelectorAll(what)];
    const outside = (what, holder) => all(what)
      .filter((own) => own.textContent && !inside(box(own), box(own.closest(holder))));
    return {{
      clipped: [...outside("text", "svg"), ...outside("p, li, dd, h1, footer", "body")]
        .map((own) => own.textContent),
      pictures: all("svg").map((picture) => box(picture).height),
    }};
  }});
  document.querySelector("pre").textContent = encodeURIComponent(JSON.stringify(seen));
}};</script>"""


def answer_of(results, lang="en"):
    return answer(Run(results, lang))


def tile(results, label):
    found = next(own for own in answer_of(results).tiles if own.label == label)
    return [text.replace("\u2212", "-").replace("\xa0", " ") for text in found[1:]]


def with_gdp(results, **percents):
    rows = results.table.copy()
    for simulation, percent in percents.items():
        chosen = rows.eval(
            f"table == 'macro' and indicator == 'gdp' and simulation == {simulation!r}"
        )
        rows.loc[chosen, "value"] = rows.loc[chosen, "base"] * (1 + percent / 100)
    return replace(results, table=rows)


def test_the_figures_are_the_linked_simulations(linked):
    def change(*key):
        return linked.value(*key) - linked.value(*key, column="base")

    raised = -change("macro", "government_deficit") / 1000
    assert answer_of(linked).headline[0] == f"The reform raises R$ {raised:.1f} billion a year."
    assert tile(linked, "Budget")[0] == f"+R$ {raised:.1f} bn"
    assert tile(linked, "GDP")[0] == f"{linked.value('macro', 'gdp', column='change_pct'):+.2f}%"
    assert tile(linked, "Poverty")[0] == f"{100 * change('poverty', 'fgt0', 'poverty'):+.2f} pp"
    jobs = float(tile(linked, "Employment")[0].replace(",", ""))
    assert jobs == pytest.approx(change("macro", "employment"), rel=0.005)
    richest = -change("full_deciles", MEAN, "10")
    assert f"the richest 10% lose R$\xa0{richest:.0f}." in answer_of(linked).headline[1]


@pytest.mark.parametrize(
    ("first", "span", "unsure"),
    [
        (0.2, "between -0.30% and +0.20%", True),
        (-0.5, "between -0.50% and -0.30%", False),
        (-0.301, "", False),
    ],
)
def test_a_range_where_the_simulations_differ(linked, first, span, unsure):
    results = with_gdp(linked, simu1=first, simu2=-0.3)
    assert tile(results, "GDP")[::2] == ["-0.30%", span]
    assert any("uncertain for GDP" in text for text in answer_of(results).cautions) == unsure


def test_a_range_holds_a_sweeps_interval(everything):
    gdp = everything.intervals.query("table == 'macro' and indicator == 'gdp'").iloc[-1]
    low, high = map(float, re.findall(r"[+-]?[\d.]+", tile(everything, "GDP")[2]))
    assert low <= round(100 * (gdp["low"] / gdp["base"] - 1), 2)
    assert high >= round(100 * (gdp["high"] / gdp["base"] - 1), 2)


def test_a_vat_gives_both_readings_and_its_residual(shipped):
    results = shipped("cbs-ibs")
    found = answer_of(results)
    needed = results.value("vat_readings", "standard_rate", "accounts_short_run")
    assert re.findall(r"[\d.]+%", found.headline[0]) == ["26.5%", f"{100 * round(needed, 3):g}%"]
    gap = results.value("revenue", "cbs_residual") + results.value("revenue", "ibs_residual")
    assert f"R$ {gap / 1000:,.1f} billion" in found.cautions[0]
    other = results.value("vat_readings", "gdp", "accounts_short_run", column="change_pct")
    low, high = map(float, re.findall(r"[+-]?[\d.]+", tile(results, "GDP")[2]))
    assert low <= round(other, 2) <= high


def test_only_the_published_rate_is_called_official(shipped):
    results = shipped("cbs-ibs")
    rows = results.table.copy()
    rows.loc[rows.eval("table == 'tax_rates' and indicator == 'standard_rate'"), "value"] = 0.2
    assert (
        "20%, in place of the official 26.5%" in answer_of(replace(results, table=rows)).headline[0]
    )


def test_a_change_to_the_vats_law_is_named(shipped):
    results = shipped("cbs-ibs")
    assert not any("unlike in the law" in line for line in answer_of(results).changes)
    record = copy.deepcopy(dict(results.record))
    record["scenario"]["vat"]["treatment"][0]["fraction"] = 0.4
    expected = "Food basket: 40% of the standard rate, unlike in the law."
    assert expected in answer_of(replace(results, record=record)).changes


def test_what_changes_follows_the_run_and_not_the_scenarios_words(sams):
    results = aliquota.run("tariff-cut", sam=sams["foreign"], overrides={"shock.scale": -0.4})
    assert "cut by half" in results.record["scenario"]["description"]
    (change,) = answer_of(results).changes
    assert "the average rate rises by 20% " in change
    assert "cut by half" not in brief_page(results)


def test_one_sectors_rate_is_given_before_and_after(run_text):
    results = run_text('[[tax]]\nname = "tariffs"\nsectors = "bread"\nset = 0.2', "hosoe")
    (change,) = answer_of(results).changes
    assert f"the effective rate goes from {1 / 13:.2%} to 20% " in change  # Hosoe's duty on imports


def test_taxes_that_move_alike_share_a_line(everything):
    vat, cashback, halved = answer_of(everything).changes
    assert vat.startswith("VAT: a standard rate of") and cashback.startswith("Cashback:")
    assert halved.startswith("ICMS, ") and "the average rate falls by 50% " in halved


def test_the_law_in_plain_words(shipped):
    found = answer_of(shipped("income-tax-2026"))
    assert found.changes[0].startswith("Income tax: the exemption limit is set at R$\xa05,000")
    assert "Minimum tax on high incomes: the rate is set at 10%." in found.changes
    assert "ceiling" in found.cautions[0]
    assert found.headline[0].startswith("On an optimistic estimate, the reform")
    assert [label for label, _ in found.data] == [
        "Synthetic population",
        "Projected data",
        "Imputed incomes",
    ]


def test_who_pays(linked, everything, shipped):
    payers = [
        answer_of(r).basis["Who pays"] for r in (linked, everything, shipped("capital-tax-cut"))
    ]
    assert "borrows less" in payers[0]
    assert payers[1].startswith("VAT: its rate adjusts to hold real public revenue.")
    assert payers[2].startswith("The government borrows:")


def test_no_warning_is_lost(foreign):
    known = [
        warning("closure.negative_rates", taxes=["a"]),
        warning("closure.large_capital_change", change=0.2),
    ]
    known += [warning("closure.exhausted_supply", types=["a"]), warning("legal.minimum_tax")]
    results = replace(foreign, record={**foreign.record, "notes": [*known, "Warning: thin data."]})
    found = answer_of(results)
    assert (len(found.cautions), len(found.unsaid_warnings)) == (3, 2)
    assert "More warnings in the full report: 2." in brief_page(results)
    assert all(text in html.unescape(report_page(results)) for text in found.unsaid_warnings)


def test_every_report_opens_with_the_same_answer(any_run, opened):
    found = answer_of(any_run)
    cells = [cell for row in opened(any_run)["Summary"].values for cell in row if cell]
    top = html.unescape(report_page(any_run).partition('id="findings"')[0])
    for text in [
        *found.headline,
        found.changes[0],
        *found.cautions,
        *(t.figure for t in found.tiles),
    ]:
        assert text in top and text in html.unescape(brief_page(any_run))
        assert any(text in str(cell) for cell in cells)
    assert found.headline[0] in cells[:3]
    assert found.headline[0] in " ".join(summary_text(any_run).split())


@pytest.mark.parametrize(
    ("name", "subject"),
    [("income-tax-2026", "The law"), ("capital-tax-cut", "The path"), ("cbs-ibs", "The rate")],
)
def test_the_report_leads_with_the_scenarios_subject(name, subject, shipped):
    assert f'<section id="s1">\n<h2>{subject}' in report_page(shipped(name))


def test_a_run_with_only_its_main_rows(linked):
    tables = ["macro", "revenue", "first_round_revenue", "poverty", "full_deciles", "by_state"]
    rows = linked.table[
        linked.table["table"].isin(tables) & (linked.table["simulation"] == "simu2")
    ]
    whole, main = answer_of(linked), answer_of(replace(linked, table=rows))
    assert (main.headline, main.changes) == (whole.headline, whole.changes)
    assert [own[1::2] for own in main.tiles] == [(own.figure, "") for own in whole.tiles]
    assert not re.search(r"\b(nan|None)\b", brief_page(replace(linked, table=rows)))


def test_a_stored_run_gets_a_brief(tmp_path):
    stored = aliquota.load(Path(__file__).parents[1] / "stored" / "run_v1")
    page = (stored.save(tmp_path) / "brief.html").read_text("utf-8")
    assert f"{stored.value('macro', 'gdp', column='change_pct'):+.2f}%" in page
    assert page.count("<svg") == 2


def test_a_users_text_stays_text(foreign):
    labels = dict.fromkeys([*foreign.table["group"], *foreign.table["indicator"]], MARKUP)
    page = brief_page(
        replace(foreign, record={**foreign.record, "labels": labels, "title": MARKUP})
    )
    assert not re.search(r"<i |<script|src=|url\(|href=", page)


def crowded(results):
    """The longest title, many taxes with long names, every label and three cautions."""
    record, rows = copy.deepcopy(dict(results.record)), results.reform.iloc[[0] * 30]
    record["title"] = "Uma reforma tributária de nome muito comprido, " * 20
    record["sam"]["projected_from"] = 2000
    record["notes"] = [
        warning("legal.minimum_tax"),
        warning("closure.exhausted_supply", types=["a"]),
    ]
    record["notes"] += [
        warning("closure.jumping_wage", kind="a", change=0.5),
        "Warning: thin data.",
    ]
    names = [f"Contribuição {k} " + "sobre coisas diversas " * 3 for k in range(30)]
    record["entries"] = [record["entries"][0] | {"amounts": {name: 1e3}} for name in names]
    return replace(results, record=record, reform=rows.assign(instrument=names))


def test_no_label_is_clipped_on_paper(everything, foreign, shipped, chromium, tmp_path):
    runs = [crowded(everything), foreign, shipped("cbs-ibs"), shipped("income-tax-2026")]
    frames = ""
    for number, page in enumerate(brief_page(r, lang) for r in runs for lang in ("en", "pt")):
        on_paper = page.replace("@media print", "@media all")
        (tmp_path / f"{number}.html").write_text(on_paper, encoding="utf-8")
        frames += f'<iframe src="{number}.html" style="width: 184mm; height: 273mm"></iframe>'
    (tmp_path / "frames.html").write_text(FRAMES.format(frames), encoding="utf-8")
    seen = json.loads(
        unquote(re.search("<pre>(.+)</pre>", chromium("frames.html", "--dump-dom"))[1])
    )
    assert [page["clipped"] for page in seen] == [[]] * 8
    assert all(len(page["pictures"]) == 2 and min(page["pictures"]) > 170 for page in seen)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext on PATH")
def test_a_crowded_brief_prints_on_one_page(everything, chromium, tmp_path):
    (tmp_path / "brief.html").write_text(brief_page(crowded(everything), "pt"), encoding="utf-8")
    chromium("brief.html", "--no-pdf-header-footer", f"--print-to-pdf={tmp_path / 'brief.pdf'}")
    text = subprocess.check_output(["pdftotext", tmp_path / "brief.pdf", "-"]).decode()
    assert text.count("\f") == 1
    assert "Outras mudanças, no relatório completo" in text and "Outros avisos" in " ".join(
        text.split()
    )
