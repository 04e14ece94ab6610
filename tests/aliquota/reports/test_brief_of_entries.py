"""The brief of reforms that nobody shipped says what each entry does, and which way."""

import re

import pytest

import aliquota
from aliquota.reports import brief_page
from aliquota.reports.brief.answer import answer
from aliquota.reports.view import Run
from ingest import InputError
from tests.aliquota.reports.test_translated_runs import foreign_words, seen

ICMS_UP = {"tax": [{"name": "icms", "scale": 1.1}]}
BOLSA = {"law": {"set": {"bolsa_familia.family_minimum": 700}}}


@pytest.fixture(scope="module")
def briefed(small_brazil):
    session = aliquota.Session(overrides=small_brazil | {"data.year": 2026, "data.persons": 5000})

    def brief(*tables, **keys):
        results = session.answer({k: v for table in (*tables, keys) for k, v in table.items()})
        assert foreign_words(seen(brief_page(results, "pt"))) == []
        return answer(Run(results)), results

    return brief


def billions(text):
    return [float(found) for found in re.findall(r"R\$.([\d.]+).(?:billion|bn)", text)]


def first_round(results, *names):
    pairs = (
        (results.value("first_round_revenue", n, column=c) for c in ("value", "base"))
        for n in names
    )
    return sum(after - before for after, before in pairs) / 1000


@pytest.mark.parametrize(
    ("financing", "goes_to", "who_pays"),
    [
        ("consumption_tax", "a tax cut", "Consumption tax: down by"),
        ("transfers", "higher benefits and pensions", "benefits and pensions rise by"),
    ],
)
def test_money_handed_back_is_no_new_charge(briefed, financing, goes_to, who_pays):
    found, _ = briefed(ICMS_UP, closure={"financing": financing})
    assert re.fullmatch(f"The reform raises .* a year, which goes to {goes_to}.", found.headline[0])
    assert [line.partition(":")[0] for line in found.changes] == ["ICMS"]
    assert who_pays in found.basis["Who pays"]


def test_financing_that_cuts_says_so(briefed):
    demand = [{"sectors": "Farming", "add": 50_000}]
    found, _ = briefed(government_demand=demand, closure={"financing": "transfers"})
    assert found.changes == ["Government purchases (Farming): R$ 50.0 billion more a year."]
    assert found.headline[0].endswith("a year, through a cut in benefits and pensions.")
    assert "benefits and pensions are cut by" in found.basis["Who pays"]


def test_a_cut_that_its_own_financing_undoes_is_refused(briefed):
    with pytest.raises(InputError, match="undoes"):
        briefed(government_demand=[{"add": -100_000}], closure={"financing": "spending"})


def test_a_tax_that_the_law_moves_too_is_still_listed(briefed):
    found, results = briefed(BOLSA, tax=[{"name": "irpf", "scale": 1.1}])
    base = results.value("first_round_revenue", "personal_income_tax", column="base")
    assert "rises by 10%" in found.changes[1]
    assert billions(found.changes[1]) == [pytest.approx(base / 10_000, abs=0.05)]


def test_entries_that_pull_apart_get_a_line_each(briefed):
    entries = [{"sectors": "Farming", "set": 0}, {"sectors": "Services", "scale": 1.35}]
    found, results = briefed(tax=[{"name": "icms"} | entry for entry in entries])
    cut, rise = sorted(found.changes)
    assert cut.startswith("ICMS (Farming): falls to zero")
    before, after = map(float, re.findall(r"([\d.]+)%", rise))
    assert after == pytest.approx(1.35 * before, abs=0.02)
    net = billions(rise)[0] - billions(cut)[0]
    assert net == pytest.approx(first_round(results, "icms", "icms_imports"), abs=0.1)


