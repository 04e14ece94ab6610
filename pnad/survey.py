"""The person table that every survey is read into."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

NON_LABOUR_INCOME = (
    "transfers",
    "self_employment",
    "rent",
    "interest",
    "public_pension",
    "private_pension",
    "donations",
)
INCOME_SOURCES = ("earnings", *NON_LABOUR_INCOME)
STATUSES = ("employee", "employer", "self_employed", "unpaid", "unemployed", "inactive")
LABOUR_TYPES = ("L1", "L2", "L3", "L4", "L5", "L6", "L7", "E1", "E2")
FAMILY_TYPES = ("F1", "F2", "F3", "F4", "F5", "F6", "F7", "F8")
RELATIONS = ("head", "spouse", "child", "parent", "other")
# fmt: off
STATE_OF_CODE = {
    11: "RO", 12: "AC", 13: "AM", 14: "RR", 15: "PA", 16: "AP", 17: "TO", 21: "MA", 22: "PI",
    23: "CE", 24: "RN", 25: "PB", 26: "PE", 27: "AL", 28: "SE", 29: "BA", 31: "MG", 32: "ES",
    33: "RJ", 35: "SP", 41: "PR", 42: "SC", 43: "RS", 50: "MS", 51: "MT", 52: "GO", 53: "DF",
}
# fmt: on
STATES = tuple(sorted(STATE_OF_CODE.values()))
# Each benefit that a survey may keep apart, and the source of income that already includes it.
BENEFITS = {
    "bolsa_familia": "transfers",
    "bpc": "transfers",
    "unemployment_insurance": "transfers",
    "abono_salarial": "transfers",
    "civil_service_pension": "public_pension",
}
PAYSLIP = ("monthly_pay", "reported_inss", "reported_irrf")
SPENDING = ("spending", "imputed_rent")


@dataclass(frozen=True, eq=False)
class Survey:
    """One row per person, sorted by family.

    | Column | Meaning |
    |---|---|
    | `family` | 0, 1, 2... with no gaps |
    | `weight` | persons represented; a family's weight is its head's |
    | `stratum`, `sampling_unit` | integers; absent if the survey has no design |
    | `head` | true for exactly one person of each family |
    | `member` | false for lodgers and live-in servants, who count in neither size nor income |
    | `age`, `schooling` | years; NaN if undeclared |
    | `male`, `rural` | booleans |
    | `region`, `race` | categories; absent if the survey lacks them |
    | `status` | a category of `STATUSES` |
    | `labour_type` | a category: the SAM's labour account, for employees, employers and the
      unemployed; missing for the rest |
    | `sector` | CNAE 2.0 division of the main job; 0 for none or unknown |
    | `earnings` | R$ a month as employee or employer |
    | each of `NON_LABOUR_INCOME` | R$ a month (Table 2.1 of Cury, Coelho and Pedrozo) |
    | `undeclared` | true if any income of the person is undeclared; that income is 0 here |
    | `family_type` | a category: the SAM's family account |

    These are absent where the survey cannot give them. Amounts are R$ a month.

    | Column | Meaning |
    |---|---|
    | `state` | a category of `STATES` |
    | each of `BENEFITS` | a part of `transfers` or `public_pension`, not an addition to it |
    | `relation` | to the head, a category of `RELATIONS`; stepchildren and parents-in-law count |
    | `student` | attends a school, nursery or university |
    | `domestic` | the main job is domestic service |
    | `contributes` | to social security; employers and the self-employed too |
    | `monthly_pay` | regular gross pay in the main job, without the 13th salary and extras |
    | `months_worked` | months of the last 12 in which the main job paid |
    | `reported_inss`, `reported_irrf` | withheld from the regular pay of all jobs; 12-month mean |
    | `spending` | the family's consumption, with imputed rent; on the head's row, else 0 |
    | `imputed_rent` | the rent of a home that the family owns or is lent; on the head's row |

    POF's incomes are means over 12 months, with the 13th salary and extras. An employee's or
    employer's own-account work on the side is in `self_employment` there.
    """

    persons: pd.DataFrame
    year: int
    name: str
    synthetic: bool = False
    seed: int | None = None
    notes: tuple[str, ...] = ()  # sentences that every output resting on this survey repeats
    observed_year: int | None = None  # the year of the interviews, once aged to another

    @property
    def projected(self) -> bool:
        """Whether the survey was aged from the year in which it was taken."""
        return self.observed_year not in (None, self.year)

    @property
    def size(self) -> int:
        """The number of persons, without the copies that top incomes make of the richest."""
        persons = self.persons
        if "original_family" not in persons:
            return len(persons)
        family, original = persons["family"].to_numpy(), pd.factorize(persons["original_family"])[0]
        first = np.full(original.max() + 1, family.max())
        np.minimum.at(first, original, family)
        return int((family == first[original]).sum())
