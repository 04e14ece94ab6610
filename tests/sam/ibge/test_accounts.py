"""Accounts hold what their names say, and the projected years meet the official totals."""

import numpy as np
import pandas as pd
import pytest

import pnad
from ingest import InputError
from sam import LATEST_YEAR, build_sam, official_figures, read_sam, supply_use, write_sam
from sam.ibge.keys import person_keys
from sam.ibge.official import gross_debt
from sam.national_totals import components, gdp
from tests.built_sams import assert_usable, built, few_persons
from tests.economies import hosoe

TAXES = ("personal_income_tax", "workers_contributions", "other_direct_taxes")
# R$ billion, typed from IBGE's, Receita's and the states' releases and not from our data files.
OFFICIAL = {
    2022: {"gdp": 10_080, "icms": 691, "ipi": 64.9, "corporate_income_tax": 315.2 + 164.9},
    2023: {"gdp": 10_943, "icms": 700, "ipi": 61.7, "corporate_income_tax": 300.3 + 156.8},
    2024: {"gdp": 11_779, "icms": 808, "ipi": 80.5, "corporate_income_tax": 320.3 + 170.7},
    2025: {"gdp": 12_739, "icms": 863, "ipi": 86.7, "corporate_income_tax": 337.2 + 184.7},
}
PROJECTED = {2022: (51, "producers"), 2023: (68, "producers"), 2024: (51, "purchases")}
PROJECTED |= {2025: (68, "purchases"), 2026: (51, "producers")}


def projected(year):
    return built(year, *PROJECTED[year])


def received(sam, word):
    return sam.flows.loc[sam.in_group(word) or [word]].to_numpy().sum() / 1e3


def test_each_account_of_2021_has_its_official_total():
    sam = built(2021, 68, "purchases")
    paid = sam.flows.loc[sam.named("family")].sum() / 1e3
    taxes = {"corporate_income_tax": 322.5, "interest_withholding": 55.6, "fgts": 137.2}
    taxes |= {"remittance_withholding": 44.4, "irpf": 262.0, "workers_contributions": 182.0}
    assert {name: received(sam, name) for name in taxes} == pytest.approx(taxes, abs=0.05)
    incomes = {"dividends": 555.7 + 175.5, "bolsa_familia": 25.8, "bpc": 67.7}
    incomes |= {"social_security": 709.6, "unemployment_insurance": 35.7, "abono_salarial": 10.2}
    assert paid[list(incomes)].to_dict() == pytest.approx(incomes, abs=0.06)
    assert received(sam, "payroll_contributions") == pytest.approx(611.9 + 100.6, abs=0.1)


def test_fgts_comes_out_at_the_legal_rate():
    """Receita's deposits over IBGE's wages, as the survey splits them. The law says 8%."""
    flows = built(2021, 68, "purchases").flows
    wages = flows.loc[["L3", "L4", "L5"]].to_numpy().sum()
    assert flows.loc["fgts"].sum() / wages == pytest.approx(0.08, abs=0.012)


def test_only_formal_workers_contribute_and_homes_pay_families_alone():
    sam = built(2021, 68, "purchases")
    row, column = sam.flows.loc["workers_contributions"], sam.flows["capital_homes"]
    assert list(row.index[row != 0]) == sam.in_group("formal")
    assert list(column.index[column != 0]) == sam.named("family")
    assert sam.flows.loc["capital_homes", sam.in_group("real_estate")].sum() == column.sum()
    assert not sam.flows.loc["saving", sam.in_group("pass_through")].any()


