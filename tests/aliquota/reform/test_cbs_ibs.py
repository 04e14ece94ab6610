"""The shipped CBS/IBS scenario: the law's rules, its two readings, and its reliefs' prices."""

from dataclasses import replace

import numpy as np
import pytest

from aliquota.paths.years import check_years
from aliquota.paths.years.schedule import in_force
from aliquota.reform.rates import Rates
from aliquota.reform.vat import products
from aliquota.reform.vat.pricing import AMENDMENTS, Pricing, bridge
from aliquota.reform.vat.reform import VatReform
from aliquota.reports.sentences import findings
from aliquota.reports.sheets.vat import own_reading
from aliquota.reports.view import Run
from aliquota.results.federation.levels import Rules
from aliquota.running import gather, prepare, solve_study
from aliquota.scenario.loading import load_scenario, parse_overrides
from cge.measures.effective_rates import effective_rates
from cge.reform.vat import VatDesign, vat_rates
from ingest import InputError
from tools import cbs_ibs_data

SMALL = {"data.persons": 20_000, "link.enabled": False}
OLD = ["pis_cofins_cumulative", "pis_cofins_value_added", "pis_cofins_imports"]
OLD += ["ipi", "icms", "iss"]
NEW = ["cbs", "ibs", "cbs_fixed", "ibs_fixed", "selective_tax"]
PLAIN = {"tax": [], "vat.treatment": [], "vat.sellers": [], "vat.no_credit": []}
PLAIN |= {"vat.official": None, "vat.compliance": 1.0}
MEAT = {"vat.treatment.14": {"products": "carne", "fraction": 1}}


@pytest.fixture(scope="module")
def prepared():
    return prepare("cbs-ibs", overrides=SMALL)


@pytest.fixture(scope="module")
def study(prepared):
    return prepared[0]


@pytest.fixture(scope="module")
def results(prepared):
    study, data = prepared
    return gather(study, data, solve_study(study))


@pytest.fixture(scope="module")
def named(study):
    """The name of each sector, by code."""
    return {account.code: name for name, account in study.economy.accounts.items()}


def reformed(study, overrides, scenario="cbs-ibs"):
    """Another design on the same economy, with no model."""
    loaded = load_scenario(scenario, SMALL | overrides)
    return VatReform(loaded, study.economy, study.population.shoppers)


def rate(reform, taxes, sector, buyer):
    cell = reform.purchases.sectors.index(sector), reform.purchases.buyers.index(buyer)
    return sum(reform.levied.rates[tax][cell] for tax in taxes)


def test_the_items_of_a_product_add_up_to_it():
    assert products.items().groupby("product")["share"].sum().to_numpy() == pytest.approx(1)
    assert products.items()["product"].nunique() == 128


def test_the_shipped_figures_are_the_scripts(shared):
    folder, taxes = shared / "data" / "taxes", load_scenario("cbs-ibs").settings.vat.taxes
    assert {t.name: t.target for t in taxes} == pytest.approx(
        cbs_ibs_data.targets(folder), abs=5e-5
    )
    np.testing.assert_allclose(products.seller_shares(), cbs_ibs_data.sellers(folder))


def test_a_uniform_vat_with_full_credit_leaves_no_tax_in_any_input(study):
    reform = reformed(study, PLAIN)
    rates, purchases = sum(reform.levied.rates.values()), reform.purchases
    assert not rates[:, ~purchases.is_family].any()
    assert rates[:, purchases.is_family] == pytest.approx(0.265)


@pytest.mark.parametrize("regime", ["simples", "informal"])
def test_with_every_seller_outside_the_regular_regime_none_is_credited(study, regime):
    sellers = {"regime": regime, "shares": {"all": 1}, "rate": 0.04 * (regime == "simples")}
    reform = reformed(study, PLAIN | {"vat.sellers": [sellers]})
    purchases, rates = reform.purchases, sum(reform.levied.rates.values())
    invoiced = 0.265 * (1 - purchases.home_share) + sellers["rate"] * purchases.home_share
    firms = np.isin(purchases.buyers, [*study.economy.activities, "saving"])
    np.testing.assert_allclose(rates[:, firms] - invoiced[:, None], 0, atol=1e-12)


