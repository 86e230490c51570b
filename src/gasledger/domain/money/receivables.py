"""What a contract owes and what has come in, each in the order in which money is applied."""

from bisect import insort
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from gasledger.domain.events import LATE_KINDS, ZERO, BalanceCarried, Charge, ChargeKind, CreditOffset
from gasledger.domain.money.instalments import InstalmentPlan

CreditKind = Literal["bank_fee", "carried", "credit", "delayed_debit", "offset", "payment", "write_off"]
PAID_KINDS = ("payment", "bank_fee")
"""A bank fee that we bear counts as a part of the transfer that it was taken from."""


class NeedsHistory(Exception):
    """The sign that a snapshot lacks what the work needs, so that the repository tries again with more of the past.

    It is no `LookupError`, which in a whole history means damage.
    """


class Waiver(Struct, kw_only=True, array_like=True, gc=False):
    """An upward difference that was not charged, with what is needed to tell how much of it is still a difference."""

    usage_yen: int = 0
    """The part for the rise in usage between `from_m3` and `to_m3`."""
    price_yen: int = 0
    """The part for the rise in cost above `base_yen`, at `from_m3`."""
    tax_yen: int = 0
    base_yen: int = 0
    from_m3: Decimal = ZERO
    to_m3: Decimal = ZERO
    lost_on: date | None = None
    is_for_the_loss: bool = False

    @property
    def yen(self) -> int:
        return self.usage_yen + self.price_yen


class Tally(Struct, array_like=True, omit_defaults=True, gc=False):
    """What has been issued, and what waived, over an original charge and its differences."""

    yen: int = 0
    tax_yen: int = 0
    waivers: tuple[Waiver, ...] = ()
    write_off_lowered_yen: int = 0
    """What downward differences took off a write-off. If they turn out to be mistakes, it is written off again."""
    written_off_on: date | None = None
    """The day of the last write-off that was lowered."""

    @property
    def waived_yen(self) -> int:
        return sum(waiver.yen for waiver in self.waivers)

    @property
    def waived_tax_yen(self) -> int:
        return sum(waiver.tax_yen for waiver in self.waivers)


class Bill(Struct, array_like=True, gc=False):
    """A gas bill, with its differences so far."""

    period_start: date
    period_end: date
    covers_after: date | None
    tariff: str
    version: date
    tax_percent: Decimal
    early_deadline: date | None
    free_until: date | None
    """The last day to pay with no late charge. None if paying late costs nothing, by its terms or by a waiver."""
    supplier_delay_is_late: bool
    issued_lost_on: date | None
    lost_on: date | None
    usage_m3: Decimal
    subsidy_yen: int
    gas: Tally
    late: Tally | None = None
    """Its late charge. None until one is fixed, and again once that has been wholly undone."""
    waived_m3: Decimal = ZERO
    """The change in usage that only waivers have dealt with."""
    rebills_through: date | None = None
    """The last of its days that an earlier bill had covered, before a reading was moved or voided."""
    is_replaced: bool = False
    late_is_provisional: bool = False
    """Whether its late charge counts only up to the final reading, so more may follow."""
    came_too_late: bool = False
    """Whether it was issued too late for its deadlines, by rules that did not move them."""


