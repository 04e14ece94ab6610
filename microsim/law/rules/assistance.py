"""Benefits for poor families. `a_head` is the family's income a head as the test sees it."""

from typing import NamedTuple

import numpy as np

from microsim.law.law import Values
from microsim.law.schedules import within

ADULT = 18


class Applicants(NamedTuple):
    a_head: np.ndarray
    size: np.ndarray
    enrolled: np.ndarray
    # One entry for each member: their family's place above, their age, and whether they study.
    of: np.ndarray
    age: np.ndarray
    student: np.ndarray


def bpc(law: Values, a_head: np.ndarray, smooth: float = 0.0) -> np.ndarray:
    """For a person who is old or disabled and has no pension."""
    wage = law["minimum_wage.amount"]
    poor = within(a_head, law["bpc.income_limit"] * wage, smooth)
    return law["bpc.factor"] * law["bpc.amount"] * wage * poor


def bolsa_familia(law: Values, families: Applicants, smooth: float = 0.0) -> np.ndarray:
    """Bolsa Família, Auxílio Brasil and Bolsa Família again."""
    own = {key.partition(".")[2]: law[key] for key in law if key.startswith("bolsa_familia.")}
    a_head, size, enrolled, of, age, student = families

    def aged(start: float, end: float, counts: np.ndarray | bool = True) -> np.ndarray:
        return np.bincount(of, (age >= start) & (age < end) & counts, len(size))

    extreme = within(a_head, own["extreme_line"], smooth)
    amount, youths = own["basic"] * extreme + own["per_person"] * size, np.zeros(len(size))
    if own["needs_children"] or any(own["variable_amounts"]):
        ages, counts = own["variable_ages"], (age < ADULT) | student
        bands = zip((0, *ages), ages, own["variable_amounts"], own["variable_most"], strict=False)
        for start, end, each, most in bands:
            youths += (count := aged(start, end, counts))
            amount += each * np.minimum(count, most)
    amount = np.maximum(amount, (own["extreme_line"] - a_head) * size)
    amount = np.maximum(amount, own["family_minimum"]) + own["supplement"]
    amount += own["young_child"] * aged(0, own["young_child_age"])
    amount += own["child"] * aged(own["young_child_age"], own["child_age"])

    poor = within(a_head, own["income_limit"], smooth)
    protected = within(a_head, own["protection_limit"], smooth) * enrolled
    share = poor + own["protection_share"] * np.maximum(protected - poor, 0.0)
    if own["needs_children"]:
        share *= np.where(youths > 0, 1.0, extreme)
    return own["factor"] * amount * share