def test_entries_that_overlap_give_todays_rates_and_the_final_ones(briefed):
    entries = [{"sectors": "Works", "set": 0}, {"add": 0.01}]
    found, results = briefed(tax=[{"name": "icms"} | entry for entry in entries])
    works, elsewhere = sorted(found.changes)
    assert re.match(r"ICMS \(Works\): the effective rate goes from [\d.]+% to 1% ", works)
    before, after = map(float, re.findall(r"([\d.]+)%", elsewhere))
    assert elsewhere.startswith("ICMS (elsewhere)") and after == pytest.approx(before + 1)
    net = billions(elsewhere)[0] - billions(works)[0]
    assert net == pytest.approx(first_round(results, "icms", "icms_imports"), abs=0.1)


def test_a_neutral_tax_shows_its_exemption_and_the_rise_that_pays_for_it(briefed):
    entry = {"name": "icms", "sectors": "Works", "scale": 0}
    found, results = briefed(tax=[entry], closure={"neutral_tax": "icms"})
    rise = 100 * (results.value("tax_rates", "neutral_scale", "icms") - 1)
    assert found.changes[0].startswith("ICMS (Works): falls to zero")
    assert found.changes[1] == f"ICMS: to hold the budget, every rate rises by {round(rise, 1):g}%."


def test_what_the_government_pays_itself_is_no_reaction_of_the_economy(briefed):
    found, _ = briefed(tax=[{"name": "civil_service_contributions", "scale": 1.2}])
    assert found.tiles[0].meaning.endswith("; 0 before the economy reacts")
    assert "pay to themselves" in found.basis["Whose revenue"]


def test_a_reform_in_reverse_has_no_ceiling(briefed):
    found, _ = briefed(law={"set": {"irpf.rates.5": 0.35}}, shock={"scale": -1})
    assert found.headline[0].startswith("The reform costs")
    assert not any("ceiling" in caution for caution in found.cautions)


def test_a_saving_names_its_programmes(briefed):
    entries = [{"payers": "inss_pensions", "scale": 0.95}, {"payers": "bpc", "add": 10_000}]
    found, _ = briefed(transfer=entries)
    assert found.headline[0].startswith("The reform saves")
    assert found.changes[0].startswith("INSS pensions: \N{MINUS SIGN}5.0%")
    assert found.changes[1].startswith("BPC: +") and billions(found.changes[1]) == [10.0]


def test_a_negative_rate_is_a_subsidy(briefed):
    entry = {"name": "ajuda", "new": True, "base": "purchases", "buyers": "families", "set": -0.01}
    assert "(bought by families): a new subsidy of 1%" in briefed(tax=[entry])[0].changes[0]


def test_the_states_lose_what_icms_loses(briefed):
    found, results = briefed(tax=[{"name": "icms", "scale": 0.5}])
    states = results.value("revenue_by_level", "states")
    lost = results.value("revenue_by_level", "states", column="base") - states
    assert f"states \N{MINUS SIGN}R$\xa0{lost / 1000:.1f}\xa0bn" in found.basis["Whose revenue"]
    assert 0.5 < lost / -first_round(results, "icms", "icms_imports") / 1000 < 0.85  # they keep 75%


@pytest.mark.parametrize(
    ("reform", "caution"),
    [
        ({"law": {"set": {"irpf.rates.5": 0.35}}}, "declares less"),
        ({"tax": [{"name": "extra", "new": True, "base": "dividends", "set": 0.15}]}, "paying out"),
    ],
)
def test_a_yield_that_nobody_avoids_is_called_a_ceiling(briefed, reform, caution):
    found, _ = briefed(reform)
    assert found.headline[0].startswith("On an optimistic estimate")
    assert caution in found.cautions[0]


def test_pensions_follow_the_minimum_wage(briefed):
    found, results = briefed(law={"scale": {"minimum_wage.amount": 1.1}})
    assert found.changes[1].startswith("Pensions at the minimum wage follow it")
    assert billions(found.changes[1]) == [round(-first_round(results, "pension_floor"), 1)]


@pytest.mark.parametrize(("amount", "text"), [(1919, "R$ 1,9 bilhão"), (2000, "R$ 2,0 bilhões")])
def test_billions_agree_with_their_number(briefed, amount, text):
    assert Run(briefed()[1], "pt").money(amount) == text
