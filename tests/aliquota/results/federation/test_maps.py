import io
from xml.etree.ElementTree import fromstring

import openpyxl
import pytest

from aliquota.reports import maps, report_page, workbook
from aliquota.reports.layout import CHANGE, Column, Map, Table
from aliquota.reports.words import Words
from pnad import STATES


def drawn(values, lang="en", **options):
    table = Table("", [Column(""), Column("", CHANGE)], [list(row) for row in values.items()])
    svg = fromstring(maps.draw(Map("<A map>", table, 1, **options), Words(lang)))
    return {path[0].text: path.get("fill") for path in svg.iter("path")}


def test_every_state_has_a_small_outline():
    assert sorted(maps.outlines()) == list(STATES)
    assert sum(len(own["path"]) for own in maps.outlines().values()) < 15_000


def test_gains_are_blue_losses_orange_and_nothing_grey():
    values = dict.fromkeys(STATES, 0.4) | {"SP": 9.0, "BA": -0.05, "AC": 1e-9, "RR": float("nan")}
    fills = drawn(values)
    assert (fills["SP: +9.00"], fills["BA: -0.05"]) == (maps.SCALE[-1], maps.SCALE[3])
    assert (fills["AC: 0.00"], fills["RR: "]) == (maps.UNMOVED, "#fff")
    poverty = drawn(values, "pt", rise_is_gain=False, within_error=["BA"])
    assert (poverty["SP: +9,00"], poverty["BA: -0,05"]) == (maps.SCALE[0], maps.UNMOVED)


@pytest.mark.parametrize(
    ("lang", "sentence", "sheet"),
    [("en", "Prices and wages are national", "States"), ("pt", "são nacionais", "Estados")],
)
def test_the_page_has_the_maps_and_the_workbook_their_table(with_ibs, lang, sentence, sheet):
    results = with_ibs[2]
    page = report_page(results, lang)
    assert sentence in page
    assert page.count("IBGE</text>") == 6
    book = openpyxl.load_workbook(io.BytesIO(workbook(results, lang)), read_only=True)
    assert set(STATES) <= {row[0] for row in book[sheet].values if row}
