"""The page that a person reads in a dispute file."""

from collections.abc import Iterable, Sequence
from html import escape

from gasledger.application.audit.history import Happening
from gasledger.application.audit.replays import Replayed
from gasledger.application.billing.invoices import InvoiceView
from gasledger.messages import Message
from gasledger.wording.catalogue import wording_for
from gasledger.wording.explanation import explain

PROVES = Message("dispute.proves")
_STYLE = (
    "body{font:15px/1.5 system-ui,sans-serif;max-width:60rem;margin:2rem auto}"
    "table{border-collapse:collapse;width:100%}td{border-top:1px solid #ccc;padding:.3rem .6rem;vertical-align:top}"
)


def report_html(result: Replayed, invoice: InvoiceView, events: Sequence[Happening], language: str) -> str:
    words = wording_for(language)
    title = escape(f"{words.word('kind', result.kind)} {result.id}")
    steps = [(s.title, s.working, s.rounding, s.result, s.clause) for s in explain(result.steps, language)]
    happenings = [(h.position, h.date, words.of(h.what), h.reason and words.of(h.reason)) for h in events]
    invoiced = [
        (words.t("Brought forward"), "", f"¥{invoice.brought_forward_yen:,}"),
        *((words.word("kind", line.kind), line.id, f"¥{line.amount_yen:,}") for line in invoice.lines),
        (words.t("Resulting balance"), "", f"¥{invoice.balance_yen:,}"),
    ]
    heading = escape(words.t("Invoice {invoice}, issued on {day}", invoice=invoice.invoice, day=invoice.issued_on))
    working = words.t("The working")
    behind = words.t("The events behind it")
    proof = words.t("What this file proves")
    return f"""<!doctype html><html lang="{language}"><meta charset="utf-8"><title>{title}</title>
<style>{_STYLE}</style>
<h1>{title}: ¥{result.issued_yen:,}</h1>
<p>{result.period_start} – {result.period_end}, {escape(result.tariff)} ({result.version})</p>
<h2>{heading}</h2>
{_table(invoiced)}
<h2>{working}</h2>
{_table(steps)}
<h2>{behind}</h2>
{_table(happenings)}
<h2>{proof}</h2>
<p><code>gasledger dispute check FILE</code>: {escape(words.of(PROVES))}</p></html>"""


def _table(rows: Iterable[Sequence[object]]) -> str:
    lines = ("<tr>" + "".join(f"<td>{escape(str(cell or ''))}" for cell in row) for row in rows)
    return f"<table>{''.join(lines)}</table>"
