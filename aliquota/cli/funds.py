"""`aliquota funds`."""

from typing import Annotated

import typer

from aliquota.cli import scenario_options as shared
from aliquota.cli.messages import tell, tell_notes
from aliquota.cli.options import reads_tables
from ingest import AUTO, ReadOptions

app = typer.Typer()
GUIDE = """
Cost: what the nation loses for each unit that the state gains; 1 for a lump sum.
Yield: what the state gains for each unit of the first round. Where it is near zero the cost is
very uncertain, and where it is not positive a higher rate raises nothing (inf)."""


@app.command()
@reads_tables
def funds(
    scenario: Annotated[
        str | None, typer.Argument(help="A scenario whose data, closure and elasticities to use.")
    ] = None,
    survey: shared.Survey = None,
    sam: shared.SamFile = None,
    assignments: shared.Assignments = None,
    csv: Annotated[bool, typer.Option("--csv", help="Print CSV, a row a tax and horizon.")] = False,
    reading: ReadOptions = AUTO,
) -> None:
    """The marginal cost of public funds of each tax, in the short run and the long run."""
    import aliquota
    from aliquota.reports.terminal import printable

    table = aliquota.funds(
        scenario,
        survey=survey,
        sam=sam,
        overrides=shared.overrides_from(assignments, None, None),
        options=reading,
        progress=tell,
    )
    if csv:
        print(printable(table.to_csv(index=False, lineterminator="\n")), end="")
    else:
        wide = table.drop_duplicates("tax").set_index("tax")[["revenue"]].rename_axis(None)
        shown = {"Revenue": wide["revenue"].map("{:,.0f}".format)}
        for horizon, rows in table.set_index("tax").groupby("horizon", sort=False):
            name = str(horizon).replace("_", " ")
            shown |= {f"Cost, {name}": rows["marginal_cost"], f"Yield, {name}": rows["net_yield"]}
        text = wide.assign(**shown)[list(shown)].to_string(float_format="{:.2f}".format)
        title = f"Marginal cost of public funds: {table.attrs['sam']}"
        if "synthetic_sam_splits" in table:
            title += "\nSYNTHETIC SPLITS: the labour and family splits rest on simulated people."
        print(printable(f"{title}\n{text}\n{GUIDE}"))
    tell_notes(table.attrs["notes"])
