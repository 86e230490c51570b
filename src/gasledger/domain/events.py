"""Everything that the ledger can record.

This file is a stored format. A class's name is its topic, and a field left at its default is not
written, so never rename either or change a default. Add fields with defaults, or a new schema number.
"""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from gasledger.messages import Message, Text
from gasledger.rules.deadlines import SHORTEST_NOTICE
from gasledger.rules.tariff import TariffVersion

ReadingKind = Literal["regular", "estimated", "exchange", "final", "void"]
ChargeKind = Literal["gas", "surcharge", "interest", "settlement", "correction", "compensation", "reversal", "other"]
LATE_KINDS = ("surcharge", "interest")
ZERO = Decimal(0)


class Cause(Struct, omit_defaults=True, gc=False):
    """Why an event came about: the code of a message with its values, someone's own words, or both."""

    code: str = ""
    values: dict[str, str] = {}
    words: str | None = None

    @property
    def text(self) -> Text:
        if not self.code:
            return self.words or ""
        message = Message(self.code, **self.values)
        return Message("cause.with_words", cause=message, words=self.words) if self.words else message


def cause(code: str, /, **values: object) -> Cause:
    return Cause(code, {name: str(value) for name, value in values.items()})


class Event(Struct, kw_only=True, omit_defaults=True, gc=False, tag_field="schema", tag=1):
    """A fact of business date `on`. The rest say when, by whom, in which batch, from where and why it was recorded."""

    on: date
    at: datetime | None = None
    by: str = ""
    batch: int | None = None
    """The number of its batch. None in what format 1 recorded."""
    file: str | None = None
    row: int | None = None
    reason: str | None = None
    """Someone's own words. Where there are `causes`, their English, for programs that read only this."""
    causes: tuple[Cause, ...] = ()
    undoes: int | None = None
    """The batch whose events are from here on as if never recorded. Each stream that it touched gets such an event."""

    @property
    def why(self) -> tuple[Cause, ...]:
        return self.causes or ((Cause(words=self.reason),) if self.reason else ())


E = TypeVar("E", bound=Event)


def unrecorded(event: E) -> E:
    """Gives a copy without the marks of its recording, to be recorded anew."""
    return replace(event, at=None, by="", batch=None, file=None, row=None, reason=None, causes=())


def text_of(causes: Sequence[Cause]) -> Message | None:
    return Message("cause.all", causes=[each.text for each in causes]) if causes else None


class Recorded(NamedTuple):
    """An event in its place in the log."""

    position: int
    stream: str
    version: int
    event: Event


# Batches


class BatchOpened(Event, kw_only=True):
    """The start of one request's events. A batch `in_parts` is whole only once it is finished."""

    number: int
    kind: str
    in_parts: bool = False
    scope: str | None = None
    """What a run was limited to, such as `contract:A1`. Format 2 did not say."""
    plan: str | None = None
    """The digest that someone was shown, if saving was bound to one."""
    override: str | None = None
    """The reason for going on with what would otherwise have been refused."""
    asked_by: str | None = None
    """Who asked for it, if `by` is the second person who approved it."""


class BatchFinished(Event, kw_only=True):
    """The end of a run's batch, and of that of a file which depends on others."""

    number: int
    rests_on: tuple[int, ...] = ()
    """The batches that already had the rows which the file skipped."""


class BatchUndone(Event, kw_only=True):
    number: int


# A second person


class ApprovalAsked(Event, kw_only=True):
    """A request that would give up more than one person may. It is kept here until someone else decides."""

    number: int
    kind: str
    request: str
    arguments: str
    """The request's class, and its fields as JSON."""
    amount_yen: int
    plan: str
    override: str | None = None


class ApprovalDecided(Event, kw_only=True):
    number: int
    outcome: Literal["approved", "declined"]
    recorded_as: int | None = None
    """The batch that the approved request was recorded as."""


# Reference data


class ReferenceUndone(Event, kw_only=True):
    stream: str


class TariffRevised(Event, kw_only=True):
    version: TariffVersion


