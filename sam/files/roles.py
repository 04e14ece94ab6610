"""Drafting the roles of a SAM's accounts from their names and the matrix's structure."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from notes import Note, warning
from sam.files.description import VERSION, account_line, quoted
from sam.files.pep import follows_pep, pep_role, taxed_factor
from sam.files.role_names import base_named, is_value_added, role_named
from sam.files.structure import FACTORS, GOODS, PUBLIC, UNKNOWN, Pattern
from sam.matrix import Account, Role, TaxBase

_MISFIT = 0.25  # the share of unusual flows at which a role is in doubt
_GUIDE = """\
# The role of each account in the SAM of the same name, where rows receive and columns pay.
# These are guesses. Settle each that has a `check`, and then delete the check.
#
# role: activity, commodity, sector (both in one account), margin, labour, capital, family, firm,
#       government, social_security, tax, saving, stocks or world
# base, for a tax: output, value_added, payroll, domestic_sales, imports, exports, sales, purchases
#       or income. With none, activities pay on output, commodities on sales, others on income.
# groups: names by which a scenario picks several accounts, as in groups = ["food"]
"""


@dataclass(frozen=True)
class Draft:
    """Guessed roles. `doubts` gives the reason for each guess that a person must settle."""

    accounts: dict[str, Account] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # assumptions that results should repeat

    def text(self, name: str) -> str:
        """The roles file, for the user to edit."""
        lines = [_GUIDE, f"format = {VERSION}", f"name = {quoted(name)}"]
        lines += ['unit = ""  # such as "R$ million"']
        lines += [f"notes = {quoted(self.notes)}"] if self.notes else []
        lines += ["", "[accounts]"]
        lines += [account_line(n, a, self.doubts.get(n, "")) for n, a in self.accounts.items()]
        return "\n".join(lines) + "\n"


def draft_roles(flows: pd.DataFrame, labels: Mapping[str, str] | None = None) -> Draft:
    """A role for every account, and the base of every tax."""
    labels = labels or {}
    names = list(flows.index)
    named = np.array([role or UNKNOWN for role in _roles_named(names, labels)], "U16")
    pattern = Pattern(_subsidies_as_taxes(flows.to_numpy(float, copy=True), named))
    pep = follows_pep(names)
    taxed = (
        {name: taxed_factor(name, names) for name in names}
        if pep
        else _twins(names, pattern, named)
    )
    named[[bool(taxed.get(name)) for name in names]] = "tax"
    roles = _best_fit(pattern, named)
    if pep:  # its groups leave no doubt
        roles = np.where(np.isin(named, (*GOODS, *FACTORS)), named, roles)
    draft = Draft()
    _doubt_roles(draft, names, pattern, named, roles)
    _sort_factors(draft, names, labels, pattern, named, roles)
    for at, (name, role) in enumerate(zip(names, roles.tolist(), strict=True)):
        label = labels.get(name, "")
        base = _tax_base(pattern, roles, at, base_named(name, label)) if role == "tax" else None
        draft.accounts[name] = Account(role, label, base=base)
    _settle_factor_taxes(draft, names, taxed, pattern, roles)
    _doubt_tariffs(draft, names, labels, pattern, roles)
    return draft


def _roles_named(names: list[str], labels: Mapping[str, str]) -> list[Role | None]:
    if follows_pep(names):
        return [pep_role(name, names, labels.get(name, "")) for name in names]
    return [role_named(name, labels.get(name, "")) for name in names]


def _twins(names: list[str], pattern: Pattern, named: np.ndarray) -> dict[str, str | None]:
    """Where a factor's name comes twice and one pays only the government, that one is its tax."""
    public = pattern.share_to(np.isin(named, (*PUBLIC, "tax"))) > 1 - 1e-9
    stems = np.array([re.sub(r" \(\d+\)$", "", name) for name in names])
    return {
        names[at]: next((names[k] for k in np.flatnonzero((stems == stems[at]) & ~public)), None)
        for at in np.flatnonzero(np.isin(named, FACTORS) & public)
    }


