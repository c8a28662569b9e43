"""Fit pandoc's Word file to tables of numbers. As written, their digits break across lines."""

import io
import re
import zipfile

# Lengths are in twentieths of a point, and sizes of type in half points.
_LINE = 9900
_PAGE = (
    '<w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1200" w:right="1000" w:bottom="1200" '
    'w:left="1000" w:header="600" w:footer="600" w:gutter="0"/>'
)
_LETTER, _PADDING = 92, 220
_CELL_STYLE = (
    '<w:style w:type="paragraph" w:customStyle="1" w:styleId="Cell"><w:name w:val="Cell"/>'
    '<w:basedOn w:val="Compact"/><w:rPr><w:sz w:val="15"/></w:rPr></w:style>'
)
_INNERMOST_TABLE = re.compile(r"<w:tbl>(?:(?!<w:tbl>).)*?</w:tbl>", re.DOTALL)


def laid_out(docx: bytes) -> bytes:
    edits = {"word/document.xml": _document, "word/styles.xml": _styles}
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(docx)) as old, zipfile.ZipFile(buffer, "w") as new:
        for item in old.infolist():
            content, edit = old.read(item), edits.get(item.filename)
            new.writestr(item, edit(content.decode()) if edit else content)
    return buffer.getvalue()


def _styles(xml: str) -> str:
    """Smaller type for the text and for code, and a style for cells."""
    xml = xml.replace('<w:sz w:val="24" />', '<w:sz w:val="20" />', 1)
    xml = re.sub(r'(?s)(styleId="VerbatimChar".*?<w:sz w:val=")\d+', r"\g<1>16", xml, count=1)
    xml = xml.replace('w:w="108"', 'w:w="50"')
    return xml.replace("</w:styles>", f"{_CELL_STYLE}</w:styles>")


def _document(xml: str) -> str:
    return _INNERMOST_TABLE.sub(_table, xml).replace("</w:sectPr>", f"{_PAGE}</w:sectPr>")


def _table(found: re.Match[str]) -> str:
    """Each column gets room for its longest word, and shares the rest by its longest cell."""
    xml = found[0].replace('<w:pStyle w:val="Compact" />', '<w:pStyle w:val="Cell" />')
    rows = [
        [re.sub("<[^>]*>", "", cell) for cell in row.split("<w:tc>")[1:]]
        for row in xml.split("<w:tr>")[1:]
    ]
    columns = list(zip(*rows, strict=False))
    if "<w:drawing>" in xml or len(columns) != xml.count("<w:gridCol "):
        return xml
    least = [_width(" ".join(column).split()) for column in columns]
    extra = [
        max(_width(column[1:]) - width, 0) for column, width in zip(columns, least, strict=True)
    ]
    share = min(max(_LINE - sum(least), 0) / max(sum(extra), 1), 1)
    shrink = min(_LINE / sum(least), 1)
    widths = iter(round(shrink * a + share * b) for a, b in zip(least, extra, strict=True))
    return re.sub(r'<w:gridCol w:w="\d+"', lambda _: f'<w:gridCol w:w="{next(widths)}"', xml)


def _width(texts: list[str] | tuple[str, ...]) -> int:
    return _LETTER * max(map(len, texts), default=0) + _PADDING