class TariffVersionWithdrawn(Event, kw_only=True):
    """The version effective `on` was entered with the wrong date."""

    tariff: str


class PricesRecorded(Event, kw_only=True):
    """Prices for the billing month that starts `on`. What is left out stays as it was."""

    fuels: dict[str, Decimal] = {}
    subsidy: Decimal | None = None


class TradeStatisticRecorded(Event, kw_only=True):
    fuel: str
    tonnes: Decimal
    thousand_yen: Decimal


class TaxRateRecorded(Event, kw_only=True):
    percent: Decimal


class HolidaysRecorded(Event, kw_only=True):
    """A change in the holidays. `years` become complete. With `supplier`, the days bind only its tariffs."""

    years: list[int] = []
    added: dict[date, str] = {}
    removed: list[date] = []
    supplier: str | None = None


class RoundScheduled(Event, kw_only=True):
    """A route is to be read `on` that day. It supersedes any earlier round of that route and day."""

    route: str
    debit_date: date | None = None
    second_debit_date: date | None = None


class RoundWithdrawn(Event, kw_only=True):
    route: str


class SettingsRecorded(Event, kw_only=True):
    values: dict[str, str]


class RevisionsCorrected(Event, kw_only=True):
    """`correct` has dealt with all reference data up to this log position."""

    through_position: int
    rules: int = 1


class TaxedYen(Struct, gc=False):
    amount_yen: int
    """The amount with its tax."""
    tax_yen: int


class MonthFigures(Struct, gc=False):
    """Receivables rolled forward over one month of the journal."""

    opening_yen: int
    movements: dict[str, int]
    closing_yen: int
    tax_by_rate: dict[str, TaxedYen]
    subsidy_yen: int


class MonthClosed(Event, kw_only=True):
    """The close of the month that ends `on`. Whatever comes later in the log is booked after it."""

    figures: MonthFigures


# Meters


class MeterEvent(Event, kw_only=True):
    meter: str
    contract: str


class MeterInstalled(MeterEvent, kw_only=True):
    reading: Decimal
    digits: int | None = None
    capacity_m3h: Decimal | None = None
    replaces: str | None = None
    upstream_meter: str | None = None
    upstream_contract: str | None = None


class Reading(MeterEvent, kw_only=True):
    """A reading, which supersedes any earlier one of that meter and day. A `void` one only removes it."""

    reading: Decimal | None = None
    kind: ReadingKind = "regular"
    new_meter: str | None = None
    supplier_delay: bool = False


class MeterWithdrawn(MeterEvent, kw_only=True):
    """The meter never served this contract, so none of its readings apply to it. `on` is when it was thought to."""


class MeterUndone(MeterEvent, kw_only=True):
    pass


# Meter cards


class MeterCardEvent(Event, kw_only=True):
    """A fact about a meter that belongs to no contract, and so can change no bill."""

    meter: str


class MeterExpiryRecorded(MeterCardEvent, kw_only=True):
    """The meter's verification (検定) expires with the month that starts `on`. It supersedes any earlier expiry."""


class VacantMeterRead(MeterCardEvent, kw_only=True):
    """A reading in an empty flat, which supersedes any earlier one of that day. With no figure, it only removes it."""

    reading: Decimal | None = None


class MeterCardUndone(MeterCardEvent, kw_only=True):
    pass


# Contracts


class ContractEvent(Event, kw_only=True):
    contract: str


class ContractOpened(ContractEvent, kw_only=True):
    """A contract that starts `on`. `details` is the salted digest of the name and address, kept beside the log."""

    tariff: str
    meters: list[str]
    continuing: bool = False
    appliances: tuple[str, ...] = ()
    quantities: str | None = None
    paper_bill: bool = False
    paperless: bool = False
    route: str | None = None
    walk_order: str | None = None
    payer: str | None = None
    facts: dict[str, str] = {}
    customer_number: str | None = None
    premises: str | None = None
    """The premises, only up to format 2. It is often an address, so it is now among the `details`."""
    details: str | None = None
    follows_another: bool = False
    """Whether the contract's id was billed to someone else, under an opening that was undone."""
    override: str | None = None


