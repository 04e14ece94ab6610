"""What a [[tax]] reaches on Brazil's accounts: first-round sums, with no model to solve."""

from functools import cache

import numpy as np
import pytest
from pydantic import ValidationError

from aliquota.reform.rates import base_rates
from aliquota.reform.taxes import tax_change, tax_notes
from aliquota.scenario.instruments import Tax, Transfer
from cge.economy.economy import totals
from cge.economy.reading import read_economy
from cge.economy.selection import select
from ingest import InputError
from sam import aggregate
from tests.built_sams import built
from tests.economies import country


@cache
def brazil():
    return read_economy(built(2021, 68, "purchases"))


def raised(economy=None, by="tax", **entry):
    """R$ billion more at base-year flows, by tax or by payer."""
    economy = economy or brazil()
    change = tax_change(Tax(**entry), economy, base_rates(economy))
    before = np.array([economy.tax_rates.get(levy, 0.0) for levy in change.keys])
    rise = before * (change.multiplier - 1) + change.addition
    return totals(
        (getattr(levy, by), more * economy.tax_bases[levy.base][levy.item, levy.payer] / 1e3)
        for levy, more in zip(change.keys, rise, strict=True)
    )


def test_a_tenth_more_corporate_tax_is_a_tenth_of_irpj_and_csll():
    found = raised(name="corporate_income_tax", scale=1.1)
    assert found == pytest.approx({"corporate_income_tax": 32.25}, abs=0.01)


@pytest.mark.parametrize(
    "written", [{"base": "dividends"}, {"base": "income", "payers": "large_firms"}]
)
def test_a_tax_on_dividends_falls_on_what_residents_declare(written):
    entry = {"name": "dividend_tax", "new": True, "set": 0.1, **written}
    assert raised(by="payer", **entry) == pytest.approx({"dividends": 73.12}, abs=0.01)
    notes = tax_notes(Tax(**entry), brazil(), "here")
    assert [note.id for note in notes] == ["taxes.read_as_dividends"] * ("payers" in written)


def test_payers_choose_among_dividends_and_firms_leave_them_out():
    new = {"name": "levy", "new": True, "set": 0.1, "by": "payer"}
    assert list(raised(base="dividends", payers="abroad", **new)) == ["dividends_abroad"]
    assert list(raised(base="dividends", payers="all", **new)) == ["dividends", "dividends_abroad"]
    assert list(raised(base="income", payers="firms", **new)) == ["small_firms", "large_firms"]
    with pytest.raises(InputError, match='has the payer "F8"'):
        raised(base="dividends", payers="F8", **new)
    with pytest.raises(InputError, match='no account "dividends"'):
        raised(read_economy(country()), base="dividends", **new)


@pytest.mark.parametrize("labour", [{}, {"labour": ["L1", "L4", "L7"]}])
def test_the_old_name_moves_the_combined_payroll_rate(labour):
    economy = brazil()
    kinds = labour.get("labour", economy.sam.in_group("formal"))
    wages = sum(economy.income[kind] for kind in kinds) / 1e3
    added = raised(name="payroll_contributions", add=0.01, **labour)
    assert list(added) == ["payroll_contributions", "fgts", "civil_service_contributions"]
    assert sum(added.values()) == pytest.approx(0.01 * wages)
    paid = -sum(raised(name="payroll_contributions", set=0.0, **labour).values())
    reset = raised(name="payroll_contributions", set=0.2, **labour)
    assert paid + sum(reset.values()) == pytest.approx(0.2 * wages)


def test_a_family_type_can_still_be_spared_its_workers_contributions():
    flows = brazil().sam.flows
    formal = brazil().sam.in_group("formal")
    withheld = flows.loc["workers_contributions", formal]
    theirs = withheld @ (flows.loc["F5", formal] / (flows[formal].sum() - withheld)) / 1e3
    entry = {"name": "workers_contributions", "payers": ["F5"]}
    assert raised(by="payer", scale=0.5, **entry) == pytest.approx({"F5": -theirs / 2})
    assert raised(by="payer", set=0.0, **entry) == pytest.approx({"F5": -theirs})
    assert raised(by="payer", revenue=5000.0, **entry) == pytest.approx({"F5": 5 - theirs})
    assert "withheld from wages" in tax_notes(Tax(scale=0.5, **entry), brazil(), "here")[0]
    assert list(raised(by="payer", name="workers_contributions", scale=0.5)) == formal


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("government", ["government", "bolsa_familia", "bpc"]),
        ("=government", ["government"]),
        ("inss_pensions", ["social_security"]),
        ("Auxilio_Brasil", ["bolsa_familia"]),
        ("irpf", ["personal_income_tax"]),
        ("employer_contributions", ["payroll_contributions"]),
    ],
)
def test_a_name_that_is_also_a_group_means_the_group(word, meant):
    among = brazil().named("government", "social_security", "tax")
    assert select(brazil(), [word], among, "account") == meant


def test_a_sector_named_after_its_group_is_still_one_sector():
    merged = aggregate(built(2003), {"manufacturing": "Manufacturing", "06": "Food"})
    economy = read_economy(merged)
    assert select(economy, ["manufacturing"], economy.activities, "sector") == ["Manufacturing"]


@pytest.mark.parametrize(
    ("table", "key"),
    [(Tax, "sectors"), (Tax, "payers"), (Tax, "buyers"), (Tax, "labour"), (Transfer, "families")],
)
def test_an_empty_selection_is_refused(table, key):
    with pytest.raises(ValidationError, match="selects nothing"):
        table.model_validate({key: [], "scale": 2.0} | ({"name": "icms"} if table is Tax else {}))