def test_treatments_by_sector_give_the_rates_of_the_cge_packages_own_vat(study, named):
    half, exempt = {"shares": {"1400": 0.5}, "fraction": 0.4}, {"sectors": "8692", "exempt": True}
    reform = reformed(study, PLAIN | {"vat.treatment": [half, exempt], "vat.input_credit": 0.9})
    invoiced = {named["1400"]: 0.7, named["8692"]: 0.0}
    design = VatDesign("cbs", 0.265, invoiced, {named["8692"]: 1.0}, 0.9, government_pays=False)
    expected = reform.purchases.tables(Rates().updated(vat_rates(study.economy, design).items()))[
        "cbs"
    ]
    found = sum(reform.levied.rates.values()) * reform.purchases.exists
    np.testing.assert_allclose(found, expected, atol=1e-12)


def test_the_new_taxes_replace_the_old_at_the_official_rate(results):
    before, after = (results.view("revenue", c)["simu1"] for c in ("base", "value"))
    assert after[OLD].abs().sum() == 0 == before[NEW].sum()
    assert (after[NEW] > 0).all()
    assert after.sum() == pytest.approx(before.sum(), rel=1e-10)
    assert results.value("tax_rates", "standard_rate", "cbs_ibs") == pytest.approx(0.265)


def test_the_residual_moves_no_relative_price(study):
    tables = study.reform.vat.purchases.tables(study.reform.rates)
    residual = tables.pop("cbs_residual") + tables.pop("ibs_residual")
    rises = (residual / (1 + sum(tables.values())))[residual != 0]
    assert len(rises) > 400
    assert rises == pytest.approx(rises[0])


def test_fuel_keeps_its_whole_burden(study, named):
    """Against the model's own tracing of taxes, which leaves out capital goods."""
    inputs = study.inputs()
    inputs[study.model.at("tax_scale", ["cbs_residual", "ibs_residual"])] = 0
    after = study.solve("simu1", inputs, neutral=False).equilibrium
    rates = [
        effective_rates(at)["effective_rate"][named["1991"]] for at in (study.benchmark, after)
    ]
    assert rates[1] == pytest.approx(rates[0], rel=0.05)


def test_buyers_with_no_credit_bear_the_tax(study, named):
    reform, cars = study.reform.vat, named["2991"]
    on_fuel = [rate(reform, NEW[2:4], named["1991"], named[code]) for code in ("4900", "0191")]
    assert on_fuel[0] > 20 * on_fuel[1]  # urban buses are exempt, and farms are not
    assert (
        rate(reform, NEW[:2], named["5500"], cars)
        > 0.1
        > rate(reform, NEW[:2], named["2491"], cars)
    )
    assert rate(reform, ["selective_tax"], named["1100"], named["5600"]) > 0.3
    assert rate(reform, ["selective_tax"], named["1100"], named["1100"]) == 0


def test_public_purchases_keep_their_burden(study, named):
    purchases = study.reform.vat.purchases
    value = purchases.value * np.isin(
        purchases.buyers, [named[c] for c in ("8400", "8591", "8691")]
    )
    before = sum((purchases.old_taxes[tax] * value).sum() for tax in OLD)
    after = sum((study.reform.vat.levied.rates[tax] * value).sum() for tax in NEW[:4])
    assert after == pytest.approx(before)