class ContractRevised(ContractOpened, kw_only=True):
    """New opening facts, which supersede the earlier ones as a whole."""

    moves_no_charge: bool = False
    """Whether only such facts as its route and customer number differ."""


class DetailsMended(ContractEvent, kw_only=True):
    """The name, address or phone of the opening was wrong. `details` is the digest of the right ones."""

    details: str | None = None


class ContactRecorded(ContractEvent, kw_only=True):
    """A change of contact from `on`, which supersedes any of that day. `details` is the digest of what it changes."""

    details: str


class ContractChanged(ContractEvent, kw_only=True):
    """A change, which supersedes any earlier one of that kind and day. A `withdrawn` one only removes it."""

    change: str
    value: str = ""
    notified: date | None = None
    withdrawn: bool = False
    override: str | None = None


class DeviceRemoved(ContractChanged, kw_only=True):
    change: str = "device_removed"


class SubMeterChanged(ContractEvent, kw_only=True):
    """Another contract's meters, in series below this one's, were linked or had their past changed."""

    sub_contract: str
    meters: list[str]


class PeriodReleased(ContractEvent, kw_only=True):
    """The period ending `on` may be billed, for as long as its readings still measure `measured_m3`."""

    measured_m3: Decimal
    usage_m3: Decimal


class UsageCarried(ContractEvent, kw_only=True):
    """The usage of a period ending `on` that another system billed. Supersedes any earlier one of that day."""

    usage_m3: Decimal


class VolumesAgreed(ContractEvent, kw_only=True):
    """A commercial year from the billing month that starts `on`. Volumes run from January to December."""

    take_m3: Decimal
    monthly_m3: list[Decimal]


class MandateRecorded(ContractEvent, kw_only=True):
    """A mandate from `on`. `account` is the salted digest of the bank account; None ends the mandate."""

    account: str | None = None


class DetailsForgotten(ContractEvent, kw_only=True):
    before: int | None = None
    """The log position at which it was opened again after an undo, if only the details before that are erased."""


class PricingDoubted(ContractEvent, kw_only=True):
    """A fact that most tariffs ignore, such as a mandate, has changed in the billed past of one that does not."""


class ContractUndone(ContractEvent, kw_only=True):
    recheck: bool = False
    """Whether `correct` must look at the contract again, since what a run concluded may no longer hold."""


# Charges


class LaterPart(Struct, array_like=True, gc=False):
    """The part of a downward difference that takes back a debt which arose after its own obligation date."""

    on: date
    amount_yen: int
    tax_yen: int


class Charge(Struct, kw_only=True, omit_defaults=True, gc=False):
    """A derived amount. A difference holds the change in amount, tax, usage and subsidy."""

    number: int = 0
    kind: ChargeKind
    period_start: date
    period_end: date
    usage_m3: Decimal | None = None
    amount_yen: int
    tax_yen: int
    tax_percent: Decimal | None = None
    subsidy_yen: int = 0
    obligation_date: date
    early_deadline: date | None = None
    due_date: date | None = None
    free_until: date | None = None
    supplier_delay_is_late: bool = False
    tariff: str
    version: date
    lost_on: date | None = None
    about: int | None = None
    """The number of the gas bill that this is a late charge on, or of the charge that it is a difference in."""
    billed_with: int | None = None
    compensation: str | None = None
    limit_yen: int | None = None
    counted_from: date | None = None
    """The day from which the deadlines were counted, if it is not the obligation date."""
    usage_only: bool = False
    """Whether it corrects an overestimate, and leaves any other cause to a difference of its own."""
    later_parts: tuple[LaterPart, ...] = ()
    reverses: ChargeKind | None = None
    """For a reversal, the kind of the charge that it cancels. `about` is that charge."""
    reference: str | None = None
    description: str | None = None
    """A one-off item's description. `reference` is also the item's."""
    as_if_paid_on: date | None = None
    """The day of the final reading, for a late charge that counts lateness only up to it."""

    def gives_short_notice(self, issued_on: date) -> bool:
        """Tells whether its first deadline would be past or near if it were issued on that day."""
        return (self.early_deadline or self.due_date or date.max) <= issued_on + SHORTEST_NOTICE


