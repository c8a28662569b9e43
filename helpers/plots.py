"""One look for every figure: sized for the page, and legible in greyscale."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

WIDTH_INCHES = 6.5
BLUE, ORANGE, GREY, INK = "#1f4e79", "#d1701c", "#8c8c8c", "#1a1a1a"
COLOURS = (BLUE, ORANGE, "#3a8f6b", "#8a4f9e", GREY, INK)
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3)))
MARKERS = ("o", "s", "^", "D", "v", "x")
SHADES = ("#eef3f8", "#c3d5e6", "#7fa3c4", "#3d6a96")
"""Fills that darken in order."""

_STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=DASHES),
    "grid.color": "#e3e3e3",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "image.cmap": "Blues",
    "savefig.dpi": 300,  # for the artists drawn with rasterized=True
}


class _ShownFigure(Figure):
    """Shows itself in Jupyter, which a plain Figure does only once pyplot has been imported."""

    def _repr_svg_(self) -> str:
        return to_svg(self, "figure")


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 3.2, **options: Any
) -> tuple[Figure, Any]:
    """A page-wide figure and its axes. `options` go to `Figure.subplots`."""
    mpl.rcParams.update(_STYLE)
    figure = _ShownFigure(figsize=(WIDTH_INCHES, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def to_svg(figure: Figure, name: str) -> str:
    """The same figure gives the same bytes. Letters are outlines, so no font is needed."""
    buffer = io.StringIO()
    with mpl.rc_context({"svg.hashsalt": name}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the box that is drawn shows it
        with _laid_out(figure):
            unstamped = dict.fromkeys(["Date", "Creator", "Type"])
            figure.savefig(buffer, format="svg", metadata=unstamped)
    return " ".join(buffer.getvalue().split())


@contextmanager
def _laid_out(figure: Figure) -> Iterator[None]:
    """Left to itself, `savefig` draws the whole figure once more, only to run its layout."""
    engine, canvas, dpi = figure.get_layout_engine(), figure.canvas, figure.dpi
    if engine is None or not isinstance(figure, _ShownFigure):
        yield
        return
    try:
        FigureCanvasSVG(figure)
        figure.dpi = 72  # an SVG's own, in which its text is measured
        engine.execute(figure)
        figure.set_layout_engine(None)
        yield
    finally:
        figure.set_canvas(canvas)
        figure.dpi = dpi
        figure.set_layout_engine(engine)


def rehearse() -> None:
    """Draw something once, so that the first real figure need not wait for fonts and modules."""
    with mpl.rc_context():
        figure, axes = new_figure()
        axes.semilogy([1, 10, 100], label="x")
        axes.legend()
        to_svg(figure, "rehearsal")


def literal(user_text: object) -> str:
    """Text escaped so that matplotlib draws it as typed, and not as a formula."""
    return " ".join(str(user_text).split()).replace("$", r"\$")
