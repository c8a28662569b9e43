"""The fonts of a PDF: the same on every machine, unless the text needs more than those have."""

import re
from functools import cache

import typst

from helpers.pipeline.render.pandoc import package_file

_COMMON = re.compile("[\0-\u052f\u2000-\u22ff\ufe00-\ufe0f\ue000\ue001]")
"""Latin, Greek, Cyrillic, punctuation and mathematical signs."""


def fonts_for(text: str) -> tuple[typst.Fonts, str]:
    """The fonts to use, and the characters that none of them has."""
    rare = sorted(set(_COMMON.sub("", text)))
    if rare:
        from matplotlib.font_manager import findSystemFonts

        rare = _not_in(rare, findSystemFonts([_bundled_folder()]))
    if not rare:
        return fonts(with_system=False), ""
    return fonts(with_system=True), "".join(_not_in(rare, findSystemFonts()))


@cache
def fonts(with_system: bool) -> typst.Fonts:
    """Typst's own fonts, and matplotlib's for rarer signs."""
    return typst.Fonts(include_system_fonts=with_system, font_paths=[_bundled_folder()])


def _bundled_folder() -> str:
    return str(package_file("matplotlib", "mpl-data", "fonts", "ttf"))


def _not_in(characters: list[str], paths: list[str]) -> list[str]:
    from matplotlib.ft2font import FT2Font

    for path in paths:
        if "LastResort" not in path:  # which has a box for everything
            try:
                font = FT2Font(path)
            except (RuntimeError, OSError):
                continue
            characters = [each for each in characters if not font.get_char_index(ord(each))]
    return characters
