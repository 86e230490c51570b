"""Collectors, their files and their remittances."""

ENGLISH = {
    "collector.nothing_remitted": "A remittance needs an amount or a fee.",
    "collector.remits_too_much": (
        "{collector} holds {held:,} yen for us from {day} on, and this takes {gross:,}: {amount:,} and a fee of "
        "{fee:,}. Import its results or its store file first, or check the figures and the date."
    ),
    "collector.remittance_differs": "It is recorded as {yen:,} yen on {day}, with a fee of {fee:,}.",
}