def test_the_calendar_follows_the_law(study, results, named):
    path = results.table.query("table == 'years'").set_index(["indicator", "group"])["value"]
    icms = path["revenue_icms"]
    assert list(icms / icms["2028"])[1:] == pytest.approx([1, 1, 0.9, 0.8, 0.7, 0.6, 0], abs=0.02)
    assert path["standard_rate", "2026"] == 0
    assert path["standard_rate", "2027"] == pytest.approx(0.265 * 0.335, abs=1e-4)

    def level(year, name, taxes, family="F7"):
        inputs = study.inputs(in_force(study, study.settings.years, year))
        keys = [(tax, "purchases", named["6480"], family) for tax in taxes]
        return inputs[study.model.at(name, keys)].sum()

    finance = [level(year, "tax_rate", NEW[2:4]) for year in (2027, 2029, 2032, 2033)]
    assert 12.5 * np.array(finance) / finance[-1] == pytest.approx(
        [10.85, 11, 11.5, 12.5], abs=0.02
    )
    assert finance[-1] == pytest.approx(0.125 * 0.7, rel=0.03)  # 70% of the sector is credit
    assert (
        level(2028, "refund_share", ["ibs"], "F1") == 0 < level(2028, "refund_share", ["cbs"], "F1")
    )
    assert level(2029, "refund_share", ["ibs"], "F1") > 0


def test_the_bridge_runs_from_the_accounts_to_the_official_rate(study, results):
    economy, steps = study.economy, list(bridge(study.reform.vat))
    families = economy.named("family")
    spending = sum(v for (_, buyer), v in economy.purchases.items() if buyer in families)
    assert steps[0][1:] == pytest.approx((spending, sum(economy.income[tax] for tax in OLD)))
    assert steps[-1].to_raise / steps[-1].base == pytest.approx(0.265)
    assert steps[-2][1:] == pytest.approx(steps[-3][1:])  # no line is a plug but the residual
    assert "Other entries of the scenario" not in set(results.table["group"])


def test_the_static_rule_meets_its_target_in_the_models_first_round(study, results):
    first = results.view("first_round_revenue", "value")["simu1"]
    reform = study.reform.vat
    assert first[NEW].sum() + first["cashback"] == pytest.approx(
        reform.own.revenue(0.265), rel=0.005
    )
    assert reform.own.revenue(results.value("vat_rate", "legal_rule")) == pytest.approx(
        reform.target
    )


def test_both_readings_are_solved_at_both_horizons(results):
    rates = results.view("vat_readings", "value")["simu1"]
    for horizon in "short_run", "long_run":
        assert (
            rates["residual", f"accounts_{horizon}"] == 0 < rates["residual", f"official_{horizon}"]
        )
        assert rates["standard_rate", f"accounts_{horizon}"] > 0.265
    settled = results.value("years_long_run", "gdp")
    assert rates["gdp", "official_long_run"] == pytest.approx(settled, rel=1e-6)


def test_the_legal_rule_keeps_the_replaced_taxes_share_of_gdp(study):
    study = study.variant(load_scenario("cbs-ibs-legal-rule", SMALL))
    before = dict(zip(study.rows, study.base, strict=True))
    after = dict(zip(study.rows, study.measure(study.solve("simu1", study.inputs())), strict=True))
    old = sum(before["revenue", tax, ""] for tax in OLD) / before["macro", "gdp", ""]
    new = sum(after["revenue", tax, ""] for tax in [*NEW, "cashback"]) / after["macro", "gdp", ""]
    assert new == pytest.approx(old, rel=1e-10)
    assert after["revenue", "cbs_residual", ""] == 0


def test_moving_meat_is_priced_with_the_residual_held(study):
    reform = reformed(study, MEAT)
    price = dict(Pricing(reform).reliefs())[AMENDMENTS]
    assert reform.hidden == pytest.approx(study.reform.vat.hidden)
    assert reform.rate == pytest.approx(0.265 + price.points / 100)
    assert price.points / 100 * reform.design.revenue(1, reform.hidden) == pytest.approx(
        price.cost, rel=0.3
    )
    assert price.gains[0] < 2 * price.gains[-1] < 0
    assert price.net_gains[0] < 0 < price.net_gains[-1]
    assert price.gains @ reform.shoppers.decile_incomes == pytest.approx(price.cost, rel=0.1)


