"""What replay and verification find."""

ENGLISH = {
    "audit.books_unbalanced": (
        "The books do not balance: receivables are {booked:,} yen, and the contracts owe {owed:,}."
    ),
    "audit.change_unbalanced": (
        "The books do not balance: since the seal, receivables have moved by {booked:+,} yen, and what the "
        "contracts owe by {owed:+,}."
    ),
    "audit.changed": "{event} was changed or inserted: it does not match its digest.",
    "audit.column_differs": "{column} is {found}, and the events give {wanted}",
    "audit.contract_row_edited": "Read model {table}: the row for {contract} was edited: {edits:;}.",
    "audit.contract_row_missing": "Read model {table}: the row for {contract} is missing.",
    "audit.details_edited": "Personal details of {who} were edited: they no longer match their digest.",
    "audit.details_missing": "Personal details of {contract} are missing, and no event records that they were erased.",
    "audit.differs": "{field} was issued as {issued} and derives as {derived}",
    "audit.does_not_replay": "Charge {charge} (event {position}) does not replay: {faults:;}.",
    "audit.entry_unbalanced": "The journal entry {entry} is out by {yen} yen.",
    "audit.event": "Event {position} ({stream}, {topic})",
    "audit.event_row_edited": "Read model {table}: the row for event {position} ({key}) was edited: {edits:;}.",
    "audit.event_row_missing": "Read model {table}: the row for event {position} ({key}) is missing.",
    "audit.extra_rows": "The table {table} has {found:,} rows, but the events give {wanted:,}.",
    "audit.file_damaged": (
        "The database's file is damaged: {detail}. Record nothing more. Try to make a backup and restore it into a "
        "new ledger, or else restore the last backup."
    ),
    "audit.incoherent": "The events of {contract} do not form a coherent history.",
    "audit.incoherent_stream": "The events of the stream {stream} do not form a history of any known kind.",
    "audit.inserted": "{event} was inserted.",
    "audit.inserted_first": "Event {position} was inserted before the start of the log.",
    "audit.models_behind": (
        "The read models stop at event {models}, and the log runs to {log}: events were "
        "inserted outside gasledger, or read_position was edited."
    ),
    "audit.more_broken_links": "{links:,} more links of the chain are broken.",
    "audit.more_faults": "More faults follow, and are not listed.",
    "audit.never_opened": "it was never opened",
    "audit.newer_rules": "it was priced by rules version {rules}, which needs a newer gasledger",
    "audit.no_read_position": "Read model read_position: its row is missing.",
    "audit.not_rebuilt": "{fault} Nothing was rebuilt. Run `gasledger verify`, and restore the ledger from a backup.",
    "audit.nothing_derived": "Without that seal's place in the log, no charge was derived again.",
    "audit.nothing_to_sample": "No gas bill has a period that ends from {first:month} to {last:month}.",
    "audit.overrun": (
        "Event {position} came after the finish of its batch {batch}, as did {count:,} in all, because two runs "
        "overlapped. Its invoices may have been printed only in part: print batch {batch} again. Then make the same "
        "run again for {day}, which marks the batch as whole, or undo it."
    ),
    "audit.overrun_not_undone": (
        "Event {position} came after the finish of its batch {batch}, as did {count:,} in all, because two runs "
        "overlapped. The undo of that batch left them standing. Undo batch {batch} again, which takes back the rest."
    ),
    "audit.payer_in_suspense": "a payer in suspense",
    "audit.refers_to_nothing": "it refers to a bill or tariff that the events before it do not hold",
    "audit.removed": "Event {position} was removed.",
    "audit.reordered": "{event} was reordered: it was recorded at position {position}.",
    "audit.row_without_event": "Read model {table}: the row at position {position} ({key}) has no event.",
    "audit.seal_broken": (
        "The seal {seal} does not match: it is mistyped or another ledger's, or history up to it was changed or cut"
        " off."
    ),
    "audit.seal_malformed": (
        "{seal} is not a seal: a seal is 64 hexadecimal digits. This says nothing against the ledger. Copy it again."
    ),
    "audit.several_removed": "Events {first} to {last} were removed.",
    "audit.state_differs": "state differs",
    "audit.stray_row": "Read model {table}: the row for {contract} has no contract in the log.",
    "audit.table_missing": "The read model {tables} is missing. `gasledger rebuild` restores it.",
    "audit.tail_cut": "The log ends at event {log}, but the read models reached {models}: its tail was cut off.",
    "audit.unbookable": "Read model {table}: the row at position {position} cannot be booked.",
    "audit.uncalled_for": "the events before it call for no such charge",
    "audit.unchained": "{event} is intact, but no longer follows the event that it was chained to.",
    "audit.underivable": "it cannot be derived: {why}",
    "audit.unreadable_contract": "The events of {contract} cannot be read: {detail}",
    "audit.unreadable_event": "Event {position} ({stream}) cannot be read: {detail}",
    "audit.unreadable_reference": "Reference data cannot be read, so no charge was derived: {detail}",
    "audit.invoice_differs": "Invoice {invoice} does not follow from the events: {faults:;}.",
    "audit.on_no_invoice": "Charge {charge} is on no invoice.",
    "audit.closed_month_differs": (
        "The closed month {month:month} no longer gives the figures that it closed with: {faults:;}."
    ),
    "audit.closed_as": "{figure} closed as {closed} and is now {now}",
    "audit.month_unbookable": "The closed month {month:month} cannot be added up, since a row in it is damaged.",
}
