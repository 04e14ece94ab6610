"""The report's charts and maps one by one, for a notebook or a paper."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, tostring

import pandas as pd

from aliquota.reports import maps, svg
from aliquota.reports.layout import Chart, Map, Table
from aliquota.reports.sheets import chapters
from aliquota.reports.view import Run
from ingest import InputError, fold, suggest, write_whole

LINE, SWATCH, LETTER = 13, 8, 5.2  # in the drawing's units
PIXELS = 520


@dataclass(frozen=True, eq=False)
class Drawing:
    """A chart as an SVG image that stands alone, and the `table` that it draws."""

    title: str
    svg: str = field(repr=False)
    table: pd.DataFrame = field(repr=False)

    def save(self, file: str | Path) -> Path:
        if Path(file).suffix.lower() != ".svg":
            raise InputError(f"{file}: a chart is written as SVG. Give a name that ends in .svg.")
        write_whole(Path(file), self.svg)
        return Path(file)

    def _repr_svg_(self) -> str:
        return self.svg


class Figures(Mapping[str, Drawing]):
    """A run's charts by title. A part of a title serves, if only one has it."""

    def __init__(self, run: Run) -> None:
        self._figures: dict[str, Drawing] = {}
        for _, sheets in chapters(run):
            for block in (block for sheet in sheets for block in sheet.blocks):
                if isinstance(block, Chart | Map) and block.title not in self._figures:
                    drawn = Drawing(block.title, _image(block, run), _frame(block.table))
                    self._figures[block.title] = drawn

    def __getitem__(self, title: str) -> Drawing:
        if title in self._figures:
            return self._figures[title]
        found = [own for own in self._figures if fold(title) in fold(own)]
        if len(found) != 1:
            way_out = f"Choose from: {'; '.join(found)}." if found else suggest(title, self)
            raise KeyError(f'No one chart is called "{title}". {way_out}')
        return self._figures[found[0]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __repr__(self) -> str:
        return "\n".join(self)

    def _repr_html_(self) -> str:
        images = "".join(figure.svg for figure in self.values())
        style = "display: flex; flex-wrap: wrap; gap: 1em; align-items: start"
        return f'<div style="{style}">{images}</div>'


def _image(block: Chart | Map, run: Run) -> str:
    """The drawing, under its title and legend and over what the data rest on."""
    drawing = fromstring(
        svg.draw(block, run.say) if isinstance(block, Chart) else maps.draw(block, run.say)
    )
    width, height = map(float, drawing.attrib["viewBox"].split()[2:])
    image = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "class": "aliquota"})
    image.attrib |= {"role": "img", "aria-label": block.title, "font-family": "sans-serif"}
    svg.add(image, "style", _styles())
    svg.add(image, "rect", width="100%", height="100%", fill="#fff")

    def write(text: str, y: float, style: str = "") -> float:
        for line in textwrap.wrap(text, int(width / LETTER / (1.15 if style else 1))):
            y += LINE
            svg.add(image, "text", line, x=2, y=y, style=style)
        return y

    y, x = write(block.title, 0, "font-weight: bold") + LINE, 2.0
    for series in block.series if isinstance(block, Chart) else ():
        room = 3.5 * SWATCH + LETTER * len(series.name)
        x, y = (2.0, y + LINE) if x + room > width else (x, y)
        svg.add(image, "rect", x=x, y=y - SWATCH, width=SWATCH, height=SWATCH, fill=series.colour)
        svg.add(image, "text", series.name, x=x + SWATCH + 3, y=y)
        x += room
    svg.add(image, "g", transform=f"translate(0 {y + 4})").extend(drawing)
    y = write(run.warning, y + 4 + height) + 6
    image.attrib |= {"viewBox": f"0 0 {width:g} {y:g}", "width": str(PIXELS)}
    image.set("height", f"{PIXELS * y / width:.0f}")
    return tostring(image, encoding="unicode")


def _styles() -> str:
    """The page's rules for drawings, kept from reaching anything else in a notebook."""
    sheet = (files("aliquota.reports") / "data" / "report.css").read_text("utf-8")
    for name, value in re.findall(r"(--[\w-]+): ([^;]+);", sheet):
        sheet = sheet.replace(f"var({name})", value)
    return " ".join(f".aliquota {rule}" for rule in re.findall(r"^svg ([^{\n]+\{.*)", sheet, re.M))


def _frame(table: Table) -> pd.DataFrame:
    names = [f"{column.over} {column.heading}".strip() for column in table.columns]
    rows = [[getattr(cell, "value", cell) for cell in row] for row in table.rows]
    return pd.DataFrame(rows, columns=names)