class InvoiceRecord(Struct, omit_defaults=True, gc=False):
    """An invoice's totals. It holds a contract's charges from `number` through the one whose event carries this."""

    number: int
    brought_forward_yen: int
    charges_yen: int
    tax_yen: int
    month: str | None = None
    """Its gas bill's billing month, if that is not the month of the run."""

    @property
    def balance_yen(self) -> int:
        return self.brought_forward_yen + self.charges_yen


class ChargeIssued(ContractEvent, kw_only=True):
    """A charge derived from every event before it in the log, by that version of the rules, on business day `on`."""

    charge: Charge
    rules: int
    invoice: InvoiceRecord | None = None
    """Its invoice, on the last charge of each. An event of its own would double a run's writes. Format 1 had none."""
    debit_on: date | None = None
    """The debit date that its invoice gives. Formats 1 and 2 did not record it."""
    awaits_letter: bool = False
    """Whether it can be neither late nor collected until its invoice, or a payer's statement of it, has gone out."""
    paperless: bool = False
    """Whether the customer takes no paper, so that its invoice is no letter."""


class ChargeWaived(ContractEvent, kw_only=True):
    charge: Charge
    for_usage_yen: int | None = None
    """How much of a difference came from a rise in usage. Format 1 did not say."""


class WaiverLowered(ContractEvent, kw_only=True):
    """The difference that a waiver belongs to has shrunk, by `amount_yen`."""

    bill: int
    is_late: bool = False
    waiver: int
    """Its place among the waivers on that bill, or on its late charge."""
    amount_yen: int
    for_usage_yen: int = 0
    """How much of `amount_yen` comes off the part for usage."""
    usage_m3: Decimal | None = None
    """The bill's usage as now known."""


class BillReplaced(ContractEvent, kw_only=True):
    """The reading of a cancelled bill has moved, and its period is billed again. Its waivers go with the period."""

    bill: int
    successor: int


class WriteOffCarried(ContractEvent, kw_only=True):
    """What had been written off on the bill that this one replaces is written off on this one, from `on`."""

    bill: int


class LateChargeClosed(ContractEvent, kw_only=True):
    """The bill was paid late, and that came to less than a yen more than has been issued."""

    bill: int


class LateChargeReopened(ContractEvent, kw_only=True):
    """A bill whose late charge was fixed is no longer paid in full, and nothing is to be given back."""

    bill: int


class LatenessWaived(ContractEvent, kw_only=True):
    """A waiver of one late charge on that bill, for `amount_yen`; or without one, of all it bears, now or later."""

    bill: int
    charge: int | None = None
    amount_yen: int = 0
    tax_yen: int = 0
    forgone_yen: int = 0
    """By how much the request lowered the payoff. It is on the first of a contract's events."""


class DeadlinesExtended(ContractEvent, kw_only=True):
    """New deadlines of that charge, and of what was billed with it."""

    charge: int
    due_date: date
    early_deadline: date | None = None
    free_until: date | None = None
    forgone_yen: int = 0
    """By how much the request lowered the payoff, as for `LatenessWaived`."""


class ItemRecorded(ContractEvent, kw_only=True):
    """A one-off item for the run to bill. Supersedes one of that reference; with no amount, only withdraws it."""

    reference: str
    amount_yen: int = 0
    description: str = ""
    is_taxed: bool = True
    fee_of: str | None = None
    """The tariff, if a run recorded it as a fee for the bill of that day."""
    clause: str | None = None


class LossSettled(ContractEvent, kw_only=True):
    """The run has issued whatever settlements the recorded loss of eligibility calls for."""


class ContractCorrected(ContractEvent, kw_only=True):
    """`correct` has dealt with this contract's revised facts."""

    rules: int = 1


# Money


class MoneyEvent(Event, kw_only=True):
    """A movement of money. Without a contract, the money is in suspense."""

    contract: str | None = None
    reference: str
    amount_yen: int


