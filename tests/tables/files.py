"""Files in each format, made from rows."""

import io
import zipfile
from html import escape

import openpyxl
import xlwt


def lines(*rows):
    return "\n".join(rows) + "\n"


def workbook(formats=(), *, merged=(), hidden=(), struck=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in formats:
            sheet[cell].number_format = number_format
        for cells in merged:
            sheet.merge_cells(cells)
        for number in hidden:
            sheet.row_dimensions[number].hidden = True
        for cell in struck:
            sheet[cell].font = openpyxl.styles.Font(strike=True)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def old_workbook(rows, formats=None, hidden=()):
    """`formats` goes by the column's position."""
    book, buffer = xlwt.Workbook(encoding="utf-8"), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for y, row in enumerate(rows):
        sheet.row(y).hidden = y + 1 in hidden
        for x, cell in enumerate(row):
            style = xlwt.easyxf(num_format_str=(formats or {}).get(x, "General"))
            sheet.write(y, x, cell, style)
    book.save(buffer)
    return buffer.getvalue()


def open_document(rows, hidden=()):
    """A cell may be a pair of its value and the text that it shows."""

    def cell(value):
        value, shown = value if isinstance(value, tuple) else (value, str(value))
        kind = "percentage" if shown.endswith("%") else "float"
        typed = f'o:value-type="{kind}" o:value="{value}"' if isinstance(value, int | float) else ""
        return f"<t:table-cell {typed}><x:p>{escape(shown)}</x:p></t:table-cell>"

    body = "".join(
        f'<t:table-row t:visibility="{"collapse" if number in hidden else "visible"}">'
        f'{"".join(map(cell, row))}<t:table-cell t:number-columns-repeated="16000"/></t:table-row>'
        for number, row in enumerate(rows, start=1)
    )
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in {"o": "office", "t": "table", "x": "text"}.items()
    )
    padding = '<t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row>'
    content = (
        f"<o:document-content {spaces}><t:table "
        f't:name="S">{body}{padding}</t:table></o:document-content>'
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content})


def web_page(rows):
    body = "".join(f"<tr>{''.join(f'<td>{escape(str(c))}</td>' for c in row)}</tr>" for row in rows)
    return f"<html><body><table>{body}</table></body></html>".encode()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
