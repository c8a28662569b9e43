"""Small notebooks of the kind that other people write."""

import base64
import io

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image, ImageDraw


def code(source, *saved, tags=()):
    count = 1 if saved else None
    return new_code_cell(
        source, outputs=list(saved), execution_count=count, metadata={"tags": list(tags)}
    )


def prose(source, **attachments):
    return new_markdown_cell(source, **({"attachments": attachments} if attachments else {}))


def printed(text, name="stdout"):
    return new_output("stream", name=name, text=text)


def shown(data):
    return new_output("display_data", data=data)


def save(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=list(cells)), path)
    return path


def drawing(peak=20, scale=1, smooth=False):
    """A PNG of a line with one peak."""
    factor = scale * (4 if smooth else 1)
    picture = Image.new("RGB", (300 * factor, 200 * factor), "white")
    points = [(x * factor, y * factor) for x, y in [(10, 190), (150, peak), (290, 190)]]
    pen = ImageDraw.Draw(picture)
    pen.rectangle(
        [5 * factor, 5 * factor, 295 * factor, 195 * factor], outline="black", width=2 * factor
    )
    pen.line(points, fill="navy", width=3 * factor)
    buffer = io.BytesIO()
    picture.resize((300 * scale, 200 * scale), Image.Resampling.BOX).save(buffer, "png")
    return buffer.getvalue()


def encoded(content):
    return base64.b64encode(content).decode()
