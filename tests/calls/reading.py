"""Reads one card of a page."""

import re
from html import unescape


def card(page, name):
    found = re.search(rf'<section[^>]* id="{name}".*?</section>', page.text, re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", found[0])).split()) if found else ""


def offered(page):
    """Gives the paths of the actions that the page offers."""
    parts = re.findall(r'id="counter".*?</p>|id="more".*?</section>', page.text, re.DOTALL)
    return set(re.findall(r'href="(/[^"?]*)', "".join(parts)))
