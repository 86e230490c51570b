"""Fills in a tariff's sheet as a browser would: every box goes back, with only the named ones changed."""

import re
from html import unescape
from html.parser import HTMLParser


class _Boxes(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.values, self._select, self._area = {}, None, None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "input" and (given.get("type") != "checkbox" or "checked" in given):
            self.values[given["name"]] = given["value"]
        elif tag == "select":
            self._select = given["name"]
        elif tag == "option" and ("selected" in given or self._select not in self.values):
            self.values[self._select] = given["value"]
        elif tag == "textarea":
            self._area, self.values[given["name"]] = given["name"], ""

    def handle_data(self, data):
        if self._area:
            self.values[self._area] += data.replace("\n", "\r\n")

    def handle_endtag(self, tag):
        self._area = None


def boxes_of(page):
    return _Boxes(re.search(r'<form class="sheet".*?</form>', page.text, re.DOTALL)[0]).values


def send(clerk, page, typed):
    """Presses the sheet's button. Each name that is typed into must be on the page, but for `edit`."""
    assert [name for name in typed if f'name="{name}"' not in page.text] == []
    action = re.search(r'<form class="sheet" method="post" action="(.*?)"', page.text)[1]
    return clerk.send(action, **boxes_of(page) | typed)


def errors_of(page):
    """Maps each refused box to what is said beside it."""
    return {name: unescape(said) for name, said in re.findall(r'class="error" id="([^"]+)-error">(.*?)</p>', page.text)}


def record(clerk, plan):
    assert 'name="plan"' in plan.text, errors_of(plan)
    assert clerk.confirm(plan).url.path == "/batch"
