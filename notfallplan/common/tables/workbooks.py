"""XLSX, XLS and ODS. A number is read with the leading zeros that its cell shows."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any

import openpyxl
import xlrd
from defusedxml import ElementTree

from notfallplan.common.refusal import Refusal
from notfallplan.common.tables.sheet import (
    MAX_COLUMNS,
    MAX_ROWS,
    SPREADSHEET_ROWS,
    Sheet,
    collect,
    marked,
    too_many_rows,
)

PROTECTED = "Die Datei ist mit einem Passwort geschützt. Speichern Sie eine Kopie ohne Passwort."
UNCOMPUTED = "#FORMEL!"
TABLE, OFFICE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)


def _shown(value: Any, number_format: str) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is not int:
        return "" if value is None else str(value)
    pattern = re.sub(r'\[[^]]*]|[\\" /()-]', "", number_format.partition(";")[0])
    return str(value).zfill(len(pattern)) if re.fullmatch("0+", pattern) else str(value)


def read_xlsx(content: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    uncomputed = False
    for name in archive.namelist():
        if re.match(r"xl/worksheets/[^/]+$", name):
            xml = archive.read(name)
            # Counting in the raw text refuses in a moment what would take a minute to parse.
            if xml.count(b"</row>") > MAX_ROWS + 20 and len(re.findall(rb"</c></row>", xml)) > MAX_ROWS + 20:
                raise too_many_rows()
            uncomputed |= bool(re.search(rb'(?<!t="str")><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>', xml))
    strikes = "xl/styles.xml" in archive.namelist() and b"strike" in archive.read("xl/styles.xml")
    sheets = _xlsx_sheets(content, strikes, data_only=True)
    if uncomputed:
        # A formula that no program has worked out yet would read as an empty cell.
        for sheet, formulas in zip(sheets, _xlsx_sheets(content, strikes, data_only=False), strict=True):
            for values, row in zip([*sheet.rows, *repeat([], len(formulas.rows))], formulas.rows, strict=False):
                for index, formula in enumerate(row):
                    row[index] = (values[index] if index < len(values) else "") or (formula and UNCOMPUTED)
            sheet.rows = formulas.rows
    return sheets


def _xlsx_sheets(content: bytes, strikes: bool, data_only: bool) -> list[Sheet]:
    """Looking up each cell's font takes time, so it is done only in a workbook that `strikes` anything."""

    def shown(cell: Any) -> str:
        return marked(_shown(cell.value, cell.number_format or ""), strikes and cell.font and cell.font.strike)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
        sheets = []
        for sheet in book.worksheets:
            # Some programs state a wrong size, which would cut rows off.
            sheet.reset_dimensions()
            rows = (map(shown, row) for row in sheet.iter_rows())
            sheets.append(Sheet(sheet.title, collect(rows), sheet.sheet_state != "visible"))
    return sheets


def read_xls(content: bytes) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise Refusal(PROTECTED)
    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise Refusal(PROTECTED) from None
        raise

    def shown(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        style = book.xf_list[cell.xf_index]
        text = _shown(cell.value, book.format_map[style.format_key].format_str or "")
        return marked(text, book.font_list[style.font_index].struck_out)

    return [
        Sheet(sheet.name, collect(map(shown, row) for row in sheet.get_rows()), bool(sheet.visibility))
        for sheet in book.sheets()
    ]


def read_ods(archive: zipfile.ZipFile) -> list[Sheet]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Refusal(PROTECTED)
    events = ElementTree.iterparse(archive.open("content.xml"), events=("start", "end"))

    struck: set[str | None] = set()

    def tables() -> Iterator[Any]:
        for event, element in events:
            if event == "start" and element.tag == f"{TABLE}table":
                yield element
            elif event == "end" and element.tag == f"{STYLE}style":
                lines = {part.get(f"{STYLE}text-line-through-style", "none") for part in element}
                struck.update([element.get(f"{STYLE}name")] if lines - {"none"} else [])

    def rows() -> Iterator[list[str]]:
        left = SPREADSHEET_ROWS
        for event, element in events:
            if event == "end" and element.tag == f"{TABLE}table":
                return
            if event == "end" and element.tag == f"{TABLE}table-row":
                count = min(int(element.get(f"{TABLE}number-rows-repeated", 1)), left)
                left -= count
                cells = _ods_cells(element, struck)
                yield from repeat(cells if any(cells) else [], count)
                element.clear()

    return [Sheet(table.get(f"{TABLE}name", ""), collect(rows())) for table in tables()]


def _ods_cells(row: Any, struck: set[str | None]) -> list[str]:
    cells: list[str] = []
    for cell in row:
        for blank in [*cell.iter(f"{TEXT}s"), *cell.iter(f"{TEXT}line-break")]:
            blank.text = " "
        text = " ".join("".join(paragraph.itertext()) for paragraph in cell.findall(f"{TEXT}p"))
        # A narrow column shows 4,92E+11, but the value is whole.
        if cell.get(f"{OFFICE}value-type") == "float" and not text.isdecimal():
            text = _shown(float(cell.get(f"{OFFICE}value")), "")
        text = marked(text, cell.get(f"{TABLE}style-name") in struck)
        cells += [text] * min(int(cell.get(f"{TABLE}number-columns-repeated", 1)), MAX_COLUMNS - len(cells))
    return cells