def _settle_factor_taxes(
    draft: Draft,
    names: list[str],
    taxed: Mapping[str, str | None],
    pattern: Pattern,
    roles: np.ndarray,
) -> None:
    """Give a tax on a factor its base, and tell of a factor that may be such a tax."""
    public = pattern.share_to(np.isin(roles, (*PUBLIC, "tax"))) > 1 - 1e-9
    for name, role, to_state in zip(names, roles, public, strict=True):
        factor, account = taxed.get(name), draft.accounts[name]
        if role == "tax" and factor and draft.accounts[factor].role == "labour":
            draft.accounts[name] = replace(account, base="payroll", applies_to=(factor,))
        elif role == "tax" and factor:
            draft.accounts[name] = replace(account, base=None)
            draft.notes.append(Note("files.tax_on_capital", name=name, factor=factor))
        elif role in FACTORS and to_state:
            draft.notes.append(warning("files.factor_or_tax", name=name))


def _subsidies_as_taxes(cells: np.ndarray, named: np.ndarray) -> np.ndarray:
    """A subsidy that the government funds is a tax run backwards, not a product that it buys."""
    for at in np.flatnonzero(named == "tax"):
        payers, payees = (set(named[flows > 0]) for flows in (cells[at], cells[:, at]))
        if payers == {"government"} and not payees & {"government", "labour", "capital"}:
            cells[at], cells[:, at] = cells[:, at].copy(), cells[at].copy()
    return cells


def is_transposed(flows: pd.DataFrame, accounts: Mapping[str, Account] | None = None) -> bool:
    """Whether the factors seem to be paid by families, as when columns receive and rows pay."""
    names = list(flows.index)
    roles = [accounts[name].role for name in names] if accounts else _roles_named(names, {})
    factors = np.array([role in FACTORS for role in roles])
    owners = np.array([role in ("family", "firm") for role in roles])
    cells = np.abs(flows.to_numpy(float))
    backwards = cells[factors][:, owners].sum()
    return backwards > max(cells[factors].sum() / 2, 10 * cells[owners][:, factors].sum())


def _best_fit(pattern: Pattern, anchors: np.ndarray) -> np.ndarray:
    """The roles that follow from the names, less any name that the structure contradicts."""
    roles = _with_saving(pattern, anchors)
    for _ in range(20):
        if (produced := pattern.look_produced(roles, anchors)).any():
            anchors = np.where(produced, UNKNOWN, anchors)
            roles = _with_saving(pattern, anchors)
            continue
        misfits = pattern.misfits(roles) * (anchors != UNKNOWN)
        suspects = [at for at in np.argsort(-misfits)[:4] if misfits[at] > _MISFIT]
        trials = [np.where(np.arange(len(roles)) == at, UNKNOWN, anchors) for at in suspects]
        fits = [_with_saving(pattern, trial) for trial in trials]
        strains = [pattern.strain(fit) for fit in fits]
        if not fits or min(strains) > pattern.strain(roles) - _MISFIT:
            break
        anchors, roles = trials[np.argmin(strains)], fits[np.argmin(strains)]
    return roles


def _with_saving(pattern: Pattern, anchors: np.ndarray) -> np.ndarray:
    """Complete the roles, trying likely accounts as saving if no name marks it."""
    candidates = np.flatnonzero((anchors == UNKNOWN) & (pattern.paid > 0))
    if "saving" in anchors or not len(candidates):
        return pattern.complete(anchors)
    # Saving is paid by several accounts, but by fewer than a product is, and buys widely.
    payers, payees = (pattern.cells > 0).sum(axis=1), (pattern.cells > 0).sum(axis=0)
    promise = np.where(payers > 1, payees / np.maximum(payers, 1), 0.0) * pattern.paid
    fits = []
    for at in candidates[np.argsort(-promise[candidates])][:30]:
        fits.append(pattern.complete(np.where(np.arange(len(anchors)) == at, "saving", anchors)))
    return min(fits, key=pattern.strain)


