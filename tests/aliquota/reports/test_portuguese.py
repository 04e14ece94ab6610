"""Reports in Brazilian Portuguese."""

import ast
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import aliquota
from aliquota import reports
from aliquota.reports import labels, setting_names
from aliquota.reports.brief import names
from aliquota.reports.sheets import law
from aliquota.reports.view import Run
from aliquota.reports.words import Words
from notes import Note
from notes.catalogues import every_entry

FOLDER = Path(reports.__file__).parent


def phrases():
    """Every phrase that the code, the templates and the labels can say."""
    for path in FOLDER.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "say":
                first = node.args[0]
                options = [first.body, first.orelse] if isinstance(first, ast.IfExp) else [first]
                yield from (item.value for item in options if isinstance(item, ast.Constant))
    for path in FOLDER.glob("data/*.html"):
        said = re.findall(r"""say\((["'])(.+?)\1[,)]""", path.read_text(encoding="utf-8"))
        yield from (phrase for _, phrase in said)
    for name, table in [*vars(labels).items(), *vars(names).items(), *vars(setting_names).items()]:
        yield from table.values() if name.isupper() else ()
    yield from law.NAMES.values()


def test_every_phrase_has_a_translation_and_every_translation_a_use():
    assert set(phrases()) == set(every_entry("pt")) - set(every_entry("en"))


def test_translations_keep_their_gaps():
    for english, portuguese in every_entry("pt").items():
        assert english.count("{}") == portuguese.count("{}"), english


@given(st.floats(-1e9, 1e9), st.integers(0, 6))
def test_brazilian_numbers_read_back(value, digits):
    text = Words("pt").number(value, digits, signed=True)
    assert re.fullmatch(r"[+-]?\d{1,3}(\.\d{3})*(,\d+)?", text)
    assert float(text.replace(".", "").replace(",", ".")) == round(value, digits)


def test_notes_are_translated_with_their_numbers_and_unknown_ones_kept():
    say = Words("pt", {"Mine": "Meu"})
    note = "The population is synthetic: 384,834 persons drawn with seed 2003, not a real survey."
    assert say.text(note).startswith("A população é sintética: 384.834 pessoas")
    assert say.text("Law 10.833/2003 sets {0} at 7.6%.") == "Law 10.833/2003 sets {0} at 7.6%."
    assert say.text("Revenue-neutral change in Mine") == "Ajuste de Meu que mantém a receita"
    assert Words("en", {"Mine": "Meu"}).text("Mine") == "Mine"


def test_an_earlier_releases_sentences_are_translated_with_their_lists():
    stored = (
        "The 2021 SAM borrows from other years: family budget shares (POF 2017-18); "
        "direct taxes, workers' contributions, as shares of GDP (2019)."
    )
    assert Words("pt").text(stored) == (
        "A MCS de 2021 usa dados de outros anos: a composição dos orçamentos familiares "
        "(POF 2017-18), tributos diretos, contribuições dos trabalhadores, como proporção do PIB "
        "(2019)."
    )
    old = aliquota.load(Path(__file__).parents[1] / "stored" / "run_v1")
    assert [note for note in old.notes if Words("pt").text(note) == note] == []


def test_the_notes_sheet_sets_details_apart(linked, opened):
    cells = [cell for row in opened(linked)["Notes"].values for cell in row if cell]
    before, after = " ".join(map(str, cells)).split("How it was made")
    assert "The population is synthetic" in before
    assert "takes from other years" in after and "takes from other years" not in before


def test_the_notes_on_synthetic_data_are_translated(linked):
    notes = [Run(linked, "pt").say.text(note) for note in linked.notes if "synthetic" in note]
    assert notes
    assert all("sintética" in note for note in notes)


def test_the_page_and_the_workbook(linked, opened):
    page, book = reports.report_page(linked, "pt"), opened(linked, "pt")
    gdp = f"{-linked.value('macro', 'gdp', column='change_pct'):.2f}".replace(".", ",")
    assert '<html lang="pt-BR">' in page
    assert "<h1>A reforma do PIS-COFINS de 2003-04</h1>" in page
    for text in (f"O PIB real cai {gdp}%", "1.717.950", "Regime doméstico", ">Pobre rural<"):
        assert text in page
    assert book.sheetnames[:4] == ["Resumo", "4.1 Macro", "4.2 Receita", "4.3 Emprego"]
    assert all("POPULAÇÃO SINTÉTICA" in f"{s['A2'].value} {s['A3'].value}" for s in book)


def test_ibges_sectors_keep_their_own_names(linked):
    english, portuguese = Run(linked), Run(linked, "pt")
    english.record = portuguese.record = {"labels": {"Têxteis": "Textiles", "atex": "Cloth"}}
    assert [run.account("Têxteis") for run in (english, portuguese)] == ["Textiles", "Têxteis"]
    assert portuguese.account("atex") == "Cloth"


def test_another_language_is_refused(foreign):
    with pytest.raises(aliquota.InputError, match='Choose "en" or "pt"'):
        reports.report_page(foreign, "es")


def test_a_label_is_quoted_once_whether_or_not_its_gap_has_quotes():
    say = Words("pt", named=lambda name: "“Produtos do fumo”" * (name == "tobacco"))
    assert say.text(Note("sam.re_exports", sector="tobacco", amount=1)).startswith(
        "“Produtos do fumo” exp"
    )
    assert '"other"' in say.text(Note("sam.re_exports", sector="other", amount=1))
    assert "“Produtos do fumo”" in say.text(Note("sam.stand_ins", accounts=["tobacco"]))
