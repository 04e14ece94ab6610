"""What the brief calls things, in English. The catalogues translate them."""

INDICES = {
    "transfer_scale": "Benefits",
    "productivity": "Productivity",
    "world_import_price": "World prices of imports",
    "world_export_price": "World prices of exports",
}
PAYS = {
    "lump_sum": "a charge on families",
    "transfers": "a cut in benefits and pensions",
    "spending": "a cut in government consumption",
    "tax": "higher taxes",
}
GETS = {
    "lump_sum": "a payment to families",
    "transfers": "higher benefits and pensions",
    "spending": "more government consumption",
    "tax": "a tax cut",
}
TAKES = {
    "lump_sum": "To hold the deficit, families pay {} a year, in proportion to their income.",
    "transfers": "To hold the deficit, benefits and pensions are cut by {} a year.",
    "spending": "To hold the deficit, government consumption is cut by {} a year.",
}
GIVES = {
    "lump_sum": "With the deficit held, families get {} a year, in proportion to their income.",
    "transfers": "With the deficit held, benefits and pensions rise by {} a year.",
    "spending": "With the deficit held, government consumption rises by {} a year.",
}
# The run's notes that have a plain wording, the weightiest first.
WARNINGS = {
    "terminal.changes_nothing": "One of the scenario's changes reaches nothing, and has no effect.",
    "terminal.high_rate": "One of the rates is so high that it may have been mistyped.",
    "closure.level_of_purchases": (
        "The total of government purchases adjusts to hold the budget, so the reform changes only "
        "what is bought."
    ),
    "taxes.on_dividends": (
        "The revenue from dividends is a ceiling: it assumes that firms go on paying out as much."
    ),
    "legal.top_rate": (
        "The revenue from a higher top rate is a ceiling: it assumes that nobody declares less, "
        "or takes pay as profits."
    ),
    "legal.bpc_age": (
        "The saving on BPC is a ceiling: some who lose it by age would qualify by disability."
    ),
    "legal.minimum_tax": (
        "The revenue from high incomes is a ceiling: it assumes that nobody changes how they "
        "take profits to avoid the tax."
    ),
    "legal.abroad": (
        "The revenue from dividends sent abroad is a ceiling: exemptions and tax credits would "
        "lower it."
    ),
    "law.relief_falls_short": "At these rates, some incomes that are exempt today would pay tax.",
    "legal.minimum_wage": (
        "The effect on jobs rests on an assumption: jobs at the minimum wage fall as much as it "
        "rises."
    ),
    "legal.means_test": (
        "The effect on jobs rests on an assumption: a benefit that is lost with a job discourages "
        "work, as a tax does."
    ),
    "closure.large_capital_change": (
        "The result rests on a large change in the country's capital, which would take decades."
    ),
    "closure.negative_rates": "Some tax rates turn negative, so they become subsidies.",
    "closure.jumping_wage": (
        "Some wages move a great deal, because the number of those jobs is taken as fixed."
    ),
    "closure.exhausted_supply": (
        "In some kinds of work everyone who seeks a job finds one, so jobs can rise no further."
    ),
    "law.nominal": (
        "The law and the incomes are of different years, so inflation counts as part of the reform."
    ),
    "survey.small": "The sample is small, so the figures on families are very uncertain.",
    "run.few_workers": (
        "The sample has few workers of some kinds, so the figure for jobs is very uncertain."
    ),
}
