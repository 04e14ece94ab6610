"""The workbook, read back with another library."""

import io
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

import aliquota
from aliquota.reports import report_page, summary_text, workbook
from aliquota.reports.sheets import economy
from aliquota.reports.view import Run
from aliquota.reports.words import data_file


def rows(sheet, label):
    """The numbers in each row that starts with a label."""
    found = [row for row in sheet.iter_rows(values_only=True) if row[0] == label]
    return [[cell for cell in row if isinstance(cell, int | float)] for row in found]


def text_of(sheet):
    return " ".join(
        c for row in sheet.iter_rows(values_only=True) for c in row if isinstance(c, str)
    )


def both(results, *key, column="change_pct"):
    return [results.value(*key, simulation=s, column=column) for s in ("simu1", "simu2")]


@pytest.fixture(scope="module")
def book(linked, opened):
    return opened(linked)


def test_the_summary_comes_first_and_each_of_the_papers_tables_has_a_sheet(book):
    numbers = [name.split()[0] for name in book.sheetnames if re.match(r"[4A]\.\d", name)]
    assert book.sheetnames[0] == "Summary"
    assert numbers == [*(f"4.{k}" for k in range(1, 8)), "A.1", "A.2", "A.3"]


def test_our_figures_stand_beside_the_published_ones(book, linked):
    base = linked.value("macro", "gdp", column="base")
    ours = both(linked, "macro", "gdp")
    assert rows(book["4.1 Macro"], "GDP") == [pytest.approx([base, *ours, -0.71, -0.49])]
    assert rows(book["4.1 Macro"], "Private employees")[0][-2:] == [-2.77, -0.43]
    key = ("poverty", "fgt1", "extreme")
    ours = [linked.value(*key, column="base"), *both(linked, *key, column="value")]
    expected = [*ours, *both(linked, *key), 0.0798, 0.0807, 0.0848, 1.09, 6.21]
    assert rows(book["4.7 Poverty"], "Extreme poverty: gap (P1)")[0] == pytest.approx(expected)


def test_the_published_rows_add_up_to_the_papers_totals(book):
    assert rows(book["4.2 Revenue"], "Total")[0][-3:] == [74_025, 92_315, 92_336]
    total = [39_646_530, 4_343_134, 9.8731, 39_472_092, 4_517_572, 10.2696]
    assert rows(book["A.3 Jobs"], "Total")[1] == pytest.approx(total, rel=1e-5)
    assert "inputs here, not results" in text_of(book["4.2 Revenue"])


def test_the_published_changes_follow_from_the_published_levels():
    figures = data_file("paper.toml")["figures"]
    for row in [*figures["poverty"].values(), figures["inequality"]["gini"]]:
        changes = [100 * (value / row["base"] - 1) for value in row["value"]]
        assert changes == pytest.approx(row["change_pct"], abs=0.01 / row["base"])


def test_table_a3_gives_the_models_unemployment_rates(book, linked):
    rates = both(linked, "labour", "unemployment_rate", "L3", column="value")
    ours = rows(book["A.3 Jobs"], "L3 Formal, low skill")[0]
    assert [ours[5], ours[8]] == pytest.approx([100 * rate for rate in rates])


def test_parts_add_up_and_a_part_alone_is_its_own_scenario(book, small_brazil):
    for *parts, whole in rows(book["Decomposition"], "GDP"):
        assert sum(parts) == pytest.approx(whole)
    domestic = aliquota.run("pis-cofins-domestic", overrides=small_brazil)
    expected = domestic.value("macro", "gdp", column="change_pct")
    assert rows(book["Parts alone"], "GDP")[0][0] == pytest.approx(expected, abs=1e-6)


def test_every_sheet_is_labelled_synthetic_and_every_row_is_there(book, linked):
    for sheet in book:
        top = [row[0] or "" for row in sheet.iter_rows(max_row=3, values_only=True)]
        assert any(text.startswith("SYNTHETIC POPULATION") for text in top), sheet.title
    listed = [row for row in book["All rows"].iter_rows(values_only=True) if row[3] == "simu2"]
    assert len(listed) == (linked.table["simulation"] == "simu2").sum()


