"""Tables for German Excel, in which no text becomes a formula and no number loses its zero or plus."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

Rows = Iterable[Sequence[str | int | None]]


def protected(value: str | int | None) -> str | int | None:
    if not isinstance(value, str):
        return value
    if re.fullmatch(r"\+?[0-9][0-9eE .,/-]*", value):
        # The one notation that Excel keeps as text on a double click. It holds no character that could do more.
        return f'="{value}"'
    return f"'{value}" if re.match(r"'*[=+@-]", value) else value


def to_csv(rows: Rows) -> bytes:
    result = io.StringIO()
    csv.writer(result, delimiter=";").writerows(map(protected, row) for row in rows)
    return result.getvalue().encode("utf-8-sig")


def to_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """The first row of each sheet is its header."""
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for column in range(1, 16):
            sheet.column_dimensions[get_column_letter(column)].width = 20
        for number, row in enumerate(rows):
            cells = []
            for value in row:
                cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value) if isinstance(value, str) else value)
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"
                if number == 0:
                    cell.font = Font(bold=True)
                cells.append(cell)
            sheet.append(cells)
    result = io.BytesIO()
    book.save(result)
    return result.getvalue()
