"""Text that exists in English and Japanese."""

from typing import Literal, Self

from gasledger.messages import Text
from gasledger.wording.catalogue import wording_for

Language = Literal["en", "ja"]


class Words(str):
    """An English string that also carries its Japanese."""

    ja: str

    def __new__(cls, en: str, ja: str = "") -> Self:
        words = super().__new__(cls, en)
        words.ja = ja or en
        return words


def in_language(text: Text, language: str) -> str:
    return text.ja if language == "ja" and isinstance(text, Words) else wording_for(language).of(text)
