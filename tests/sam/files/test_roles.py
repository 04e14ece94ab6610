"""Roles drafted from names in several conventions, and from structure alone."""

from typing import get_args

import numpy as np
import pandas as pd
import pytest

from aliquota.reports.words import Words
from notes import Note
from sam.balance import balance
from sam.files.prepare import load_sam, summary
from sam.files.roles import Draft, draft_roles
from sam.matrix import Account, Role, TaxBase
from tests.economies import hosoe

# For each account: its role, its tax base, and whom it pays.
ECONOMY = {
    "a1": ("activity", None, "c1 20 c2 10 lab 40 cap 25 atax 2"),
    "a2": ("activity", None, "c1 25 c2 30 lab 60 cap 50 atax 3"),
    "c1": ("commodity", None, "a1 92 trc 10 stax 6 mtax 2 row 20"),
    "c2": ("commodity", None, "a2 168 trc 4 stax 9 mtax 1 row 15"),
    "trc": ("margin", None, "c2 14"),
    "lab": ("labour", None, "h1 40 h2 60"),
    "cap": ("capital", None, "ent 60 h2 12 row 3"),
    "ent": ("firm", None, "h2 35 dtax 8 sav 17"),
    "h1": ("family", None, "a1 5 c1 22 c2 21"),
    "h2": ("family", None, "c1 30 c2 58 dtax 9 sav 10"),
    "gov": ("government", None, "c2 30 h1 8 sav 2"),
    "atax": ("tax", None, "gov 5"),
    "stax": ("tax", "sales", "gov 15"),
    "mtax": ("tax", "imports", "gov 3"),
    "dtax": ("tax", None, "gov 17"),
    "sav": ("saving", None, "c1 12 c2 22 stk 3"),
    "stk": ("stocks", None, "c1 2 c2 1"),
    "row": ("world", None, "c1 19 c2 11 sav 8"),
}
CONVENTIONS = {
    "ifpri": "aagri,amanu,cagri,cmanu,trc,flab-n,fcap,ent,hhd-r,hhd-u,gov,atax,stax,mtax,dtax,s-i,"
    "dstk,row",
    "gams": "AGR-A,IND-A,AGR-C,IND-C,TRNC-D,LAB,CAP,ENT,HRUR,HURB,GOV,ATAX,STAX,TAR,YTAX,S-I,"
    "DSTK,ROW",
    "jrc": "a_land,a_gov,c_land,c_gov,trcost,flab_sk,fcap_na,enter,hh_r,hh_u,gov,indtax,saltax,"
    "imptax,dirtax,i_s,dstk,row",
    "english": "Agriculture,Government services,Capital goods,Household services,Trade margins,"
    "Unskilled labor,Gross operating surplus,Corporations,Poor households,Rich households,"
    "General government,Activity tax,Commodity taxes,Import duties,Income tax,Capital account,"
    "Changes in inventories,Rest of the world",
    "portuguese": "Agropecuária,Administração pública,Bens agrícolas,Serviços às famílias,Margens,"
    "Trabalho,Capital,Empresas,Famílias pobres,Famílias ricas,Governo,Impostos sobre a produção,"
    "ICMS,Imposto de importação,Impostos diretos,Poupança-investimento,Variação de estoques,"
    "Resto do mundo",
    "spanish": "Agro,Industria,Productos agrícolas,Manufacturas,Márgenes,Remuneraciones,Excedente,"
    "Sociedades,Hogares rurales,Hogares urbanos,Gobierno,Impuestos a la producción,IVA,Aranceles,"
    "Impuestos directos,Ahorro-inversión,Variación de existencias,Sector externo",
    "misleading": "EXT,TI,HH,G,M,L,K,X,R,U,GOV,T1,T2,TM,T3,INV,Z,ROW",
}


def economy(names):
    flows = pd.DataFrame(0.0, list(ECONOMY), list(ECONOMY))
    for payer, (_, _, payments) in ECONOMY.items():
        words = payments.split()
        flows.loc[words[::2], payer] = list(map(float, words[1::2]))
    return balance(flows).flows.set_axis(names).set_axis(names, axis=1)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_each_convention_gives_the_true_roles_in_any_order(convention):
    names = CONVENTIONS[convention].split(",")
    order = np.random.default_rng(1).permutation(names).tolist()
    draft = draft_roles(economy(names).loc[order, order])
    found = [(draft.accounts[name].role, draft.accounts[name].base) for name in names]
    assert found == [(role, base) for role, base, _ in ECONOMY.values()]
    assert not draft.doubts