@pytest.mark.parametrize("taxes", ["producers", "purchases"])
def test_mining_pays_the_pis_cofins_that_receita_collects_from_it(taxes):
    sam = built(2021, 68, taxes)
    regimes, mining = sam.in_group("pis_cofins"), sam.in_group("mining")
    if taxes == "producers":
        paid = sam.flows.loc[regimes, mining].to_numpy().sum()
        on_imports = sam.flows.loc["pis_cofins_imports"] / sam.flows.loc["world"]
        assert on_imports[sam.named("sector")].max() <= 0.0925 + 1e-9
    else:
        paid = sum(sam.purchase_taxes[tax].loc[mining].to_numpy().sum() for tax in regimes)
    assert paid == pytest.approx(4_200, rel=0.1)


@pytest.mark.parametrize("year", OFFICIAL)
def test_a_projected_year_balances_and_meets_the_official_totals(year):
    sam = projected(year)
    assert_usable(sam)
    ours = {name: received(sam, name) for name in OFFICIAL[year] if name != "gdp"}
    assert ours | {"gdp": gdp(components(sam)) / 1e3} == pytest.approx(OFFICIAL[year], rel=0.002)
    for figure in official_figures(sam):
        # How much of the public sectors' contributions goes to INSS depends on the survey.
        if figure.fitted and figure.item != "inss_contributions":
            assert figure.ours == pytest.approx(figure.published, rel=1e-4), figure.item
    assert (sam.flows.loc["saving", [*sam.named("family"), "large_firms"]] >= 0).all()


def test_official_figures_are_summed_from_the_cells():
    sam = build_sam(2022, few_persons())
    sam.flows.loc["corporate_income_tax", "large_firms"] *= 2
    figure = next(row for row in official_figures(sam) if row.item == "corporate_income_tax")
    assert figure.ours == pytest.approx(2 * figure.published)


def test_the_oddities_of_2021_are_gone():
    before, after = supply_use(2021, 68), supply_use(2023, 68)

    def both(part):
        return [part(tables) / tables.gdp for tables in (before, after)]

    then, now = both(lambda tables: tables.value_added["compensation"].sum())
    assert then + 0.01 < now < 0.435  # the share of 2019
    then, now = both(lambda tables: tables.uses.loc["07911", "exports"])
    assert now < 0.6 * then
    then, now = both(lambda tables: tables.taxes.loc["35001", "icms"])
    assert now < 0.7 * then


def test_the_latest_year_says_that_it_is_carried_on(tmp_path):
    write_sam(projected(LATEST_YEAR), tmp_path / "sam.csv")
    sam = read_sam(tmp_path / "sam.csv")
    assert sam.projected_from == 2021
    assert "first quarter" in sam.notes[0]
    assert gdp(components(sam)) == pytest.approx(12_738_566 * 3_250_979 / 3_024_723)
    assert built(2003).projected_from is None
    with pytest.raises(InputError, match=f"projected as far as {LATEST_YEAR}"):
        supply_use(LATEST_YEAR + 1)


def test_gross_debt_is_known_for_brazil_alone():
    assert gross_debt(projected(2025))[0] == pytest.approx(0.786, abs=0.001)
    assert gross_debt(hosoe()) is None


def test_family_cells_are_the_sums_of_the_person_keys():
    people = pnad.with_spending(pnad.synthetic_population(2003, size=8000))
    persons = pnad.with_top_incomes(people).persons
    sam = build_sam(2003, persons)
    families = sam.named("family")
    keys = pd.DataFrame(person_keys(persons, sam.accounts)).mul(persons["weight"].array, axis=0)
    sums = keys.groupby(persons["family_type"].array, observed=True).sum().loc[families]
    for name in sums.columns.intersection(list(sam.accounts)).drop("workers_contributions"):
        cells = sam.flows.loc[name, families] if name in TAXES else sam.flows.loc[families, name]
        np.testing.assert_allclose(cells / cells.sum(), sums[name] / sums[name].sum(), atol=1e-12)
    spent = sam.flows.loc[sam.named("sector"), families].sum() / sums["spending"]
    saves = sam.flows.loc["saving", families] > 1e-6
    assert spent[saves].to_numpy() == pytest.approx(spent.max(), rel=1e-6)
