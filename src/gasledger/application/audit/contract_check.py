"""Derives each charge of some contracts again, and compares their read models."""

from collections.abc import Iterator

from gasledger.application.audit.findings import INCOHERENT, Verification, edits
from gasledger.application.ledger_application import Session
from gasledger.domain import events as ev
from gasledger.domain.allocation import balance_yen
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger.storage import directory, streams, vault
from gasledger.storage.database import Database
from gasledger.storage.streams import History
from gasledger_projections.audit.replay import PricersOverTime, check, pricers_over_time
from gasledger_projections.books.rows import account_row


def check_contracts(head: int, session: Session, names: list[str]) -> Verification:
    db, result = session.db, Verification(contracts=len(names))
    with db.reading():
        pricers = pricers_over_time(session.reference())
        try:
            histories = streams.histories(db, names)
            listings = directory.listings(db, histories)
        except INCOHERENT as error:
            if len(names) == 1:
                result.fault(f"The events of {names[0]} cannot be read: {str(error) or 'it was never opened'}")
            else:
                result.contracts = 0
                for name in names:
                    result.add(check_contracts(head, session, [name]))
            return result
        accounts = []
        for name, history in histories.items():
            try:
                accounts.append(account_row(_check_contract(name, history, pricers, head, result)))
            except INCOHERENT:
                result.fault(f"The events of {name} do not form a coherent history.")
        for table, wanted in (("accounts", accounts), ("contracts", listings)):
            stored = {row[0]: row for row in db.query_in(f"SELECT * FROM {table} WHERE contract {{in}}", names)}
            for row in wanted:
                if (found := stored.get(row[0])) != row:
                    fault = f"was edited: {edits(table, found, row)}" if found else "is missing"
                    result.fault(f"Read model {table}: the row for {row[0]} {fault}.")
        for message in _missing_details(db, histories):
            result.fault(message)
    return result


def _check_contract(name: str, history: History, pricers: PricersOverTime, head: int, result: Verification) -> Contract:
    contract, balance = Contract(name), None
    for index, (position, _, version, event) in enumerate(history):
        if position > head and balance is None:
            balance = balance_yen(contract.receivables)
        if type(event) is ev.ChargeIssued:
            result.charges += 1
            known = history[:index] if event.charge.compensation else ()
            if faults := check(contract, known, pricers.before(position), event)[1]:
                result.fault(
                    f"Charge {charge_id(name, event.charge.number)} (event {position}) does not replay: "
                    f"{'; '.join(faults)}."
                )
        contract.apply(event, version)
    result.receivables_yen += balance_yen(contract.receivables) if balance is None else balance
    return contract


def _missing_details(db: Database, histories: dict[str, History]) -> Iterator[str]:
    owners = {}
    for name, history in histories.items():
        forgotten = max(
            (at for at, recorded in enumerate(history) if type(recorded.event) is ev.DetailsForgotten), default=0
        )
        owners.update(dict.fromkeys(vault.digests_in(history[forgotten:]), name))
        for digest in vault.digests_in(history[:forgotten]):
            owners.pop(digest, None)
    for (digest,) in db.query_in("SELECT digest FROM personal WHERE digest {in}", owners) if owners else ():
        del owners[digest]
    for name in sorted(set(owners.values())):
        yield f"Personal details of {name} are missing, and no event records that they were erased."