class PaymentReceived(MoneyEvent, kw_only=True):
    method: str | None = None
    supplier_delay: bool = False
    from_suspense: bool = False
    payer_code: str | None = None
    payer: str | None = None
    """The salted digest of the payer's name."""
    paid_under: str | None = None
    """The payer or contract that the receipt named, if that is not this contract."""
    receipt_yen: int | None = None
    """The amount of the whole receipt, if this is one part of it. The parts share their reference."""


class PaymentReversed(MoneyEvent, kw_only=True):
    """A payment is as if never made. A `superseded` one was our mistake, and no money moved."""

    reverses: str
    paid_on: date
    superseded: bool = False


class CreditRefunded(MoneyEvent, kw_only=True):
    pass


class CreditOffset(MoneyEvent, kw_only=True):
    """Credit that came from the `other` contract of the same payer, or went to it if negative.

    The two sides share their reference. A `withdrawn` one takes a side back, with the opposite amount.
    """

    other: str
    source: str
    """The reference of the money that the giving contract had to spare."""
    is_credit: bool = False
    """Whether that was no payment but a credit, such as goodwill. What it cancels then bears no late charge."""
    withdrawn: bool = False


class DebtWrittenOff(MoneyEvent, kw_only=True):
    pass


class WriteOffRestated(MoneyEvent, kw_only=True):
    """An entry for the books: this much more of what was written off came back that day, or less if negative.

    It was `recovered` in money, or else was never owed.
    """

    recovered: bool = False


class BalanceCarried(MoneyEvent, kw_only=True):
    """A debt from another system, or credit if negative. A `withdrawn` one takes it back, with the opposite amount."""

    due_date: date | None = None
    withdrawn: bool = False


class DebitFailed(MoneyEvent, kw_only=True):
    result: int


class MoneyUndone(MoneyEvent, kw_only=True):
    """A counter-entry, which takes a movement of that kind out of the books, on its dates with the opposite amount."""

    kind: str
    reverses: str | None = None
    paid_on: date | None = None


class DebitRequested(ContractEvent, kw_only=True):
    amount_yen: int
    account: str
    new_code: int
    customer_number: str | None = None
    debts: tuple[int, ...] = ()
    """The numbers of the charges asked for. Format 1 recorded neither this nor the customer number."""
    scope: str | None = None
    """The route or contract that the request was limited to, such as `route:R1`. Each has a file of its own."""


class DebitRequestWithdrawn(ContractEvent, kw_only=True):
    """The request for that day was made again, without this contract."""

    scope: str | None = None


class ReminderSent(ContractEvent, kw_only=True):
    amount_yen: int
    debts: dict[int, int] = {}
    """The yen asked for on each charge, by its number. Format 1 did not say."""
    waits: bool = False
    """Whether its letter waits in the outbox. Those of formats 1 and 2 count as sent."""
    payer: str | None = None
    """The payer who owes all of it, and to whom the letter goes."""
    payer_details: str | None = None


# Letters


class NewDeadlines(Struct, array_like=True, gc=False):
    """The deadlines that a letter gives a charge, in place of its own."""

    charge: int
    due_date: date
    early_deadline: date | None
    free_until: date | None


class LetterEvent(ContractEvent, kw_only=True):
    letter: str
    """The id of the invoice or reminder."""
    version: int
    """The stream version of the reminder, or of the invoice's last charge."""


class LetterSent(LetterEvent, kw_only=True):
    """A letter went out `on`. This holds all that its page shows and that was not fixed when it was issued."""

    to: tuple[str, ...] = ()
    """The digests of the details that it was addressed with. With none, it was addressed as it was issued."""
    to_payer: str | None = None
    """The digest of the details of the payer that a reminder went to."""
    is_counted: bool = False
    """Whether the time to pay is judged from this day. If so, `deadlines`, `debit_on` and `account` are the page's."""
    deadlines: tuple[NewDeadlines, ...] = ()
    debit_on: date | None = None
    account: str | None = None
    with_invoice: int | None = None
    """The number of an invoice that went with it, and that asks for the balance of both."""
    statement: str | None = None
    """The id of the payer's statement that went in its place."""


