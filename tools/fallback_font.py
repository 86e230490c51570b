"""Makes the fall-back font from Noto Sans CJK: the characters that IPAex Gothic lacks, as TrueType outlines.

reportlab cannot embed Noto's own PostScript outlines. Run this, with `fonttools`, only for a new release of Noto:

    python -m tools.fallback_font NotoSansCJK-Regular.ttc
"""

import io
import lzma
import sys
from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

FONTS = Path(__file__).parents[1] / "src" / "gasledger" / "files" / "fonts"
JAPANESE_FACE, COPYRIGHT, LICENCE = 0, 0, 13
CURVE_ERROR_UNITS = 2


def truetype_glyph(outlines, name):
    pen = TTGlyphPen(None)
    outlines[name].draw(Cu2QuPen(pen, CURVE_ERROR_UNITS, reverse_direction=True))
    return pen.glyph()


def main(source: str) -> None:
    noto, covered = TTFont(source, fontNumber=JAPANESE_FACE), TTFont(FONTS / "ipaexg.ttf").getBestCmap()
    characters = {code: name for code, name in noto.getBestCmap().items() if code not in covered}
    names, outlines = [".notdef", *sorted(set(characters.values()))], noto.getGlyphSet()
    builder = FontBuilder(noto["head"].unitsPerEm, isTTF=True)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(characters)
    builder.setupGlyf({name: truetype_glyph(outlines, name) for name in names})
    glyphs = builder.font["glyf"]
    builder.setupHorizontalMetrics({name: (outlines[name].width, getattr(glyphs[name], "xMin", 0)) for name in names})
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable(
        {
            "familyName": "Gasledger Fallback",
            "styleName": "Regular",
            "psName": "GasledgerFallback",
            "copyright": noto["name"].getDebugName(COPYRIGHT),
            "licenseDescription": noto["name"].getDebugName(LICENCE),
        }
    )
    builder.setupOS2(fsType=0, sTypoAscender=880, sTypoDescender=-120)
    builder.setupPost(keepGlyphNames=False)
    builder.save(buffer := io.BytesIO())
    (FONTS / "fallback.ttf.xz").write_bytes(lzma.compress(buffer.getvalue()))


if __name__ == "__main__":
    main(sys.argv[1])
