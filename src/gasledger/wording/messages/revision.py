"""Entering a tariff version at the desk, and what it would do."""

ENGLISH = {
    "revision.bands": "Price table",
    "revision.example": "Published example",
    "revision.fuel": "{fuel:@fuel}",
    "revision.id": "Id, for files",
    "revision.months": "Billing months",
    "revision.named": "{of} ({name:bundled})",
    "revision.numbered": "{of} {number}",
    "revision.quantity": "{quantity:@quantity}",
    "revision.row": "Row {row}",
    "revision.table": "Table {name}",
    "revision.up_to": "Usage, up to and including (m³)",
    "revision.within": "{outer} › {inner}",
}
