"""What a scenario's law does to one described family. It needs no survey and no CGE model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from aliquota.reform.law import law_reform
from aliquota.scenario.loading import load_scenario
from aliquota.scenario.source import Source
from ingest import InputError
from microsim.law import EMPLOYERS_PAY, Law, Rule, law_of, payslip
from microsim.law.described_family import Member, budget, described
from microsim.law.parameters import LAST_MONTH, programmes
from microsim.law.payslips import Payslip
from microsim.law.workers import check_figures
from notes import Note
from notes.catalogues import short_name

__all__ = ["FamilyBudget", "Rule", "family", "payslip"]

_ALWAYS = ("income", "disposable_income")
_OWN_LABELS = (*_ALWAYS, "pension_floor")
_ON_A_PAYSLIP = (
    *("wage", "inss", "irpf_base", "irpf_before_relief", "relief", "irpf", "salario_familia"),
    *("net_pay", "employer_contributions", "fgts", "employer_cost"),
)


@dataclass(frozen=True)
class FamilyBudget:
    """R$ a month, averaged over the year. With no reform, `after` is `before`."""

    law: Law  # the baseline
    before: dict[str, float]
    after: dict[str, float]
    notes: tuple[str, ...] = ()
    reformed: bool = False

    @property
    def change(self) -> dict[str, float]:
        return {name: round(self.after[name] - was, 2) for name, was in self.before.items()}

    def label(self, name: str, lang: str = "en") -> str:
        """What one of the amounts is called."""
        if name in _OWN_LABELS:
            return Note(f"family.{name}").text(lang)
        title = self.law.title(name)
        in_portuguese = {one.title: one.title_pt for one in programmes().values()}
        return in_portuguese.get(title, title) if short_name(lang) == "pt" else title

    def text(self, lang: str = "en") -> str:
        """Taxes are negative, so that the column adds up."""
        columns = {"before": self.before, "after": self.after, "change": self.change}
        columns = columns if self.reformed else {"before": self.before}
        titles = "".join(f"{Note(f'family.{name}').text(lang):>13}" for name in columns)
        lines = [Note("family.heading", law=self.law.label).text(lang)]
        lines += [" " * 48 + titles] * self.reformed
        for name in sorted(self.before, key=lambda name: name in EMPLOYERS_PAY):
            if name in _ALWAYS or self.before[name] or self.after[name]:
                label, sign = self.label(name, lang), -1 if self.law.is_tax(name) else 1
                if name in EMPLOYERS_PAY:
                    label, sign = Note("family.on_top", label=label).text(lang), 1
                figures = (_reais(sign * column[name], lang) for column in columns.values())
                lines.append(f"{label:<48}" + "".join(f"{figure:>13}" for figure in figures))
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.text()


def payslip_text(slip: Payslip, lang: str = "en") -> str:
    worker = Note(f"payslip.worker_{slip.worker}")
    deductions = Note(f"payslip.{slip.deduction_used}_deductions")
    lines = [
        Note("payslip.heading", date=slip.date, worker=worker, deductions=deductions).text(lang)
    ]
    for name in _ON_A_PAYSLIP:
        if (amount := getattr(slip, name)) or name in ("inss", "irpf", "net_pay"):
            lines.append(f"{Note(f'payslip.{name}').text(lang):<28}{_reais(amount, lang):>14}")
    return "\n".join(lines)


def _reais(amount: float, lang: str) -> str:
    return Note("family.amount", amount=amount + 0.0).text(lang)


def family(
    members: Sequence[Member | Mapping[str, Any]],
    scenario: Source | None = None,
    *,
    date: str | int | None = None,
    overrides: Mapping[str, Any] | None = None,
    rules: Sequence[Rule] = (),
    held: float | None = None,
    enrolled: bool = False,
    firm_rate: float = 0.0,
) -> FamilyBudget:
    """A family's taxes and benefits before and after a reform, at unchanged wages and prices.

    Each member is like `{"age": 35, "wage": 4500}`, with the keys of `Member`. `held` is the
    value that a run found for `holds_revenue`. `enrolled` says that the family gets Bolsa Família
    today, and `firm_rate` is the effective tax on the profits behind its dividends.
    """
    check_figures(1, firm_rate=firm_rate)
    overrides = dict(overrides or {}) | ({} if date is None else {"law.date": str(date)})
    if scenario is None:
        overrides.setdefault("law.date", LAST_MONTH)
    loaded = load_scenario(scenario or {}, overrides)
    name = loaded.origins.label if isinstance(scenario, Mapping) else scenario
    settings = loaded.settings
    year = settings.data.year if date is None else None
    year = year or int(law_of(settings.law and settings.law.date or LAST_MONTH).dates[0][:4])
    if settings.law is None and not rules:
        year = int(LAST_MONTH[:4])  # the fault to report is that it has no [law]
    reform = law_reform(loaded, year, rules)
    if scenario and not (reform.parts or reform.holder):
        raise InputError(
            f"{name} has no reform under [law], so it reaches a family only through prices "
            "and wages. Use `aliquota run --families`."
        )
    if reform.holder and held is None:
        raise InputError(
            f"{name or 'The reform'} holds revenue with {reform.holder.name}, whose value only "
            "a run can find. Run it, and give that value with --held."
        )
    if held is not None and not reform.holder:
        raise InputError("--held is for a reform with `holds_revenue` under [law]. Leave it out.")
    baseline, reformed = reform.baseline, reform.reformed(scale=settings.shock.scale, held=held)
    people = described(members, baseline.minimum_wage, enrolled)
    before, after = (budget(law, people, firm_rate) for law in (baseline, reformed))
    return FamilyBudget(baseline, before, after, reform.notes, bool(reform.parts or reform.holder))