def _doubt_roles(
    draft: Draft, names: list[str], pattern: Pattern, named: np.ndarray, roles: np.ndarray
) -> None:
    misfits = pattern.misfits(roles)
    private_income = pattern.share_from(np.isin(roles, (*FACTORS, "firm", "family")))
    taxes = pattern.share_from(roles == "tax")
    suppliers = (pattern.cells > 0).sum(axis=0)
    for at, (name, hint, role) in enumerate(zip(names, named, roles, strict=True)):
        if misfits[at] > _MISFIT:
            draft.doubts[name] = Note("roles.misfit", share=misfits[at])
        elif hint and hint != role and role not in GOODS:
            draft.doubts[name] = Note("roles.name_contradicted", role=str(hint))
        elif role in ("government", "saving", "world") and not hint:
            draft.doubts[name] = Note("roles.unnamed")
        elif not hint and role == "family" and (private_income[at] < 0.1 or taxes[at] > 0.1):
            draft.doubts[name] = Note("roles.maybe_government")
        elif not hint and role == "margin" and suppliers[at] > max(3, len(names) / 10):
            draft.doubts[name] = Note("roles.maybe_partner")
        elif role in GOODS and is_value_added(name):
            draft.doubts[name] = Note("roles.maybe_value_added")


def _sort_factors(
    draft: Draft,
    names: list[str],
    labels: Mapping[str, str],
    pattern: Pattern,
    named: np.ndarray,
    roles: np.ndarray,
) -> None:
    """Tell labour from capital where the names do not."""
    factors = np.isin(roles, FACTORS)
    unnamed = np.flatnonzero(factors & (named != roles))
    to_firms = pattern.share_to(np.isin(roles, ("firm", "saving")))
    for at in unnamed:
        name = names[at]
        if factors.sum() == 1 and is_value_added(name, labels.get(name, "")):
            roles[at] = "labour"
            draft.notes.append(Note("files.one_factor", name=name))
        elif to_firms[at] < 0.1:
            largest = pattern.paid[at] == pattern.paid[unnamed].max()
            if "labour" not in named and (largest or to_firms[factors].any()):
                roles[at] = "labour"
            draft.doubts[name] = Note("roles.which_factor")


def _tax_base(
    pattern: Pattern, roles: np.ndarray, at: int, named: TaxBase | None
) -> TaxBase | None:
    """The base that a tax's name suggests, if those who pay it have such a base."""
    payers = set(roles[pattern.cells[at] > 0])
    on_products = bool(payers & {"commodity", "sector"}) or not payers
    on_producers = bool(payers & {"activity", "sector"}) or not payers
    if named in ("imports", "exports"):
        return named if on_products else None
    if named == "payroll":
        return named if on_producers else None
    if named and payers & {"family", "saving"} and (named != "output" or "saving" in payers):
        return "purchases"
    if named == "value_added" and on_producers and "commodity" not in payers:
        return "value_added"
    if named in ("sales", "value_added") and on_products or payers == {"commodity"}:
        return "sales"
    return None


def _doubt_tariffs(
    draft: Draft, names: list[str], labels: Mapping[str, str], pattern: Pattern, roles: np.ndarray
) -> None:
    """A tax that only importers pay may be a tariff under a name that does not say so."""
    products = np.isin(roles, ("commodity", "sector"))
    importers = products & (pattern.share_to(roles == "world") > 0)
    if any(account.base == "imports" for account in draft.accounts.values()):
        return
    for at in np.flatnonzero((roles == "tax") & (pattern.share_from(importers) > 1 - 1e-12)):
        if not base_named(names[at], labels.get(names[at], "")):
            draft.doubts[names[at]] = Note("roles.maybe_tariff")