def test_no_relief_is_a_free_lunch(study):
    """Families with undeclared income have no decile, and hold the little that is missing."""
    incomes = study.population.shoppers.decile_incomes
    for name, price in Pricing(study.reform.vat).reliefs():
        assert price.gains @ incomes == pytest.approx(price.cost, rel=0.02), name
        assert abs(price.net_gains @ incomes) < 0.02 * abs(price.cost), name


def test_sharing_a_vat_covers_its_fixed_rates_and_residual(study, monkeypatch):
    loaded = load_scenario("cbs-ibs", {"sharing.ibs.states": 1, "sharing.ibs_fixed.states": 0.5})
    monkeypatch.setattr(study, "settings", loaded.settings)
    rules = Rules(study, {})
    assert [rules.chosen(tax)[1] for tax in ("ibs", "ibs_residual", "ibs_fixed")] == [1, 1, 0.5]
    assert rules.chosen("cbs_residual") is None


def edited(results, table, indicator, **values):
    rows = results.table.copy()
    chosen = (rows["table"] == table) & (rows["indicator"] == indicator)
    rows.loc[chosen, list(values)] = list(values.values())
    return " ".join(findings(Run(replace(results, table=rows))))


def test_a_rate_of_ones_own_is_not_called_official(study, results):
    assert reformed(study, {"vat.rate": 0.2}).published == 0.265
    text = edited(results, "vat_rate", "official", value=0.2)
    assert "puts 20.00% in place of the official 26.50%" in text
    assert "The official rate, 20" not in text


def test_a_direction_holds_only_if_the_runs_own_results_agree(results):
    assert "the model: investment" not in " ".join(findings(Run(results)))
    assert "the model: investment" in edited(results, "macro", "investment", change_pct=-1.0)


def test_a_larger_cashback_costs_what_the_food_basket_did(study):
    reform = reformed(study, {}, "cashback-for-food-basket")
    price = dict(Pricing(reform).reliefs())[AMENDMENTS]
    assert 0.2 < reform.vat.cashback.share < 1
    assert (price.cost, reform.rate) == pytest.approx((0, 0.265), abs=1e-6)
    assert price.gains[0] > 0 > price.gains[-1]


def test_a_fully_refunded_tax_leaves_a_qualifying_family_where_it_was(small_brazil, tmp_path):
    """On survey income, and on full income for those who save none of it."""
    (file := tmp_path / "refunded.toml").write_text(
        "[vat]\nrate = 0.01\ngovernment_pays = false\n[vat.cashback]\nshare = 1\n"
    )
    own = prepare(file, overrides=small_brazil | {"link.enabled": False})[0]
    people, ledger = own.population, own.population.ledger
    at = own.solve("simu1", own.inputs()).equilibrium
    refund, qualifies = people.cashback(at), people.shoppers.qualifying(0.5) > 0
    assert not refund[~qualifies].any()
    spends_all = qualifies & (ledger.spending > 1.2 * ledger.income)
    assert spends_all.sum() > 100
    assert np.median(refund[spends_all] / ledger.income[spends_all]) == pytest.approx(
        0.01, rel=0.15
    )
    seen = (refund - people._unseen(at))[spends_all]
    declared = (people.families.income * people.families.size)[spends_all]
    assert (seen <= 0.0105 * declared + 1e-9).all()
    assert np.median(seen[declared > 0] / declared[declared > 0]) == pytest.approx(0.01, rel=0.15)