class OpenItem(Struct, array_like=True, omit_defaults=True, gc=False):
    """A charge less any downward corrections, credit that was paid back or offset, or a balance carried over."""

    obligation_date: date
    number: int
    kind: ChargeKind | Literal["refund", "offset", "opening"]
    due_date: date | None
    amount_yen: int
    tax_yen: int
    about: int | None = None
    bill: Bill | None = None
    issued_on: date | None = None
    debit_on: date | None = None
    """The debit date, if an invoice said that it would be debited: the date that it gave, or else its own."""
    awaits_debit_through: date | None = None
    """The day on which its first debit failed or its mandate ended, if it was issued under a working mandate."""
    failed_debits: tuple[date, ...] = ()
    is_extended: bool = False
    incurred_on: date | None = None
    """The date of a one-off item, which may be billed much later."""
    is_unsent: bool = False
    """Whether it awaits the letter that asks for it. Until then it is not late, debited or reminded."""
    sent_on: date | None = None
    """The day on which it stopped waiting for its letter, if it did wait."""
    issued_to: str | None = None
    """The payer that its contract had when it was issued."""
    given_from: str | None = None
    """For an offset, the reference of the money that was given to another contract."""
    retry_on: date | None = None
    """The date of the second debit, if a notice of its failure gave one."""
    slip_until: date | None = None
    """The day by which such a notice asked for it to be paid by hand."""
    next_debit_on: date | None = None
    """The date of any debit that such a notice gave. Only a second debit, which has its own notice, may be sooner."""

    def stop_waiting(self, day: date) -> None:
        if self.is_unsent:
            self.is_unsent, self.sent_on = False, day

    @property
    def invoice_date(self) -> date:
        """Gives the day of its issue, or the day on which it arose if it was never on an invoice."""
        return self.issued_on or self.obligation_date

    @property
    def billed_on(self) -> date:
        """Gives the day on which it stopped waiting for its letter, or else that of its issue."""
        return self.sent_on or self.issued_on or date.min

    def was_billed_by(self, day: date) -> bool:
        """Tells whether the customer can have had its invoice by that day."""
        return not self.is_unsent and self.billed_on <= day

    @property
    def first_deadline(self) -> date:
        return (self.bill and self.bill.early_deadline) or self.due_date or self.obligation_date

    def awaits_debit_on(self, day: date) -> bool:
        """Tells whether we had yet to try its first debit by that day."""
        return self.awaits_debit_through is not None and day <= self.awaits_debit_through

    def is_under(self, plan: InstalmentPlan) -> bool:
        return self.number in plan.debts and self.obligation_date <= plan.on

    def excuses(self, money: "CreditItem") -> bool:
        """Tells whether that money is in time whatever the deadline, because we chose the day or had not yet asked."""
        if self.is_unsent:
            return True
        if money.kind == "delayed_debit" and not (self.bill and self.bill.supplier_delay_is_late):
            return True
        if self.awaits_debit_through is None:
            return False
        is_first_debit = money.debit_of is not None and all(money.on <= day for day in self.failed_debits)
        return is_first_debit or self.awaits_debit_on(money.on)

    def is_in_time(self, money: "CreditItem") -> bool:
        """Tells whether that money came by its first deadline, or is as good as if it had."""
        return money.on <= self.first_deadline or money.kind == "credit" or self.excuses(money)


class CreditItem(Struct, array_like=True, omit_defaults=True, gc=False, order=True):
    """Money or credit that came in. It is ordered by its fields, so the order of loading rows never matters."""

    on: date
    turn: int
    """How many of that day's write-offs were recorded before it. A write-off knows only the money before it."""
    kind: CreditKind
    amount_yen: int
    reference: str
    for_debt: int | None = None
    """The difference that a restored write-off is for."""
    debit_of: tuple[int, ...] | None = None
    """For a direct debit, the numbers of the debts that its request named, if one is recorded."""
    not_for: tuple[int, ...] = ()
    """The debts that we were not asking the customer for when it came, such as a disputed bill."""
    payer_left_on: date | None = None
    """The day on which the contract had last left a payer. What was issued to a payer before then stays theirs."""
    is_former_payers: bool = False
    is_for_arrears: bool = False
    """Whether it came while supply was stopped. It then pays what is overdue first, since that lets supply resume."""

    def is_from_another(self, debt: OpenItem) -> bool:
        """Tells whether one of the debt and this money is a former payer's, and the other is not."""
        if not self.payer_left_on:
            return False
        is_own = bool(debt.number) and not debt.issued_to  # It may be from before the contract joined that payer.
        return (not is_own and debt.invoice_date < self.payer_left_on) != self.is_former_payers


class UnbilledItem(NamedTuple):
    on: date
    amount_yen: int


class Lowering(NamedTuple):
    debt: OpenItem
    yen: int
    tax_yen: int


def _debt_order(debt: OpenItem) -> tuple[bool, date, bool, bool, int]:
    is_credit_given_out = debt.kind in ("refund", "offset")
    return debt.kind != "opening", debt.obligation_date, debt.kind != "gas", is_credit_given_out, debt.number