def test_charts_are_native_and_draw_cells_that_hold_numbers(any_run, opened):
    read = opened(any_run)
    with zipfile.ZipFile(io.BytesIO(workbook(any_run))) as archive:
        charts = [archive.read(n).decode() for n in archive.namelist() if "charts/chart" in n]
    assert len(charts) >= 5
    for name, cells in re.findall(r"<c:val><c:numRef><c:f>'?(.+?)'?!(.+?)<", "".join(charts)):
        drawn = read[name][cells.replace("$", "")]
        values = [row[0].value for row in drawn] if ":" in cells else [drawn.value]
        assert not any(isinstance(value, str) for value in values)
        assert any(value is not None for value in values)


def test_a_run_without_a_survey_shows_only_what_it_has(foreign, opened):
    read = opened(foreign)
    assert {"Macro", "All activities", "All products", "Welfare"} <= set(read.sheetnames)
    assert not {"Poverty", "Heckman", "Decomposition", "Dynamics"} & set(read.sheetnames)
    text = " ".join(map(text_of, read))
    assert not re.search(r"SIMU 2|SYNTHETIC|Paper|\bnan\b", text)


def test_rates_years_dynamics_and_intervals(everything, opened):
    read = opened(everything)
    rates = both(everything, "tax_rates", "standard_rate", "vat", column="value")
    shown = rows(read["Summary"], "Standard rate: VAT")[0]
    assert shown[:2] == pytest.approx([100 * rate for rate in rates])
    assert "26.5% to 28.0%" in text_of(read["Summary"])
    yearly = both(everything, "years", "gdp", "2027")
    assert rows(read["Years"], "2027")[0][:2] == pytest.approx(yearly)
    long_run = everything.value("dynamics_long_run", "gdp", column="change_pct")
    answers = rows(read["Dynamics"], "GDP")[0]
    assert [*answers[:2], answers[-1]] == pytest.approx(
        [*both(everything, "macro", "gdp"), long_run]
    )
    gdp = everything.intervals.query("table == 'macro' and indicator == 'gdp'").iloc[-1]
    bounds = [100 * (gdp[side] / gdp["base"] - 1) for side in ("low", "high")]
    assert rows(read["Macro"], "GDP")[0][-2:] == pytest.approx(bounds)


def test_failed_draws_are_listed(everything, opened):
    draws = everything.draws.assign(solved=[1, 0, 1, 1], error=["", "No wage clears L1", "", ""])
    assert "No wage clears L1" in text_of(opened(replace(everything, draws=draws))["Sensitivity"])


def test_a_loaded_run_gives_the_same_reports(any_run, opened, tmp_path):
    loaded = aliquota.load(any_run.save(tmp_path))
    assert summary_text(loaded) == summary_text(any_run)
    assert report_page(loaded) == (tmp_path / "report.html").read_text(encoding="utf-8")
    saved = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert [list(s.values) for s in opened(loaded)] == [list(s.values) for s in saved]


@pytest.mark.parametrize("text", ["=1+1", "=Macro!A1", "{=SUM(A1)}", "<r><t>a&b</r>", "mailto:a"])
def test_a_users_text_stays_text(run_text, text):
    entries = "".join(
        f'[[productivity]]\npart = "{part}"\nscale = 1.01\nsource = "{text}"\n'
        for part in (text, "Other")
    )
    content = workbook(run_text(f'title = "{text}"\n{entries}'))
    read = openpyxl.load_workbook(io.BytesIO(content))
    assert read["Summary"]["A1"].value.strip() == text
    cells = [cell for sheet in read for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in filter(lambda name: name.endswith(".xml"), archive.namelist()):
            ElementTree.fromstring(archive.read(name))
            assert b"<c:tx><c:strRef>" not in archive.read(name)


def test_a_new_macro_row_is_charted_and_the_deficit_is_not(foreign):
    table = foreign.table
    new = table[(table["table"] == "macro") & (table["indicator"] == "gdp")].assign(indicator="new")
    run = Run(replace(foreign, table=pd.concat([table, new], ignore_index=True)))
    chart = next(economy.sheets(run)).blocks[1]
    drawn = [row[0] for row in chart.table.rows[: chart.most]]
    assert "new" in drawn and "Public deficit" not in drawn
