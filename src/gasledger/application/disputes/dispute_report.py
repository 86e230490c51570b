"""The page that a person reads in a dispute file."""

from collections.abc import Iterable, Sequence
from html import escape

from gasledger.application.audit.history import HistoryEntry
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


def report_html(
    result: Replayed,
    invoice: InvoiceView,
    events: Sequence[HistoryEntry],
    disputed: Sequence[HistoryEntry],
    language: str,
) -> str:
    words = wording_for(language, at_desk=True)
    title = escape(f"{words.word('kind', result.kind)} {result.id}")
    invoiced = [
        (words.t("Brought forward"), "", words.yen(invoice.brought_forward_yen)),
        *((words.word("kind", line.kind), line.id, words.yen(line.amount_yen)) for line in invoice.lines),
        (words.t("Resulting balance"), "", words.yen(invoice.balance_yen)),
    ]
    sections: dict[str, Sequence[Sequence[object]]] = {
        words.t("Invoice {invoice}, issued on {day}", invoice=invoice.invoice, day=invoice.issued_on): invoiced,
        words.t("The working"): [
            (step.title, step.working, step.rounding, step.result, step.clause)
            for step in explain(result.steps, language)
        ],
        words.t("Who proposed and who approved"): [
            (words.moment(each.recorded_at), each.by, words.of(each.what)) for each in disputed
        ],
        words.t("The events behind it"): [
            (each.position, words.day(each.date), words.of(each.what), each.reason and words.of(each.reason), each.by)
            for each in events
        ],
    }
    body = "\n".join(f"<h2>{escape(heading)}</h2>\n{_table(rows)}" for heading, rows in sections.items() if rows)
    period = f"{words.day(result.period_start)} – {words.day(result.period_end)}"
    proof = words.t("What this file proves")
    return f"""<!doctype html><html lang="{language}"><meta charset="utf-8"><title>{title}</title>
<style>{_STYLE}</style>
<h1>{title}: {words.yen(result.issued_yen)}</h1>
<p>{period}, {escape(result.tariff)} ({words.day(result.version)})</p>
{body}
<h2>{proof}</h2>
<p>{escape(words.of(PROVES))}</p></html>"""


def _table(rows: Iterable[Sequence[object]]) -> str:
    lines = ("<tr>" + "".join(f"<td>{escape(str(cell or ''))}" for cell in row) for row in rows)
    return f"<table>{''.join(lines)}</table>"
