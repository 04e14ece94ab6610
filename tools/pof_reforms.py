"""Print each decile's gain from six unlike reforms in 2025, on the real POF and the synthetic one.

Usage: python tools/pof_reforms.py POF_FOLDER
"""

import sys

import numpy as np

import aliquota

FUEL = {"name": "fuel_tax", "new": True, "base": "sales", "sectors": "Refino de petróleo e coque"}
REFORMS = {
    "Corporate tax": {"tax": [{"name": "corporate_income_tax", "add_revenue": 1, "gdp": 100}]},
    "Fuel tax": {"tax": [FUEL | {"set": 0.1}]},
    "Payroll cut": {"tax": [{"name": "payroll_contributions", "add_revenue": -1, "gdp": 100}]},
    "Bolsa Família": {"transfer": [{"payers": "bolsa_familia", "scale": 1.2}]},
    "Income tax": {"tax": [{"name": "personal_income_tax", "scale": 1.2}]},
    "Dividend tax": {"tax": [{"name": "extra", "new": True, "base": "dividends", "set": 0.1}]},
}


def gains(session: aliquota.Session, reform: dict) -> np.ndarray:
    """In % of full income, in SIMU 2."""
    results, row = session.answer(reform), ("full_deciles", "mean_income_by_base_rank")
    return np.array([results.value(*row, str(d), column="change_pct") for d in range(1, 11)])


def main(survey: str) -> None:
    sessions = [aliquota.Session(own, {"data.year": 2025}) for own in (survey, None)]
    for name, reform in REFORMS.items():
        real, drawn = (gains(session, reform) for session in sessions)
        gap = np.abs(drawn - real).max() / np.abs(real).max()
        print(f"{name}: the largest gap is {gap:.1%} of the largest gain")
        for label, own in ("POF", real), ("Synthetic", drawn):
            print(f"  {label:<10}" + "".join(f"{gain:7.2f}" for gain in own))


if __name__ == "__main__":
    main(sys.argv[1])