def test_with_meaningless_names_structure_finds_the_roles_and_admits_doubt():
    names = [f"x{number}" for number in range(len(ECONOMY))]
    draft = draft_roles(economy(names))
    assert [a.role for a in draft.accounts.values()] == [role for role, _, _ in ECONOMY.values()]
    doubted = {list(ECONOMY)[names.index(name)] for name in draft.doubts}
    assert doubted >= {"lab", "gov", "sav", "row", "mtax"}


def test_labels_speak_for_codes():
    names = [f"{number:02}" for number in range(len(ECONOMY))]
    labels = dict(zip(names, CONVENTIONS["portuguese"].split(","), strict=True))
    assert not draft_roles(economy(names), labels).doubts


def test_an_unnamed_trading_partner_is_not_taken_for_a_family():
    flows = economy(CONVENTIONS["ifpri"].split(","))
    flows["Mercosur"] = flows["row"]
    flows.loc["Mercosur"] = flows.loc["row"]
    draft = draft_roles(flows)
    assert draft.accounts["Mercosur"].role == "world" and "Mercosur" in draft.doubts


@pytest.mark.parametrize(
    ("file", "counts", "tariff"),
    [
        ("IFPRI_Nexus_Kenya_2019.csv", {"activity": 42, "commodity": 42, "family": 10}, "mtax"),
        ("pmiguelena_sam_2018.xls", {"activity": 40, "commodity": 75, "margin": 1}, "t.m"),
        ("hosoe_stdcge.csv", {"sector": 2, "labour": 1, "capital": 1, "tax": 2}, "TRF"),
    ],
)
def test_published_sams_load_with_no_roles_file(shared, file, counts, tariff):
    sam = load_sam(shared / "data/sams" / file)
    assert {role: len(sam.named(role)) for role in counts} == counts
    assert [name for name, account in sam.accounts.items() if account.base == "imports"] == [tariff]
    np.testing.assert_allclose(sam.flows.sum(axis=0), sam.flows.sum(axis=1), rtol=1e-12)
    assert "guessed" in sam.notes[0]


def test_a_subsidy_that_the_government_funds_is_not_a_product():
    flows = hosoe().flows
    flows = flows.reindex([*flows.index, "subsidies"]).T.reindex([*flows.index, "subsidies"]).T
    flows = flows.fillna(0.0)
    flows.loc["subsidies", "government"] = flows.loc["bread", "subsidies"] = 3.0
    flows.loc["bread", "government"] -= 3
    draft = draft_roles(flows)
    assert (draft.accounts["subsidies"].role, draft.doubts) == ("tax", {})


def test_every_role_and_base_is_listed_in_both_languages():
    accounts = {role: Account(role) for role in get_args(Role)}
    accounts |= {base: Account("tax", base=base) for base in get_args(TaxBase)}
    listed = summary(Draft(accounts))
    assert listed.startswith("Sector: sector. Activity: activity.")
    assert "Tax on value added: value_added." in listed
    assert "Tributos sobre o valor adicionado: value_added." in listed.text("pt")


def test_a_doubt_left_in_the_roles_file_is_told_in_portuguese(tmp_path):
    flows = economy(CONVENTIONS["ifpri"].split(","))
    draft = draft_roles(flows)
    draft.doubts["fcap"] = "it is a factor, but could be labour or capital."  # as released
    draft.doubts["ent"] = Note("roles.misfit", share=0.4)
    flows.to_csv(tmp_path / "sam.csv")
    (tmp_path / "sam.toml").write_text(draft.text("Test"), "utf-8")
    factor, firm = load_sam(tmp_path / "sam.csv").notes
    assert factor.text("pt").endswith("mas pode ser trabalho ou capital.")
    assert firm.text("pt").endswith("40% dos fluxos da conta são atípicos para esse papel.")
    assert [Words("pt").text(str(note)) for note in (factor, firm)] == [
        note.text("pt") for note in (factor, firm)
    ]