class Receivables(Struct, array_like=True, omit_defaults=True, gc=False):
    """A contract's debts and money. A snapshot keeps only the recent ones, so read them through the methods."""

    kept_debts: list[OpenItem] = []
    kept_money: list[CreditItem] = []
    # The next five describe what compaction has dropped.
    spent_yen: int = 0
    debts_dropped_through: date | None = None
    money_dropped_through: date | None = None
    arrears_dropped: bool = False
    dropped_balance_yen: int = 0
    booked: dict[tuple[date, bool], int] = {}
    """What the books hold as written off (False) and as recovered (True), by day."""
    compensated_through: date | None = None
    """The end of the last year for which a compensation was issued."""
    unbilled_items: tuple[UnbilledItem, ...] = ()
    """The fees that wait for a bill. Money pays them before it recovers a write-off."""
    directs_money: bool = True
    """Whether money goes where we asked for it. It is False only in the view that `undirected` gives."""
    plans: tuple[InstalmentPlan, ...] = ()

    @property
    def debts(self) -> list[OpenItem]:
        """Lists every debt that it ever had."""
        if self.debts_dropped_through:
            raise NeedsHistory
        return self.kept_debts

    @property
    def money(self) -> list[CreditItem]:
        """Lists all the money and credit that it ever received."""
        if self.money_dropped_through:
            raise NeedsHistory
        return self.kept_money

    @property
    def latest_bill(self) -> OpenItem | None:
        """Gives the gas bill that was issued last, which a snapshot always keeps."""
        return max((debt for debt in self.kept_debts if debt.bill), key=attrgetter("number"), default=None)

    def unsettled_debts(self) -> list[OpenItem]:
        """Lists every debt that is open or can still bring a late charge, and perhaps some that are settled."""
        if self.arrears_dropped:
            raise NeedsHistory
        return self.kept_debts

    def debts_including(self, numbers: Collection[int]) -> list[OpenItem]:
        """Lists the debts of those charges, or all if none is named, and perhaps others."""
        # A debt that is no charge has the number 0, which tells nothing.
        kept = {debt.number for debt in self.kept_debts if debt.number} if self.debts_dropped_through else None
        if kept is not None and not (numbers and kept.issuperset(numbers)):
            raise NeedsHistory
        return self.kept_debts

    def debts_numbered(self, first: int, last: int) -> list[OpenItem]:
        """Lists the debts of the charges from one number through another. A credit among those makes none."""
        if first == last and self.kept_debts and (latest := self.kept_debts[-1]).number == first:
            return [latest]
        if not self.keeps_debts_from(first):
            raise NeedsHistory
        return [debt for debt in self.kept_debts if first <= debt.number <= last]

    def keeps_debts_from(self, number: int) -> bool:
        """Tells whether it has every debt from that charge on. What is dropped is older than any kept gas bill."""
        return not self.debts_dropped_through or any(debt.bill and debt.number <= number for debt in self.kept_debts)

    def debts_unpaid_on(self, day: date) -> list[OpenItem]:
        """Lists every debt that was open on that day or was issued from then on, and perhaps others."""
        if self.debts_dropped_through:
            last_issued = max(debt.issued_on or date.min for debt in self.kept_debts)
            if self.arrears_dropped or day <= max(last_issued, self.money_dropped_through or date.min):
                raise NeedsHistory
        return self.kept_debts

    def money_after(self, day: date) -> list[CreditItem]:
        """Lists the money and credit that is dated after that day."""
        if day < (self.money_dropped_through or day):
            raise NeedsHistory
        return [money for money in self.kept_money if money.on > day]

    @property
    def last_day(self) -> date:
        """Gives the latest day of any debt or money."""
        days = [debt.obligation_date for debt in self.kept_debts] + [money.on for money in self.kept_money[-1:]]
        return max(*days, self.money_dropped_through or date.min, date.min)

    @property
    def is_plain(self) -> bool:
        """Tells whether it has no write-off, compensation or plan, which make each payment depend on the whole past."""
        return not self.booked and self.compensated_through is None and not self.plans

    @property
    def is_directed(self) -> bool:
        """Tells whether any money may go to another debt than the oldest."""
        has_directions = any(
            money.debit_of or money.not_for or money.payer_left_on or money.is_for_arrears for money in self.kept_money
        )
        return has_directions or any(debt.is_extended or debt.given_from for debt in self.kept_debts)

    def undirected(self) -> "Receivables":
        """Gives a view of the same debts and money, as they were allocated before version 3 of the rules."""
        return replace(self, directs_money=False)

    def is_complete_on(self, day: date) -> bool:
        """Tells whether what is open on that day can be told without the dropped past."""
        dropped = max(self.debts_dropped_through or date.min, self.money_dropped_through or date.min)
        return not self.arrears_dropped and day >= dropped

    def require_complete_on(self, day: date) -> None:
        if not self.is_complete_on(day):
            raise NeedsHistory

    def require_dropped_by(self, day: date) -> None:
        """Raises `NeedsHistory` unless all that was dropped lies by that day, since it is known only in total."""
        if day < (self.debts_dropped_through or day) or day < (self.money_dropped_through or day):
            raise NeedsHistory

    def require_money_by(self, day: date) -> None:
        """Raises `NeedsHistory` unless all money so far is dated by that day, for work that would leave it out."""
        days = [money.on for money in self.kept_money if money.kind != "credit"]
        days += [debt.obligation_date for debt in self.kept_debts if not debt.number]
        if max(days, default=day) > day or (self.money_dropped_through or day) > day:
            raise NeedsHistory

    def may_have_paid_late(self) -> bool:
        """Tells quickly whether any money came after the free period of a bill that has no late charge."""
        for debt in self.kept_debts if self.kept_money else ():
            bill = debt.bill
            if bill and bill.late is None and bill.free_until and bill.free_until < self.kept_money[-1].on:
                return True
        return False

    def keeps_bill(self, number: int) -> bool:
        """Tells whether that charge is a gas bill, and one that has not been dropped."""
        return any(debt.number == number and debt.bill for debt in self.kept_debts)

    def has_debt(self, number: int) -> bool:
        is_kept = any(debt.number == number for debt in self.kept_debts)
        if not is_kept and self.debts_dropped_through:
            raise NeedsHistory
        return is_kept

    def debt(self, number: int | None) -> OpenItem:
        for debt in reversed(self.kept_debts):
            if debt.number == number:
                return debt
        raise NeedsHistory if self.debts_dropped_through else LookupError(f"There is no debt {number}.")

    def bill(self, number: int | None) -> Bill:
        bill = self.debt(number).bill
        if bill is None:
            raise LookupError(f"Debt {number} is no gas bill.")
        return bill

    def cancelled_last_bill(self) -> OpenItem | None:
        """Finds the last gas bill, if `correct` has brought it to nothing. Its gas is usually billed again next."""
        last = self.latest_bill
        return last if last and last.bill and not last.bill.gas.yen else None

    def bills_since(self, day: date | None) -> list[OpenItem]:
        """Lists the gas bills whose periods end from that day; with None, all of them."""
        bills = [(debt, debt.bill) for debt in self.kept_debts if debt.bill]
        dropped_through = bills[0][1].covers_after if bills and self.debts_dropped_through else None
        if dropped_through and (day is None or day <= dropped_through):
            raise NeedsHistory
        return [debt for debt, bill in bills if day is None or bill.period_end >= day]

    def bills_back_from(self, day: date) -> Iterator[Bill]:
        """Yields the gas bills whose periods end by that day, latest first. One that another replaced is left out."""
        for debt in reversed(self.kept_debts):
            if debt.bill and debt.bill.period_end <= day and not debt.bill.is_replaced:
                yield debt.bill
        if self.debts_dropped_through:
            raise NeedsHistory

    def owe(self, debt: OpenItem) -> None:
        if self.kept_debts and debt.obligation_date > self.kept_debts[-1].obligation_date:
            self.kept_debts.append(debt)
        elif self.debts_dropped_through and debt.obligation_date <= self.debts_dropped_through:
            raise NeedsHistory
        else:
            insort(self.kept_debts, debt, key=_debt_order)

    def carry(self, carried: BalanceCarried) -> None:
        """Adds or withdraws a carried balance. Such a debt is paid before any of ours, whatever its date."""
        if carried.withdrawn:
            gone = "opening", carried.on, carried.due_date
            self.kept_debts = [
                debt for debt in self.kept_debts if (debt.kind, debt.obligation_date, debt.due_date) != gone
            ]
            self.kept_money = [money for money in self.kept_money if money.reference != carried.reference]
        elif carried.amount_yen > 0:
            debt = OpenItem(carried.on, 0, "opening", carried.due_date, carried.amount_yen, 0, issued_on=carried.on)
            insort(self.kept_debts, debt, key=_debt_order)
        else:
            self.receive(carried.on, "carried", -carried.amount_yen, carried.reference)

    def accepts_money_on(self, day: date) -> bool:
        return not self.arrears_dropped and day > (self.money_dropped_through or date.min)

    def receive(
        self, on: date, kind: CreditKind, amount_yen: int, reference: str, for_debt: int | None = None
    ) -> CreditItem:
        if not self.accepts_money_on(on):
            raise NeedsHistory
        turn = sum(each.on == on and each.kind == "write_off" for each in self.kept_money) if self.booked else 0
        money = CreditItem(on, turn, kind, amount_yen, reference, for_debt)
        insort(self.kept_money, money)
        return money

    def book(self, on: date, yen: int, *, recovered: bool) -> None:
        """Notes what the books hold as written off or recovered. From then on, none of the past is dropped."""
        if self.debts_dropped_through:
            raise NeedsHistory
        self.booked[on, recovered] = self.booked.get((on, recovered), 0) + yen

    def withdraw_offset(self, withdrawn: CreditOffset) -> None:
        if withdrawn.amount_yen < 0:
            self.kept_money = [money for money in self.money if money.reference != withdrawn.reference]
        else:
            given = "offset", withdrawn.on, withdrawn.amount_yen
            self.debts.remove(next(d for d in self.debts if (d.kind, d.obligation_date, d.amount_yen) == given))

    def reverse(self, reference: str, amount_yen: int) -> list[CreditItem]:
        """Removes the payment of that reference, which may have been assigned in several parts, and returns them."""
        removed = [money for money in self.kept_money if money.reference == reference and money.kind != "credit"]
        left = [money for money in self.kept_money if money not in removed]
        is_all_kept = sum(money.amount_yen for money in removed) == amount_yen
        paid_a_dropped_debt = not is_all_kept or (self.spent_yen and left[:1] != self.kept_money[:1])
        if self.arrears_dropped or (self.money_dropped_through and paid_a_dropped_debt):
            raise NeedsHistory
        self.kept_money = left
        return removed

    def add_bill(self, charge: Charge, covers_after: date | None) -> OpenItem:
        bill = Bill(
            period_start=charge.period_start,
            period_end=charge.period_end,
            covers_after=covers_after,
            tariff=charge.tariff,
            version=charge.version,
            tax_percent=charge.tax_percent or ZERO,
            early_deadline=charge.early_deadline,
            free_until=charge.free_until,
            supplier_delay_is_late=charge.supplier_delay_is_late,
            issued_lost_on=charge.lost_on,
            lost_on=charge.lost_on,
            usage_m3=charge.usage_m3 or ZERO,
            subsidy_yen=charge.subsidy_yen,
            gas=Tally(charge.amount_yen, charge.tax_yen),
            rebills_through=covers_after if covers_after and charge.period_start <= covers_after else None,
        )
        self.owe(debt := debt_of(charge, bill))
        return debt

    def tally_for(self, charge: Charge) -> Tally:
        """Gives the tally of a late charge or a difference. What is about no gas bill has one that nobody keeps."""
        if not charge.about or charge.kind == "compensation":
            return Tally()
        bill = self.bill(charge.about)
        if charge.kind in LATE_KINDS:
            bill.late = bill.late or Tally()
            return bill.late
        return bill.gas

    def lowered_by(self, charge: Charge) -> list[Lowering]:
        """Lists what a downward difference lowers: the upward ones first, latest first, and then the original."""
        is_late = charge.kind in LATE_KINDS
        stack = [
            debt for debt in self.kept_debts if debt.about == charge.about and (debt.kind in LATE_KINDS) == is_late
        ]
        if not (is_late and stack):
            stack.append(self.debt(charge.about))
        *later, first = sorted(stack, key=lambda debt: -debt.number)
        lowerings: list[Lowering] = []
        yen, tax_yen = -charge.amount_yen, -charge.tax_yen
        for debt in later:
            if yen <= debt.amount_yen:
                return [*lowerings, Lowering(debt, yen, tax_yen)]
            if debt.amount_yen:
                lowerings.append(Lowering(debt, debt.amount_yen, debt.tax_yen))
                yen, tax_yen = yen - debt.amount_yen, tax_yen - debt.tax_yen
        return [*lowerings, Lowering(first, yen, tax_yen)]


def debt_of(charge: Charge, bill: Bill | None) -> OpenItem:
    return OpenItem(
        charge.obligation_date,
        charge.number,
        charge.kind,
        charge.due_date,
        charge.amount_yen,
        charge.tax_yen,
        charge.about,
        bill,
    )
