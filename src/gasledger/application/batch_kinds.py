"""Each kind of batch, with what sets it apart. Its name is stored, and has its words under `word.batch`."""

from typing import NamedTuple

from gasledger.domain.kinds import Kinds
from gasledger.messages import Message


class BatchKind(NamedTuple):
    is_run: bool = False
    """Whether it issues charges or reminders on its header's day, so that a day to come needs an override."""
    in_parts: bool = False
    """Whether its pages are independent. Unless it is bound to a plan, it then commits each as it goes."""
    final_because: Message | None = None
    """Why it can never be undone."""
    ask_before_undo: Message | None = None
    """What it did outside the ledger, which an undo cannot take back and which would then be done again."""
    note_after_undo: Message | None = None
    command: str | None = None
    """The command that records it, where that has another name. `undo` accepts either."""


_PLAIN, _RUN = BatchKind(), BatchKind(is_run=True)

BATCH_KINDS = Kinds(
    "BATCH_KINDS",
    {
        # The ledger and its reference data
        "init": BatchKind(final_because=Message("undo.final_init")),
        **dict.fromkeys(("settings", "tariff", "tariff-withdrawal", "tax", "holiday"), _PLAIN),
        **dict.fromkeys(("prices", "trade-statistics"), _PLAIN),
        # Contracts and readings
        **dict.fromkeys(("contracts", "volumes", "opening", "usage", "readings", "release"), _PLAIN),
        "agreed-usage": BatchKind(command="agree-usage"),
        "meter-error": _PLAIN,
        "changes": BatchKind(command="change"),
        "contacts": BatchKind(command="contact"),
        "move-out": _RUN,
        "payers": _PLAIN,
        **dict.fromkeys(("schedule", "meters"), _PLAIN),
        "forget": BatchKind(final_because=Message("undo.final_forget")),
        # Billing
        **dict.fromkeys(("bill", "correct"), BatchKind(is_run=True, in_parts=True)),
        **dict.fromkeys(("compensation", "waive", "extend"), _RUN),
        "charges": BatchKind(command="charge"),
        "recurring": _PLAIN,
        # Letters
        "print": BatchKind(ask_before_undo=Message("undo.outside_print"), command="pdf"),
        "withdraw": _PLAIN,
        "receipt": BatchKind(ask_before_undo=Message("undo.outside_receipt")),
        "combine": _RUN,
        # Money
        **dict.fromkeys(("payments", "pay", "mandates", "assign", "write-off"), _PLAIN),
        "bank": BatchKind(ask_before_undo=Message("undo.outside_bank")),
        **dict.fromkeys(("collectors", "store", "results", "remittances"), _PLAIN),
        "debit-request": BatchKind(ask_before_undo=Message("undo.outside_debit_request")),
        "refund": BatchKind(ask_before_undo=Message("undo.outside_refund")),
        "return": BatchKind(ask_before_undo=Message("undo.outside_return")),
        "remind": BatchKind(is_run=True, note_after_undo=Message("undo.outside_remind"), command="dunning"),
        "notify": BatchKind(is_run=True, note_after_undo=Message("undo.outside_notify")),
        "crew-list": BatchKind(is_run=True, ask_before_undo=Message("undo.outside_crew_list")),
        "call-off": _PLAIN,
        "instalments": BatchKind(note_after_undo=Message("undo.outside_instalments")),
        "close": BatchKind(final_because=Message("undo.final_close")),
        # Disputes, approvals and mistakes
        "dispute": _PLAIN,
        "note": BatchKind(final_because=Message("call.note_is_final")),
        "approve": _RUN,
        **dict.fromkeys(("ask", "answer"), BatchKind(final_because=Message("undo.final_approval"))),
        "undo": BatchKind(is_run=True, final_because=Message("undo.final_undo")),
    },
)
