"""A DSGE command's results as terminal tables, and as a folder of CSV, Excel and figures."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from aliquota.cli.messages import note
from dsge.model.model import Model
from ingest import csv_text, write_folder

WIDTH = 100  # wider tables wrap


class Notes(list[str]):
    """Call it with a note: it is printed at once, and kept for the workbook."""

    def __call__(self, text: str) -> None:
        note(text)
        self.append(text)


@dataclass(frozen=True)
class Section:
    title: str
    table: pd.DataFrame  # its index is the first column
    remark: str = ""
    chart: Literal["responses", "paths", "shares"] | None = None

    def decimals(self, column: pd.Series) -> int:
        """Four, or enough for three digits of a typical number that is not rounding error."""
        if self.chart == "shares":
            return 2
        sizes = np.abs(column.to_numpy()) if column.dtype.kind == "f" else np.ones(1)
        typical = np.quantile(sizes[sizes > 1e-11], 0.75) if (sizes > 1e-11).any() else 1.0
        return next((places for places in range(4, 10) if not typical < 10.0 ** (2 - places)), 10)

    def text(self) -> str:
        columns = [_written(column, self.decimals(column)) for _, column in self.table.items()]
        table = pd.concat(columns, axis=1).rename_axis(index=None, columns=self.table.index.name)
        body = table.to_string(line_width=WIDTH)
        lines = [line.rstrip(" \\") for line in body.splitlines()] if len(table) else []
        return "\n".join([f"{self.title}. {self.remark}".strip(), *lines])


@dataclass(frozen=True)
class Computed:
    name: str
    model: Model
    notes: Notes
    table: pd.DataFrame  # what --csv prints
    sections: list[Section]

    def text(self) -> str:
        return "\n\n".join(section.text() for section in self.sections) + "\n"

    def write(self, folder: Path) -> None:
        from dsge import output

        sheets = [
            output.Sheet(
                section.title,
                section.table.reset_index(allow_duplicates=True),
                section.remark,
                _EXCEL_CHARTS[section.chart],
                "0." + "0" * max(section.decimals(column) for _, column in section.table.items()),
            )
            for section in self.sections
        ]
        notes = [f"Model: {self.model.path.name}", *self.model.notes, *self.notes]
        sheets.append(output.Sheet("Notes", pd.DataFrame({"note": notes})))
        files: dict[str, str | bytes] = {
            f"{self.name}.csv": csv_text(self.table),
            f"{self.name}.xlsx": output.workbook(sheets),
            **output.figure_files(self._figures()),
        }
        write_folder(folder, files, stale=[f"{self.name}_*.png"])

    def _figures(self) -> dict[str, Any]:
        from dsge import output

        labels, figures = self.model.long_names, {}
        for section in self.sections:
            if section.chart == "responses":
                return dict(output.irf_figures(self.table, labels))
            if section.chart == "paths":
                numbers = section.table.select_dtypes("number")
                figures[f"{self.name}_paths"] = output.path_figure(numbers, section.title, labels)
            elif section.chart == "shares" and len(shares := section.table.dropna()):
                name = f"{self.name}_{section.title.lower().removeprefix('variance ')}".replace(
                    " ", "_"
                )
                figures[name] = output.variance_figure(shares, labels)
        return figures


_EXCEL_CHARTS: dict[str | None, Any] = {
    None: None,
    "responses": "lines",
    "paths": "lines",
    "shares": "stacked",
}


def _written(column: pd.Series, decimals: int) -> pd.Series:
    if column.dtype.kind != "f":
        return column
    rounded = (column.to_numpy().round(decimals) + 0.0).tolist()
    cells = ["-" if math.isnan(value) else f"{value:.{decimals}f}" for value in rounded]
    return pd.Series(cells, column.index, object, column.name)