def test_with_no_neutral_tax_no_sentence_gives_it_a_residual(prepared, results, monkeypatch):
    monkeypatch.setattr("aliquota.results.vat.readings", lambda *solved: ())  # for speed
    assert "comes with a residual of" in " ".join(findings(Run(results)))
    loaded = load_scenario("cbs-ibs", SMALL | {"closure.neutral_tax": "", "years": None})
    study = prepared[0].variant(loaded)
    fixed = gather(study, prepared[1], solve_study(study))
    text = " ".join([*findings(Run(fixed)), *fixed.notes])
    assert "The standard rate is set at 26.50%" in text
    assert "Real public revenue falls" in text
    assert own_reading(Run(results)) == "official" and own_reading(Run(fixed)) is None
    assert not any(
        words in text for words in ("comes with a residual", "far above", "no tax in the law")
    )


@pytest.mark.parametrize(
    ("line", "direction"),
    [
        ("vat.cashback.take_up=0", -1),
        ("vat.treatment.food_basket.fraction=1", -1),
        ("vat.compliance=0.9", -1),
        ("vat.input_credit=0.9", -1),
        ('tax.12={name="cbs_ibs", buyers="families", scale=0.95}', 1),
        ('tax.12={name="cbs_ibs", sectors="hospitality", buyers="producers", set=0.2}', -1),
        ("tax.11.set=0", 1),
        ("tax.finance.set=0.2", -1),
        (
            'vat.treatment.12={sectors="public", exempt=true}'
            " tax.11.set=0 vat.government_pays=true",
            -1,
        ),
    ],
)
def test_settings_by_number_and_by_name_move_the_rate(study, line, direction):
    lines = line.replace(" tax.", "\ntax.").replace(" vat.", "\nvat.").splitlines()
    reform, law = reformed(study, parse_overrides(lines), "cbs-ibs-legal-rule"), study.reform.vat
    assert direction * (reform.own.rate(reform.target) - law.own.rate(law.target)) > 1e-4


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"vat.treatment.14": {"products": "meet", "fraction": 1}}, '"meet".*Did you mean "meat"'),
        ({"vat.treatment.14": {"sectors": "1091", "fraction": 0}}, "Lower the shares"),
        ({"vat.treatment.1.share": 1.2}, "share"),
        ({"vat.treatment.1.fraction": 40}, "For 40% of it, write 0.4"),
        ({"vat.sellers.simples.shares": {"5600": 0.9}}, "brings the sellers of .* to 122"),
        ({"vat.taxes.cbs.share": 0.5}, "add up to 116.5%"),
        ({"vat.treatment.food_baskt.fraction": 1}, 'Did you mean "food_basket"'),
        ({"tax.selective_tax.set": 1}, "names the entries 3, 4, 5"),
        ({"tax.12": {"name": "icms", "products": "meat", "set": 0}}, '"icms" does not take'),
        ({"vat.cashback.share": "same_cost", "vat.treatment.1.fraction": 1}, "takes a refund of"),
    ],
)
def test_bad_input_is_refused_with_its_cause(study, overrides, message):
    with pytest.raises(InputError, match=message):
        reformed(study, overrides)


def test_a_calendar_with_a_hole_is_refused(study):
    years = load_scenario("cbs-ibs", {"years.phase_by_part.IBS": {"2031": 1}}).settings.years
    with pytest.raises(InputError, match='hole in 2029: "ICMS and ISS end" is in force'):
        check_years(study, years)


def test_one_calendar_can_stand_for_both_taxes(study):
    both = {"years.phase_by_part.CBS and IBS": [0, 1], "years.phase_by_part.Cashback": [0, 0, 1]}
    years = load_scenario("cbs-ibs", both).settings.years
    check_years(study, years)
    extents = in_force(study, years, 2027)
    assert (extents["CBS"], extents["IBS"], extents["Cashback: CBS"]) == (1, 1, 0)


def test_a_sam_without_ibges_products_is_refused(study):
    sam = replace(
        study.economy.sam,
        accounts={k: replace(a, code="") for k, a in study.economy.sam.accounts.items()},
    )
    with pytest.raises(InputError, match="need a SAM with IBGE's 68 sectors"):
        VatReform(study.scenario, replace(study.economy, sam=sam), None)
