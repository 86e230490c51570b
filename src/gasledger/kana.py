"""Normalises Japanese script, for searching and for bank files."""

import re
import unicodedata

_TO_KATAKANA = {code: code + ord("ァ") - ord("ぁ") for code in range(ord("ぁ"), ord("ゖ") + 1)}

# Each group begins with the usual form. The rest are how a family register, or a bank, may write it.
_VARIANTS = (
    "高髙 崎﨑嵜碕 吉𠮷 辺邊邉 斉斎齊齋 沢澤 浜濱濵 島嶋嶌 広廣 国國圀 徳德 恵惠 栄榮 竜龍 滝瀧 桜櫻 柳栁 桑桒 "
    "富冨 峰峯 館舘 渕淵 条條 蔵藏 真眞 実實 寿壽 万萬 与與 会會 伝傳 関關 黒黑 瀬瀨 頼賴 横橫 薮藪籔 桧檜 槙槇 "
    "曽曾 増增 緒緖 祢禰 弥彌 礼禮 静靜 満滿 浅淺 県縣 区區 学學 団團 塩鹽 亀龜 児兒 来來 楽樂 豊豐 荘莊 将將 "
    "応應 薫薰 寛寬 稲稻 穂穗 郷鄕 青靑 清淸 船舩 松枩 杉杦 野埜 土圡 橋槗 岡崗 凜凛 遥遙 尭堯 "
    "アァ イィ ウゥ エェ オォ ツッ ヤャ ユュ ヨョ ワヮ カヵ ケヶ ジヂ ズヅ"
)
_USUAL_FORMS = str.maketrans({variant: group[0] for group in _VARIANTS.split() for variant in group[1:]})
_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_DIGITS = "〇一二三四五六七八九"
_POWERS = {"十": 10, "百": 100, "千": 1000}
_NUMERALS = f"[{_DIGITS}{''.join(_POWERS)}]+"
_BLOCK_NUMBERS = re.compile(
    f"{_NUMERALS}(?=丁目|番|号)|(?:(?<=丁目)|(?<=番地)|(?<=番))ノ?{_NUMERALS}(?:[-‐‑–—―−ーノ]{_NUMERALS})*(?![番号\\w])"
)
# The が of a place, which is also written ヶ or ケ. In katakana it counts only between kanji, to spare 東京ガス.
_PLACE_GA = re.compile(r"(?<=[一-鿿々])[がガ](?=[一-鿿]|$)|が(?=[一-鿿])")
_AFTER_A_NUMBER = re.compile(r"(?<=\d) ?(?:丁目|番地ノ?|番ノ?|号室?|[-‐‑–—―−ーノ](?= ?\d)) ?")


def to_katakana(text: str) -> str:
    return text.translate(_TO_KATAKANA)


def usual_spelling(text: str) -> str:
    """Normalises a name or an address: 髙橋 becomes 高橋, and 霞が関一丁目五番２０号 becomes 霞ケ関1-5-20-."""
    text = to_katakana(_PLACE_GA.sub("ケ", unicodedata.normalize("NFKC", text).casefold()))
    text = _BLOCK_NUMBERS.sub(lambda found: re.sub(_NUMERALS, _in_digits, found[0]), text)
    return _AFTER_A_NUMBER.sub("-", _SELECTORS.sub("", text).translate(_USUAL_FORMS))


def _in_digits(numerals: re.Match[str]) -> str:
    """Writes 二十 or 二〇 as 20."""
    total = digits = 0
    for numeral in numerals[0]:
        if numeral in _POWERS:
            total, digits = total + (digits or 1) * _POWERS[numeral], 0
        else:
            digits = 10 * digits + _DIGITS.index(numeral)
    return str(total + digits)
