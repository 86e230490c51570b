"""Whom or what a request to a second person is about."""

from collections.abc import Mapping, Sequence
from typing import Any

from gasledger.application.contract_filter import ContractFilter
from gasledger.application.contracts.search import customers_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.codec import split_charge_id
from gasledger.domain.stream_kinds import SUSPENSE
from gasledger.messages import Message, Text
from gasledger.storage import vault

_OF_CHARGES = ("waive", "extend")


def wider_subject(kind: str, arguments: Mapping[str, Any]) -> Message | None:
    """Says what a kept request is about, if it is of a kind that need name no contract."""
    if kind == "correct":
        return ContractFilter(arguments.get("route")).in_words
    if kind == "settings":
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
        found.append(Message("name.with_subject", subject=about, name=name) if name else about)
    return found


def _owner(kind: str, about: str) -> str:
    return split_charge_id(about.split()[0])[0] if kind in _OF_CHARGES else about


def _remitter(ledger: LedgerApplication, reference: str) -> str | None:
    digest = ledger.repository.get(SUSPENSE.named(reference)).received.payer
    return vault.read(ledger.db, [digest]).get(digest, {}).get("payer") if digest else None
