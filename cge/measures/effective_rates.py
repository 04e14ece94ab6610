"""Effective tax rates: the product taxes in a family's purchase, from every stage of the chain."""

from collections import defaultdict

import numpy as np
import pandas as pd

from cge.economy.economy import PRODUCT_BASES, totals
from cge.measures.simulated_sam import margin_values, purchase_values
from cge.solver.system import Equilibrium


def effective_rates(equilibrium: Equilibrium) -> pd.DataFrame:
    """By product, tax over the price net of that tax: `effective_rate` in all, and
    `hidden_rate` for the part that stuck to inputs on the way.

    The tax in a unit of spending, t, solves t = direct + A't, where A holds the cost shares of
    home-made inputs and margins. Taxes on capital goods are not traced.
    """
    model = equilibrium.model
    products = {product: place for place, product in enumerate(model.places["price"])}
    purchases = purchase_values(equilibrium)
    paid = _product_taxes(equilibrium, purchases)
    sold = totals(
        (c, base * equilibrium.value("price", c) * equilibrium.value("absorption", c))
        for c, base in equilibrium.table("base_absorption").items()
    )
    # The part of each activity's output that ends in a unit of each product sold at home.
    activities = {activity: place for place, activity in enumerate(model.economy.activities)}
    made = equilibrium.table("make_value")
    output, supply = (totals((key[side], v) for key, v in made.items()) for side in (0, 1))
    source = np.zeros((len(products), len(activities)))
    for (a, c), value in made.items():
        if c in model.places["home_sales"]:
            at_home = _home_sales(equilibrium, c)
            source[products[c], activities[a]] = value / output[a] * at_home / supply[c] / sold[c]
    inputs = np.zeros((len(activities), len(products)))
    for (c, buyer), value in purchases.items():
        if buyer in activities:
            inputs[activities[buyer], products[c]] = value
    chain = source @ inputs
    for service, good, value in margin_values(equilibrium, "home"):
        chain[products[good], products[service]] += value / sold[good]
    own = source @ [paid["production", a] for a in activities]
    own += [paid["sale", c] / sold[c] for c in products]
    on_inputs = source @ [paid["inputs", a] for a in activities]
    embodied = np.linalg.solve(np.eye(len(products)) - chain, own + on_inputs)
    families = set(model.economy.named("family"))
    spent = totals((c, v) for (c, buyer), v in purchases.items() if buyer in families)
    rates = {}
    for c, place in products.items():
        if spent.get(c, 0.0) > 0:
            net = 1 - embodied[place]
            at_the_till = paid["consumption", c] / spent[c]
            rates[c] = ((embodied[place] + at_the_till) / net, (embodied[place] - own[place]) / net)
    return pd.DataFrame.from_dict(rates, "index", columns=["effective_rate", "hidden_rate"])


def _home_sales(equilibrium: Equilibrium, c: str) -> float:
    value = equilibrium.value
    return value("base_home_sales", c) * value("home_price", c) * value("home_sales", c)


def _product_taxes(
    equilibrium: Equilibrium, purchases: dict[tuple[str, str], float]
) -> defaultdict[tuple[str, str], float]:
    """Taxes on products, by the stage at which they are paid and the activity or product."""
    economy = equilibrium.model.economy
    activities, families = set(economy.activities), set(economy.named("family"))
    scale, tax_paid = equilibrium.table("tax_scale"), equilibrium.table("tax_paid")
    marked = {name for name, a in economy.accounts.items() if "product_taxes" in a.groups}
    others = (set(economy.named("tax")) - marked) if marked else economy.private_levies
    paid: defaultdict[tuple[str, str], float] = defaultdict(float)
    for (tax, base, item, payer), rate in equilibrium.table("tax_rate").items():
        if tax in others or not rate:
            continue
        if base == "purchases":
            amount = scale[tax] * rate * purchases.get((item, payer), 0.0)
            if payer in activities:
                paid["inputs", payer] += amount
            elif payer in families:
                paid["consumption", item] += amount
        elif base in ("output", "value_added"):
            paid["production", payer] += tax_paid[tax, payer]
        elif base in PRODUCT_BASES and base != "exports":
            paid["sale", payer] += tax_paid[tax, payer]
    return paid
