"""Whom or what a request to a second person is about."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

from gasledger.application.contract_filter import ContractFilter
from gasledger.application.contracts.search import customers_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.codec import split_charge_id
from gasledger.domain.events import ApprovalAsked
from gasledger.domain.stream_kinds import SUSPENSE
from gasledger.messages import Message, Text
from gasledger.storage import vault

_OF_CHARGES = ("waive", "extend")


def wider_subject(asked: ApprovalAsked, arguments: Mapping[str, Any]) -> Message | None:
    """Says what a kept request is about, if it is of a kind that need name no contract."""
    if asked.kind == "correct":
        scope = ContractFilter(arguments.get("route")).in_words
        return Message("approval.few_of", contracts=asked.contracts, scope=scope) if asked.contracts else scope
    if asked.kind == "settings":
        return Message("stated.several", values=[Message("stated.setting", key=key) for key in arguments["values"]])
    return None


def with_names(ledger: LedgerApplication, subjects: Sequence[tuple[str, Text | None]]) -> list[Text | None]:
    """Adds whose it is to each subject, which comes after its kind of batch."""
    owners = [_owner(kind, about) if isinstance(about, str) else None for kind, about in subjects]
    names = customers_of(ledger, set(filter(None, owners)))
    found: list[Text | None] = []
    for (kind, about), owner in zip(subjects, owners, strict=True):
        name = names.get(owner or "")
        if kind == "return" and isinstance(about, str):
            name, about = _remitter(ledger, about), Message("stated.of_suspense", reference=about)
        elif isinstance(about, Message) and about.code == "approval.few_of":
            about = _with_customers(ledger, about)
        found.append(about and _named(about, name))
    return found


def _named(subject: Text, name: str | None) -> Text:
    return Message("name.with_subject", subject=subject, name=name) if name else subject


def _with_customers(ledger: LedgerApplication, few: Message) -> Message:
    contracts = cast("Sequence[str]", few.values["contracts"])
    names = customers_of(ledger, set(contracts))
    named = [_named(each, names.get(each)) for each in contracts]
    return Message("approval.few_of", contracts=named, scope=few.values["scope"])


def _owner(kind: str, about: str) -> str:
    return split_charge_id(about.split()[0])[0] if kind in _OF_CHARGES else about


def _remitter(ledger: LedgerApplication, reference: str) -> str | None:
    digest = ledger.repository.get(SUSPENSE.named(reference)).received.payer
    return vault.read(ledger.db, [digest]).get(digest, {}).get("payer") if digest else None
