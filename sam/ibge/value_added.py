"""Each sector's value added and jobs, split among types of labour and capital.

IBGE gives each sector's totals. The survey gives the mix of workers and their relative pay.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from notes import Note
from sam.ibge.catalogue import MAIN_GROUPS
from sam.ibge.chart import CAPITAL, EMPLOYERS, FORMAL, LABOUR, PRIVATE, SERVANTS, contributors
from sam.ibge.parameters import Totals, household_parameter
from sam.ibge.persons import OWN_ACCOUNT, Workers
from sam.ibge.regimes import PAPER_YEAR
from sam.ibge.shares import row_shares, shares, spread
from sam.ibge.tables import SupplyUse

IMPUTED_RENT = "68002"


@dataclass(frozen=True, eq=False)
class ValueAdded:
    payments: pd.DataFrame  # labour and capital accounts by sectors
    contributions: pd.DataFrame  # payroll taxes by sectors
    losses: pd.Series  # by sector: a negative surplus, and otherwise zero
    jobs: pd.DataFrame  # labour types by sectors, persons
    unemployed: dict[str, float]
    notes: tuple[str, ...]


def split_value_added(tables: SupplyUse, workers: Workers, totals: Totals) -> ValueAdded:
    heads, thin = _headcount(tables, workers)
    pay = heads * _mean_pay(tables, workers)
    added = tables.value_added
    wages = row_shares(pay[PRIVATE + SERVANTS]).mul(
        added["compensation"] - added["contributions"], axis=0
    )
    # A survey that cannot tell the self-employed apart counts them as informal employees.
    own_account = ["self_employed"] if workers.pay["self_employed"].any() else ["L1", "L2"]
    owners = pay[EMPLOYERS].assign(capital_small=pay[own_account].sum(axis=1))
    mixed = _mixed_income(tables, owners.sum(axis=1), totals)
    owners = row_shares(owners, (0 * owners).assign(capital_small=1.0)).mul(mixed, axis=0)
    profits = added["surplus"].clip(lower=0) - mixed
    homes = _owners_homes(tables).clip(upper=household_parameter("largest_mixed_share") * profits)
    payments = wages.join(owners).assign(capital_large=profits - homes, capital_homes=homes)

    labour = [name for name in LABOUR if payments[name].any()]
    employed, unemployed, borrowed = _labour_force(tables.year, workers, labour)
    jobs = row_shares(heads[labour].where(payments[labour] > 0, 0.0).T).mul(employed, axis=0)
    losses = added["surplus"].clip(upper=0)
    return ValueAdded(
        payments=payments[[*labour, *CAPITAL]].T,
        contributions=_contributions(tables, wages[[*wages.columns.intersection(labour)]], totals),
        losses=losses,
        jobs=jobs,
        unemployed=unemployed,
        notes=_notes(labour, thin, borrowed, losses),
    )


def _owners_homes(tables: SupplyUse) -> pd.Series:
    """Imputed rent, less its share of the costs of the sector that it is booked in."""
    rent = tables.catalogue.like[IMPUTED_RENT] @ tables.make
    return rent * tables.value_added["surplus"].clip(lower=0) / tables.make.sum()


def _contributions(tables: SupplyUse, wages: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """IBGE's contributions of each sector, by tax.

    A public sector pays the private sectors' mean rate on its private contracts, and the rest for
    its servants. FGTS is at one rate on private contracts, where IBGE's figure has room for it.
    """
    paid, public = tables.value_added["contributions"], tables.catalogue.in_group("public")
    under = {tax: wages[kinds].sum(axis=1) for tax, kinds in contributors([*wages]).items()}
    contracts = under["fgts"]
    at_mean_rate = contracts * paid[~public].sum() / contracts[~public].sum()
    has_servants = public & (under["civil_service_contributions"] > 0)
    servants = (paid - at_mean_rate).clip(lower=0) * has_servants
    room = household_parameter("largest_fgts_share") * (paid - servants)
    fgts = spread(totals["fgts"], contracts, room)
    return pd.DataFrame(
        {
            "payroll_contributions": paid - servants - fgts,
            "fgts": fgts,
            "civil_service_contributions": servants,
        }
    ).T


def _by_sector(tables: SupplyUse, by_division: pd.DataFrame) -> list[pd.DataFrame]:
    """Sums over each sector's own divisions, over its group's, and over the whole economy."""
    sectors = tables.catalogue.sectors
    own = np.array([np.isin(by_division.index, divisions) for divisions in sectors["divisions"]])
    groups = sectors["group"].to_numpy()
    wider = (groups[:, None] == groups) @ own
    return [
        pd.DataFrame(members @ by_division.to_numpy(), sectors.index, by_division.columns)
        for members in (own, wider, np.ones_like(own))
    ]


def _headcount(tables: SupplyUse, workers: Workers) -> tuple[pd.DataFrame, list[str]]:
    """IBGE's jobs by kind of worker, and the sectors whose own sample was too thin to use."""
    public = tables.catalogue.in_group("public")
    persons = workers.persons * (workers.pay.any() | (workers.pay.columns == "unpaid"))
    choices = _by_sector(tables, persons)
    samples = _by_sector(tables, workers.sample[PRIVATE])
    enough = [
        (sample.sum(axis=1) >= household_parameter("smallest_sample"))
        & sample[sample.columns.intersection(FORMAL)].any(axis=1)  # someone must bear contributions
        for sample in samples[:2]
    ]
    mix = choices[0].where(enough[0], choices[1].where(enough[1], choices[2], axis=0), axis=0)
    mix[SERVANTS] = 0.0
    mix.loc[public, EMPLOYERS + OWN_ACCOUNT] = 0.0
    for name in PRIVATE + EMPLOYERS:  # a type met only where the sector is unknown works anywhere
        if not mix[name].any():
            mix.loc[~public, name] = mix.sum(axis=1) * shares(persons.sum())[name]

    # Public servants work in the public sectors, whose other jobs go to private contracts.
    scale = tables.jobs.sum() / workers.persons.to_numpy().sum()
    servants = choices[0].loc[public, SERVANTS]
    unplaced = (persons[SERVANTS].sum() - servants.sum()).clip(lower=0)
    servants += shares(tables.jobs[public]).to_frame(0) @ unplaced.to_frame(0).T
    ceiling = household_parameter("largest_servant_share") * tables.jobs[public]
    posts = (scale * servants.sum(axis=1)).clip(upper=ceiling)
    heads = row_shares(mix).mul(tables.jobs.sub(posts, fill_value=0.0)[tables.sectors], axis=0)
    heads.loc[public, SERVANTS] = row_shares(servants).mul(posts, axis=0)
    return heads, list(mix.index[~enough[0]])