class LetterWithdrawn(LetterEvent, kw_only=True):
    """A reminder was taken out of the outbox unsent."""


class InvoiceCombined(LetterEvent, kw_only=True):
    """An invoice was put on a payer's statement, and takes its deadlines."""

    statement: str
    deadlines: tuple[NewDeadlines, ...] = ()
    awaits_letter: bool = False
    """Whether its debts go on waiting, until the statement is sent."""


class LettersAwaited(ContractEvent, kw_only=True):
    """The office has begun to post from the outbox, so the debts on its unsent invoices now await them."""


class OutboxAdopted(Event, kw_only=True):
    """The first print from the outbox. It holds even if that print is undone, as does `LettersAwaited`."""


# Payers


class PayerEvent(Event, kw_only=True):
    payer: str


class PayerRecorded(PayerEvent, kw_only=True):
    """Someone who pays for several contracts. `details` is the salted digest of their name, phone and address."""

    details: str
    customer_number: str | None = None


class PayerForgotten(PayerEvent, kw_only=True):
    """Its details were erased, and its customer number is free again."""


class StatementLine(Struct, omit_defaults=True, gc=False):
    """An invoice on a payer's statement."""

    contract: str
    invoice: int
    last_charge: int
    version: int
    """The stream version of its last charge."""
    site: tuple[str, ...]
    """The digests of the contract's details."""
    kinds: tuple[ChargeKind, ...]
    period_end: date
    taxes: dict[str, TaxedYen]
    """Its charges by rate of tax, which is blank for what is outside the tax."""
    usage_m3: Decimal | None = None

    @property
    def charges_yen(self) -> int:
        return sum(each.amount_yen for each in self.taxes.values())


class StatementReceipt(Struct, array_like=True, gc=False):
    reference: str
    on: date
    yen: int


class StatementTerms(Struct, omit_defaults=True, gc=False):
    """When and how a payer's balance is to be paid."""

    due: dict[date, int] = {}
    """The yen to pay by hand, by due date."""
    early: dict[date, int] = {}
    """Those of them that have an early deadline still to come, by that day."""
    debited_yen: int = 0
    debit_on: date | None = None
    """The first day on which any of that is debited."""
    receipts: tuple[StatementReceipt, ...] = ()
    """The money that these terms count, and that no earlier statement had shown."""


class StatementMade(PayerEvent, kw_only=True):
    """A combined statement of the payer's invoices that were not yet on one. It is a letter."""

    number: int
    to: str
    """The digest of the payer's details."""
    customer_number: str | None = None
    lines: tuple[StatementLine, ...]
    balance_yen: int
    terms: StatementTerms


class StatementSent(PayerEvent, kw_only=True):
    number: int
    to: str | None
    terms: StatementTerms | None = None
    """The terms on that day, if the time to pay is judged from it."""
    with_statement: int | None = None
    """The number of a later statement that went with it, and that asks for the balance of both."""


class PayerUndone(PayerEvent, kw_only=True):
    pass


# Disputes


class DisputeEvent(ContractEvent, kw_only=True):
    """A step in a dispute. `text` is the salted digest of what staff wrote, which may name the customer."""

    dispute: int
    text: str | None = None


class DisputeOpened(DisputeEvent, kw_only=True):
    bill: int


class DisputeNoted(DisputeEvent, kw_only=True):
    pass


class CorrectionProposed(DisputeEvent, kw_only=True):
    facts: dict[str, str] = {}


class CorrectionDeclined(DisputeEvent, kw_only=True):
    pass


class DisputeClosed(DisputeEvent, kw_only=True):
    outcome: Literal["upheld", "corrected", "waived"]


def is_own(event: Event, contract: str) -> bool:
    """Tells whether an event is the contract's own. Its history also has those of the meters in series below it."""
    return not isinstance(event, MeterEvent) or event.contract == contract


def issued_charges(history: Sequence[Recorded]) -> list[tuple[int, ChargeIssued]]:
    """Lists the issued charges, each with its log position."""
    return [(recorded.position, recorded.event) for recorded in history if isinstance(recorded.event, ChargeIssued)]
