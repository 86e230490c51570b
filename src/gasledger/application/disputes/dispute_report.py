"""The page that a person reads in a dispute file."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from gasledger.application.audit.history import HistoryEntry
from gasledger.application.audit.replays import Replayed
from gasledger.application.billing.invoices import InvoiceView
from gasledger.application.disputes.dispute_result import DisputeResult
from gasledger.messages import Message
from gasledger.wording.catalogue import Wording, wording_for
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
    results: Mapping[str, DisputeResult],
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
        **{
            words.t("What the dispute {dispute} issued, as the ledger has it", dispute=name): _result_rows(each, words)
            for name, each in results.items()
        },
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
<p>{words.t("As issued")}: {period}, {escape(result.tariff)} ({words.day(result.version)})</p>
{body}
<h2>{proof}</h2>
<p>{escape(words.of(PROVES))}</p></html>"""


def _result_rows(result: DisputeResult, words: Wording) -> list[Sequence[object]]:
    rows: list[Sequence[object]] = [
        (
            words.word("kind", item.kind),
            item.id or words.t("Waived, and not charged"),
            words.day(item.period_end),
            words.yen(item.amount_yen, signed=True),
        )
        for item in result.items
    ]
    return [*rows, (words.t("Change in the balance"), "", "", words.yen(result.change_yen, signed=True))]


def _table(rows: Iterable[Sequence[object]]) -> str:
    lines = ("<tr>" + "".join(f"<td>{escape(str(cell or ''))}" for cell in row) for row in rows)
    return f"<table>{''.join(lines)}</table>"
