"""The kinds of input file, each with its columns and importer."""

from typing import NamedTuple

from gasledger.domain.kinds import Kinds
from gasledger.files.columns import InputRow
from gasledger.files.rows.collectors import CollectorRow, RemittanceRow, ResultRow, StoreRow
from gasledger.files.rows.contracts import ChangeRow, ContactRow, ContractRow, PayerRow, VolumesRow
from gasledger.files.rows.metering import AgreedUsageRow, MeterRow, ReadingRow, RoundRow
from gasledger.files.rows.migration import OpeningRow, UsageRow
from gasledger.files.rows.money import ItemRow, MandateRow, PaymentInput, RecurringRow
from gasledger.files.rows.prices import PriceRow, TradeRow


class InputKind(NamedTuple):
    """A kind of file that `import` takes. Commands, the desk, the API and settings offer them in the table's order."""

    columns: type[InputRow] | None
    """None for a bank's file, which has a layout of its own."""
    importer: str
    """The module of `gasledger.application` with its class `Import`. It is loaded on demand, for a quick start."""
    api_row: str | None = None
    """The title of its row in the API, if the API takes it."""


INPUT_KINDS = Kinds(
    "INPUT_KINDS",
    {
        "readings": InputKind(ReadingRow, "metering.readings", api_row="Reading"),
        "payments": InputKind(PaymentInput, "money.payments", api_row="Payment"),
        "bank": InputKind(None, "money.bank_files"),
        "store": InputKind(StoreRow, "collectors.store_files", api_row="StoreReport"),
        "results": InputKind(ResultRow, "collectors.card_results", api_row="CardResult"),
        "remittances": InputKind(RemittanceRow, "collectors.remittances"),
        "prices": InputKind(PriceRow, "tariffs.prices", api_row="Prices"),
        "trade-statistics": InputKind(TradeRow, "tariffs.trade_statistics"),
        "contracts": InputKind(ContractRow, "contracts.opening", api_row="Contract"),
        "changes": InputKind(ChangeRow, "contracts.changes", api_row="Change"),
        "contacts": InputKind(ContactRow, "contracts.contacts", api_row="ContactChange"),
        "volumes": InputKind(VolumesRow, "contracts.volumes"),
        "schedule": InputKind(RoundRow, "routes.schedule"),
        "meters": InputKind(MeterRow, "metering.expiries"),
        "agreed-usage": InputKind(AgreedUsageRow, "metering.agreed_usage"),
        "mandates": InputKind(MandateRow, "money.mandates"),
        "collectors": InputKind(CollectorRow, "collectors.recording"),
        "opening": InputKind(OpeningRow, "migration.balances"),
        "usage": InputKind(UsageRow, "migration.usage"),
        "charges": InputKind(ItemRow, "billing.items"),
        "recurring": InputKind(RecurringRow, "billing.recurring_import"),
        "payers": InputKind(PayerRow, "payers.recording", api_row="Payer"),
    },
)
KINDS = {name: kind.columns for name, kind in INPUT_KINDS.items() if kind.columns}
"""The columns of each kind that is a table."""
