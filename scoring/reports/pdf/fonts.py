"""The fonts that come with riskapp. System fonts are never used, so a report looks the same anywhere."""

from functools import cache
from pathlib import Path

import fontpkg_noto_sans
import fontpkg_noto_sans_arabic
import noto_cjk_sans_otc
import typst
from fontTools.ttLib import TTFont

# In order of preference.
FILES = {
    "Noto Sans": fontpkg_noto_sans.ROOT / "files" / "NotoSans[wdth,wght].ttf",
    "Noto Sans Arabic": fontpkg_noto_sans_arabic.ROOT / "files" / "NotoSansArabic[wdth,wght].ttf",
    "Noto Sans CJK SC": Path(str(noto_cjk_sans_otc.FONT_PATH)),
}
# Typst carries this one inside itself. It has the signs that engineers type, which the others lack.
SYMBOL_FONT, SYMBOL_WIDTH = "DejaVu Sans Mono", 0.602
SYMBOLS = "⌀⌒⏎✔✗✘✕✖☐☑☒⚠⚡⚙☢☣★☆" + "".join(map(chr, [*range(0x2190, 0x2200), *range(0x25A0, 0x2600)]))
FAMILIES = [*FILES, SYMBOL_FONT]


@cache
def font_book() -> typst.Fonts:
    folders = [path.parent for path in FILES.values()]
    return typst.Fonts(include_system_fonts=False, include_embedded_fonts=True, font_paths=folders)


@cache
def advances() -> dict[str, float]:
    """The width in ems of every character that can be printed."""
    widths = dict.fromkeys(SYMBOLS, SYMBOL_WIDTH)
    for path in reversed(FILES.values()):
        with TTFont(path, fontNumber=0, lazy=True) as font:
            em, metrics = font["head"].unitsPerEm, font["hmtx"]
            widths |= {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}
    return widths