def _mean_pay(tables: SupplyUse, workers: Workers) -> pd.DataFrame:
    """Mean pay, pulled towards the type's national mean times the sector's premium if thin."""
    pay, paid, sample = (
        _by_sector(tables, table)[0] for table in (workers.pay, workers.paid, workers.sample)
    )
    national = (workers.pay.sum() / workers.paid.sum()).fillna(0.0)
    premium = (pay.sum(axis=1) / (paid @ national)).fillna(1.0)
    usual = premium.to_frame(0) @ national.to_frame(0).T
    trust = sample / (sample + household_parameter("prior_observations"))
    return trust * (pay / paid).fillna(0.0) + (1 - trust) * usual


def _mixed_income(tables: SupplyUse, owners_pay: pd.Series, totals: Totals) -> pd.Series:
    """The part of the surplus that goes to employers and the self-employed."""
    surplus = tables.value_added["surplus"].clip(lower=0)
    if tables.mixed_income is not None:
        return tables.mixed_income.clip(lower=0, upper=surplus)
    caps = household_parameter("largest_mixed_share") * surplus
    parts = []
    for group in MAIN_GROUPS:
        inside = tables.catalogue.in_group(group)
        weights = owners_pay[inside] if owners_pay[inside].all() else surplus[inside]
        parts.append(spread(totals[f"mixed_{group}"], weights, caps[inside]))
    return pd.concat(parts)[tables.sectors]


def _labour_force(
    year: int, workers: Workers, labour: list[str]
) -> tuple[pd.Series, dict[str, float], list[str]]:
    """The employed, the unemployed, and the types whose unemployment rate is the paper's."""
    paper_employed = pd.Series(household_parameter("employed_2003"), dtype=float)
    paper_unemployed = pd.Series(household_parameter("unemployed_2003"), dtype=float)
    private = [name for name in labour if name in PRIVATE]
    employed, unemployed = workers.persons[labour].sum(), workers.unemployed[private].copy()
    if year == PAPER_YEAR:
        employed[private], unemployed[private] = paper_employed[private], paper_unemployed[private]
    borrowed = list(unemployed.index[unemployed == 0])
    unemployed[borrowed] = (employed * paper_unemployed / paper_employed)[borrowed]
    return employed, {str(name): float(count) for name, count in unemployed.items()}, borrowed


def _notes(
    labour: list[str], thin: list[str], borrowed: list[str], losses: pd.Series
) -> tuple[str, ...]:
    notes = []
    if absent := [name for name in LABOUR if name not in labour]:
        notes.append(Note("sam.no_labour_type", types=absent))
    if thin:
        notes.append(Note("sam.thin_sectors", count=len(thin), all=len(losses), sector=thin[0]))
    if borrowed:
        notes.append(Note("sam.no_unemployed", types=borrowed))
    for sector, loss in losses[losses < 0].items():
        notes.append(Note("sam.operating_loss", sector=sector, loss=-loss))
    return tuple(notes)
