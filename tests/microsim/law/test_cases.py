"""Single cases against Receita's examples, the published tables and sums worked on paper."""

import csv
import tomllib
from dataclasses import asdict
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest import InputError
from microsim.law import law_of, payslip
from microsim.law.checking import pair_faults, value_faults
from microsim.law.described_family import budget, described
from microsim.law.parameters import catalogue
from microsim.law.rules.work_benefits import instalment

HERE, CENTAVO = Path(__file__).parent, Decimal("0.01")
CASES = tomllib.loads((HERE / "cases.toml").read_text(encoding="utf-8"))
TABLES = tomllib.loads((HERE / "tables.toml").read_text(encoding="utf-8"), parse_float=Decimal)
MONTHS = [f"{year}-{month:02}" for year in range(2018, 2027) for month in range(1, 13)]


def table(name, month):
    return TABLES[name][max(since for since in TABLES[name] if since <= month)]


def rounded(amount):
    return Decimal(amount).quantize(CENTAVO, ROUND_HALF_UP)


def by_the_book(month, wage, dependants=0, inss=None):
    """INSS and income tax in exact decimals, as a payroll clerk works them out."""
    ends, _ = table("inss", month)
    pay = min(wage, ends[-1])
    if inss is None and month < "2020-03":
        inss = pay * next(r for end, r in zip(ends, (8, 9, 11), strict=True) if pay <= end) / 100
    elif inss is None:
        bands = zip([0, *ends], ends, (Decimal("7.5"), 9, 12, 14), strict=False)
        inss = sum(
            max(min(pay, end) - start, Decimal(0)) * rate / 100 for start, end, rate in bands
        )
    discount, bands = table("irpf", month)
    base = wage - max(rounded(inss) + dependants * Decimal("189.59"), discount)
    taxes = [base * rate / 100 - less for start, rate, less in bands if base > start]
    tax = rounded(max(taxes[-1], 0) if taxes else 0)
    if month >= "2026-01" and wage <= 7350:
        falling = Decimal("978.62") - Decimal("0.133145") * wage
        tax = max(tax - rounded(Decimal("312.89") if wage <= 5000 else falling), 0)
    return float(rounded(inss)), float(tax)


def family(date, members, enrolled=False, firm_rate=0, **changes):
    law = law_of(date)
    return budget(law.changed(changes), described(members, law.minimum_wage, enrolled), firm_rate)


@pytest.mark.parametrize("example", CASES["receita"])
def test_receitas_examples_to_the_centavo(example):
    gross, inss, *expected = example
    slip = payslip(gross, "2026-01", inss=inss)
    found = slip.deduction_used, slip.irpf_base, slip.irpf_before_relief, slip.relief, slip.irpf
    assert list(found) == expected
    if inss:  # Receita took them from 2025's table
        assert payslip(gross, "2025-12").inss == inss


def test_the_examples_and_minimum_wages_are_the_published_ones(shared):
    with (shared / "data/irpf/receita_irrf_2026_examples.csv").open() as file:
        published = [[float(x) for x in (*row[:2], *row[3:])] for row in list(csv.reader(file))[1:]]
    assert published == [[*row[:2], *row[3:]] for row in CASES["receita"]]
    text = (shared / "data/validation/ipeadata_minimum_wage.csv").read_text(errors="replace")
    series = dict(line.replace(".", "-", 1).split(";")[:2] for line in text.splitlines())
    assert [law_of(m).minimum_wage for m in MONTHS[:96]] == [float(series[m]) for m in MONTHS[:96]]


def test_every_threshold_of_every_month_from_both_sides():
    for month in MONTHS:
        (ends, most), (discount, bands) = table("inss", month), table("irpf", month)
        assert payslip(50_000, month).inss == float(most), month
        edges = [(wage, None) for wage in (*ends, Decimal(5000), Decimal(7350))]
        edges += [(start + discount, 0) for start, _, _ in bands]
        for edge, inss in edges:
            for wage in edge - CENTAVO, edge, edge + CENTAVO:
                slip = payslip(float(wage), month, inss=inss)
                assert (slip.inss, slip.irpf) == by_the_book(month, wage, 0, inss), (month, wage)


@given(st.sampled_from(MONTHS), st.integers(0, 4), st.randoms(use_true_random=False))
def test_any_payslip_is_the_clerks(month, dependants, random):
    for _ in range(25):
        wage = random.randrange(50_000, 1_200_000) * CENTAVO
        slip = payslip(float(wage), month, dependants=dependants)
        assert (slip.inss, slip.irpf) == by_the_book(month, wage, dependants), wage


@pytest.mark.parametrize(("date", "wage", "more", "expected"), CASES["payslips"])
def test_payslips(date, wage, more, expected):
    slip = asdict(payslip(wage, date, **more))
    assert {name: slip[name] for name in expected} == expected


@pytest.mark.parametrize(("date", "members", "expected"), CASES["families"])
def test_families(date, members, expected):
    found = family(date, members)
    assert {name: found[name] for name in expected} == expected


@pytest.mark.parametrize(("date", "pay", "expected"), CASES["instalments"])
def test_unemployment_insurance(date, pay, expected):
    assert instalment(law_of(date).months[0], np.array(pay)) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(("pay", "kept"), [(218, 600), (218.01, 300), (706, 300), (706.01, 0)])
def test_an_enrolled_family_keeps_half(pay, kept):
    worker = {"age": 30, "wage": pay, "worker": "informal"}
    assert family("2026-01", [worker], enrolled=True)["bolsa_familia"] == kept


@pytest.mark.parametrize(("firm", "tax"), [(0.24, 20_000), (0.25, 18_000), (0.34, 0), (0.45, 0)])
def test_the_reducer_keeps_the_two_rates_within_34_per_cent(firm, tax):
    assert (
        family("2026-01", [{"age": 40, "dividends": 200_000}], firm_rate=firm)["minimum_tax"] == tax
    )


@pytest.mark.parametrize(("dividends", "tax"), [(50_000, 0), (50_000.01, 5000), (75_000, 7500)])
def test_a_final_tax_on_dividends_falls_on_the_whole_amount(dividends, tax):
    found = family("2026-01", [{"age": 40, "dividends": dividends}], **{"dividends.refunded": 0})
    assert found["dividend_withholding"] + found["minimum_tax"] == tax


def test_the_law_passes_its_own_checks_and_names_its_sources():
    known = catalogue()
    for one in known.values():
        for entry in one.history:
            assert not list(value_faults(one, entry.value)), one.name
            assert entry.source != "Not in force" or not entry.value, one.name
    for month in MONTHS:
        assert not list(pair_faults(law_of(month).months[0], known, known))


@pytest.mark.parametrize(
    ("wage", "more", "cause"),
    [
        (-1, {}, "`wage` is -1"),
        (float("nan"), {}, "`wage` is nan"),
        (3000, {"dependants": 1.5}, "whole number"),
        (3000, {"date": "2017-12"}, "no law for 2017-12"),
        (3000, {"date": "2027-01"}, "no law for 2027-01"),
        (3000, {"date": "2026-13"}, "not a date"),
        (3000, {"date": "2023"}, "for one month"),
        (3000, {"worker": "employe"}, 'Did you mean "employee"'),
        (3000, {"worker": "mei", "thirteenth": True}, "no 13th salary"),
    ],
)
def test_a_bad_payslip_is_refused(wage, more, cause):
    with pytest.raises(InputError, match=cause):
        payslip(wage, **more)
