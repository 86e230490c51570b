"""What replay and verification find."""

ENGLISH = {
    "audit.changed": "{event} was changed or inserted: it does not match its digest.",
    "audit.event": "Event {position} ({stream}, {topic})",
    "audit.inserted": "{event} was inserted.",
    "audit.inserted_first": "Event {position} was inserted before the start of the log.",
    "audit.models_behind": (
        "The read models stop at event {models}, and the log runs to {log}: events were "
        "inserted outside gasledger, or read_position was edited."
    ),
    "audit.more_broken_links": "{links:,} more links of the chain are broken.",
    "audit.no_read_position": "Read model read_position: its row is missing.",
    "audit.removed": "Event {position} was removed.",
    "audit.reordered": "{event} was reordered: it was recorded at position {position}.",
    "audit.seal_broken": (
        "The seal {seal} does not match: history up to it was changed or cut off, or it is another ledger's."
    ),
    "audit.seal_malformed": "The seal {seal} does not match: it is not 64 hexadecimal digits.",
    "audit.several_removed": "Events {first} to {last} were removed.",
    "audit.tail_cut": "The log ends at event {log}, but the read models reached {models}: its tail was cut off.",
    "audit.unchained": "{event} is intact, but no longer follows the event that it was chained to.",
}
