"""What the names in results.csv are called in English. The catalogues translate them."""

MACRO = {
    "gdp": "GDP",
    "consumption": "Family consumption",
    "investment": "Investment",
    "exports": "Exports",
    "imports": "Imports",
    "government_revenue": "Public revenue",
    "employment": "Employment",
    "private_employment": "Private employees",
    "price_index": "Price index",
    "government_deficit": "Public deficit",
    "primary_balance": "Primary balance",
    "financing": "Raised to finance the reform",
    "government_consumption": "Government consumption",
    "stocks": "Change in stocks",
    "real_exchange_rate": "Real exchange rate",
}
INDICATORS = MACRO | {
    "output": "Output",
    "price": "Price",
    "capital": "Capital stock",
    "real_wage": "Real wage",
    "unemployment_rate": "Unemployment rate",
    "real_income": "Real income",
    "mean_income": "Mean income per head",
    "gini": "Gini index",
    "theil_t": "Theil T index",
    "fgt0_poverty": "Poverty: share (P0)",
    "fgt1_poverty": "Poverty: gap (P1)",
    "fgt2_poverty": "Poverty: severity (P2)",
    "fgt0_extreme": "Extreme poverty: share (P0)",
    "fgt1_extreme": "Extreme poverty: gap (P1)",
    "fgt2_extreme": "Extreme poverty: severity (P2)",
    "standard_rate": "Standard rate",
    "neutral_scale": "Neutral scale of the rates",
}
NEW_ACCOUNTS = {  # which a reform brings or groups, so that no SAM labels them
    "pis_cofins": "PIS-COFINS",
    "cashback": "Cashback",
    "vat": "VAT",
    "consumption_tax": "Consumption tax",
    "income_tax": "Tax on all income",
    "social_contribution": "Social contribution",
    "labour_tax": "Labour tax",
    "capital_tax": "Capital tax",
    "cbs_ibs": "CBS and IBS",
    "cbs_ibs_fixed": "CBS and IBS at fixed rates",
    "cbs_ibs_residual": "CBS and IBS residual",
    "cbs": "CBS",
    "ibs": "IBS",
    "cbs_fixed": "CBS at fixed rates",
    "ibs_fixed": "IBS at fixed rates",
    "cbs_residual": "CBS residual",
    "ibs_residual": "IBS residual",
    "selective_tax": "Selective tax",
}
GROUPINGS = {
    "family_type": "Family type",
    "region": "Region",
    "state": "State",
    "area": "Area",
    "sex": "Sex of the head",
    "race": "Race of the head",
}
GROUPS = {
    "North": "North",
    "Northeast": "Northeast",
    "Southeast": "Southeast",
    "South": "South",
    "Centre-West": "Centre-West",
    "urban": "Urban",
    "rural": "Rural",
    "female": "Woman",
    "male": "Man",
    "white": "White",
    "black": "Black",
    "brown": "Brown",
    "asian": "Asian",
    "indigenous": "Indigenous",
    "undeclared": "Undeclared",
}
CHANNELS = {"wages": "Wages", "jobs": "Jobs", "prices": "Prices", "transfers": "Transfers"}
EQUATIONS = {"wage": "Wage equation", "selection": "Selection equation"}
TERMS = {
    "schooling": "Years of schooling",
    "experience": "Experience",
    "experience_squared": "Experience squared",
    "log_family_earnings": "Log of family earnings",
    "no_family_earnings": "No family earnings",
    "constant": "Constant",
    "mills_ratio": "Inverse Mills ratio",
    "age": "Age",
    "age_squared": "Age squared",
    "male": "Man",
    "family_size": "Family size",
    "rural": "Rural",
}
CHECKS = {
    "benchmark_residual": "Largest residual with no reform",
    "residual": "Largest residual with the reform",
    "walras": "Walras' law: saving less investment",
    "simulated_sam_gap": "Largest imbalance in the simulated SAM",
    "neutrality_gap": "Distance from revenue neutrality",
    "law_gap": "Gap between the law's totals and the CGE model's",
    "link_gap": "Gap between the two models' employment",
    "link_rounds": "Rounds of the link",
    "cashback_gap": "Gap between the two models' cashback",
    "dynamics_residual": "Largest residual along the path",
    "dynamics_budget_gap": "Largest gap in the government's budget",
    "dynamics_terminal_gap": "Distance from the long run at the path's end",
    "dynamics_failed_draws": "Posterior draws with no path",
    "draws_solved": "Draws solved",
    "draws_failed": "Draws that failed",
}
KINDS = {"observed": "observed", "derived": "derived", "assumed": "assumed"}
SECTIONS = {
    "reform": "The reform",
    "elasticities": "Elasticities",
    "closure": "Closure",
    "years": "Year by year",
    "microsimulation": "Microsimulation",
    "sam": "Social accounting matrix (SAM)",
    "dynamics": "DSGE model",
}
TAX_BASES = {
    "output": "output",
    "value_added": "value added",
    "payroll": "payroll",
    "domestic_sales": "domestic sales",
    "imports": "imports",
    "exports": "exports",
    "sales": "sales",
    "purchases": "purchases",
    "income": "income",
}
BUYERS = {
    "families": "families",
    "producers": "producers",
    "investment": "investment",
    "government": "government",
}
DEFLATORS = {"gdp": "the GDP deflator", "price_index": "the price index"}
PRICE_INDICES = {
    "consumer": "the consumer price index",
    "composite": "the price index of all goods used at home",
}
NEUTRAL_TARGETS = {
    "real_revenue": "real public revenue",
    "share_of_gdp": "revenue as a share of GDP",
    "share_among": "the chosen taxes' revenue as a share of GDP",
    "deficit": "the real public deficit",
}
FINANCING = {
    "lump_sum": "a lump sum on families, in proportion to their income",
    "transfers": "benefits and pensions",
    "spending": "government consumption",
}
WELFARE = {
    "consumption": "Family consumption",
    "private_saving": "Saving of families and firms",
    "public_saving": "Public saving",
    "leisure": "Leisure",
    "capital_cost": "Return that new capital must earn",
    "total": "Total",
}
DEFICIT_PARTS = {
    "first_round": "First round",
    "reformed_taxes": "Bases of the reformed taxes",
    "other_taxes": "Other taxes",
    "own_contributions": "Contributions that the government pays to itself",
    "purchase_costs": "Cost of public purchases",
    "benefit_costs": "Real cost of benefits",
    "other_flows": "Interest and other flows",
    "total": "Total",
}
