"""The Contract aggregate: everything that can happen to a contract, and what it refuses.

A command returns what to record and changes nothing. The longer checks are in `opening`, `changes`, `volumes`,
`admission` and `debits`; and the commands for what it brings from another system, and for goodwill, in `migration`
and `concessions`.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts import admission, bank_fees, changes, debits, opening, stop_notices, stopping, volumes
from gasledger.domain.contracts.adjustments import Release
from gasledger.domain.contracts.admission import RelatedContracts
from gasledger.domain.contracts.archive import DecidedCompensation
from gasledger.domain.contracts.customers import doubt_over_debit
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.contracts.folding.life import ContractFolds
from gasledger.domain.contracts.meter_register import MeterRegister
from gasledger.domain.contracts.opening import Opening
from gasledger.domain.contracts.state import Change, ContractState
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, Objection, Upstream, objection, refusal
from gasledger.domain.meters import Installation, Meter, Read
from gasledger.domain.money.allocation import balance_yen, unbooked
from gasledger.domain.money.debiting import RequestKey
from gasledger.domain.money.items import Item
from gasledger.domain.money.payment_register import Movement, PaymentRegister, Receipt
from gasledger.domain.money.receivables import CreditItem
from gasledger.domain.money.references import card_key
from gasledger.domain.office import StopRules
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.stoppages import Stoppage
from gasledger.messages import Message
from gasledger.rules import RULES_VERSION
from gasledger.rules.months import first_day, months_between


class Contract(ContractFolds):
    # Its life

    def open(
        self,
        facts: Opening,
        reference: ReferenceData,
        meters: "Meters",
        related: RelatedContracts,
        override: str | None,
    ) -> Decision:
        """Opens it. Refuses an unknown tariff, unmet conditions or a meter in use; other grounds need an override."""
        unverified = opening.unverified_facts(self, facts, reference, meters)
        place = "premises" if facts.premises else "address"
        grounds = admission.grounds_against_opening(reference, facts.tariff, facts.start_date, related, place)
        opened = opening.opened(self, facts, meters, override if grounds else None, unverified)
        return replace(opened, cautions=admission.cautions(self.id, grounds))

    def revise(self, facts: Opening, reference: ReferenceData, meters: "Meters", override: str | None) -> Decision:
        """Supersedes the opening facts. Refuses what `open` does, but the application is not judged again."""
        unverified = opening.unverified_facts(self, facts, reference, meters)
        return opening.opened(self, facts, meters, override or self.archive.opening.override, unverified)

    def mend_details(self, details: str | None) -> ev.DetailsMended:
        """Supersedes the name, address and phone that it opened with. No charge depends on them."""
        return ev.DetailsMended(on=self.start_date, contract=self.id, details=details)

    def record_contact(self, on: date, details: str) -> ev.ContactRecorded:
        return ev.ContactRecorded(on=on, contract=self.id, details=details)

    def record_change(self, change: Change, reference: ReferenceData, override: str | None) -> Decision:
        """Records a change. Refuses a day outside supply, or what its tariff lacks. A new plan is an application."""
        known = self.change_on(change.on, change.change)
        if known and change.change == "quantities":
            change = changes.with_quantities_of(known, change)
        if known == change or (self.is_annulled and change.change == "annulled"):
            return ALREADY_RECORDED
        self.require_not_annulled()
        if change.change == "annulled":
            return self._annul(change.on)
        unverified = changes.unverified_facts(self, change, reference)
        is_application = change.change == "tariff"
        grounds = admission.grounds_against_plan(reference, self, change.value, change.on) if is_application else []
        kind = ev.DeviceRemoved if change.change == "device_removed" else ev.ContractChanged
        changed = kind(
            on=change.on,
            contract=self.id,
            change=change.change,
            value=change.value,
            notified=None if change.notified == change.on else change.notified,
            override=override if grounds else None,
        )
        cautions = admission.cautions(self.id, grounds)
        if known and not changes.only_adds_quantities(known, change):
            return Decision([changed], self._recorded_otherwise(known, "value"), unverified, cautions=cautions)
        if change.change == "succession":
            doubt = doubt_over_debit(self, change.on, reference)
            return Decision([changed, *doubt], cautions=changes.contacts_taken_over(self, change.on))
        if moved := changes.same_fact_on_other_days(self, change):
            return Decision(
                [*map(self._withdrawal, moved), changed], self._recorded_otherwise(moved[0], "date"), unverified
            )
        return Decision([changed], None, unverified, cautions=cautions)

    def withdraw_change(self, on: date, kind: str, reference: ReferenceData) -> Decision:
        self.require_not_annulled()
        if not (known := self.change_on(on, kind)):
            return ALREADY_RECORDED
        doubt = doubt_over_debit(self, on, reference) if kind == "succession" else []
        return Decision([self._withdrawal(known), *doubt], self._recorded_otherwise(known, "value"))

    def require_not_annulled(self) -> None:
        if self.is_annulled:
            raise refusal("contract", "contract.annulled", contract=self.id)

    def agree_volumes(
        self, first_month: str, take_m3: Decimal, monthly_m3: list[Decimal], reference: ReferenceData
    ) -> Decision:
        """Records a year's volumes. Refuses volumes that its tariff has no use for, or that break its conditions."""
        known = self.archive.volumes.get(first_month)
        if known and (known.take_m3, known.monthly_m3) == (take_m3, monthly_m3):
            return ALREADY_RECORDED
        volumes.require_sound_volumes(self, first_month, take_m3, monthly_m3, reference)
        agreed = ev.VolumesAgreed(on=first_day(first_month), contract=self.id, take_m3=take_m3, monthly_m3=monthly_m3)
        overlapping = [month for month in self.archive.volumes if abs(months_between(month, first_month)) < 12]
        if not overlapping:
            return Decision([agreed])
        field, month = ("take_m3", first_month) if known else ("first_month", overlapping[0])
        return Decision([agreed], objection(field, "contract.volumes_differ", contract=self.id, month=month))

    def forget_details(self, on: date, *, has_charges_to_come: bool, has_differences: bool) -> ev.DetailsForgotten:
        """Erases its personal details. Refuses until it has ended and nothing more can be owed either way."""
        obstacles = []
        if self.is_opened and not self.is_closed:
            obstacles.append(Message("contract.not_ended"))
        if balance := balance_yen(self.receivables):
            obstacles.append(Message("contract.has_balance", yen=balance))
        if has_charges_to_come:
            obstacles.append(Message("contract.has_charges_to_come"))
        if has_differences:
            obstacles.append(Message("contract.has_differences"))
        if self.running_disputes:
            obstacles.append(Message("contract.has_dispute"))
        obstacles += [Message("contract.has_debit", day=each.on) for each in debits.unanswered_requests(self, on)]
        if obstacles:
            raise refusal("contract", "contract.not_settled", contract=self.id, obstacles=obstacles)
        return ev.DetailsForgotten(on=on, contract=self.id)

    # Its meters

    def take_next_reading(self, meter_id: str, read: Read) -> ev.Reading | None:
        """Records a regular reading of its only meter, after every other. Gives None if `take_reading` must judge."""
        meter = self.only_meter
        if not meter or meter.id != meter_id or meter_id not in self.first_meters or self.end_date:
            return None
        if not meter.goes_on_with(read) or meter.upstream_contract or self.is_billed_on(read.on):
            return None
        return meter.take_reading(read, self.id)

    def take_reading(self, meter: Meter, read: Read, meters: "Meters", new: Installation | None = None) -> Decision:
        """Records a reading, and the `new` meter of an exchange. Refuses what `Meter` does, or to strand a reading."""
        if read.kind in ev.SWITCHES:
            return self.switch_supply(meter, read)
        reading = meter.take_reading(read, self.id)
        if read.kind == "final":
            for each in self.meters.values():
                each.require_unread_after(read.on)
        known = self.read_on(meter, read.on)
        notes = meters.check_final_reading(meter, self.id, read) if read.kind == "final" and known != read else []
        if read.kind == "void" and meter.switches_on(read.on):
            known, *others = voided = [*filter(None, [known]), *meter.switches_on(read.on)]
            kinds = " ".join(each.kind for each in voided)
            notes += [Message("stoppage.whole_day_voided", meter=meter.id, day=read.on, kinds=kinds)] if others else []
        if (known == read and self._has_installed(new)) if known else read.kind == "void":
            return ALREADY_RECORDED
        if known and known.new_meter and known.new_meter != read.new_meter and self.meters[known.new_meter].is_read:
            raise refusal("kind", "meter.successor_read", meter=known.new_meter)
        if not meter.can_show(read.reading):
            notes.append(
                Message(
                    "meter.beyond_the_dial", meter=meter.id, reading=read.reading, digits=meter.digits, contract=self.id
                )
            )
        events: list[ev.Event] = [reading]
        if new:
            self._require_free(new, read.on, meters, is_ours_already=bool(known and known.new_meter == new.meter))
            events.append(Meter.install(new, self.id, read.on, meter.upstream_contract, meter.id))
        return Decision(events, meter.contradiction(known) if known else None, (), self._above(meter, read), notes)

    def switch_supply(self, meter: Meter, read: Read) -> Decision:
        """Records the reading of a stop or a resumption. Refuses one out of turn, or that its dial cannot show."""
        known = meter.switch_on(read.on, read.kind)
        if known == read:
            return ALREADY_RECORDED
        stopping.require_in_turn(self, read.on, read.kind)
        meter.require_on_the_dial(read.reading or ev.ZERO)
        supersedes = meter.contradiction(known) if known else None
        return Decision([meter.take_reading(read, self.id)], supersedes, upstream=self._above(meter, read))

    def amend_reading(self, day: date, reading: Decimal, meter: str | None, meters: "Meters | None" = None) -> Decision:
        """Supersedes the reading that ended a period. The meter need not be named if only one was read."""
        read_then = {
            each.id: read
            for each in self.meters.values()
            if (read := self.read_ending(each, day)) and read.kind != "exchange"
        }
        chosen = [name for name in read_then if meter in (None, name)]
        if len(chosen) != 1:
            raise refusal("meter", "meter.name_one", day=day, meters=list(read_then))
        known, placed = read_then[chosen[0]], self.meters[chosen[0]]
        placed.require_on_the_dial(reading)
        kind = known.kind if known.kind in ("final", "stop") else "regular"
        amended = replace(known, reading=reading, kind=kind, usage_m3=None)
        return self.take_reading(placed, amended, meters or MeterRegister())

    def release_period(
        self, period_end: date, measured_m3: Decimal, estimates_m3: Decimal, usage_m3: Decimal
    ) -> Decision:
        """Lets a held period be billed at that usage, for as long as its readings and estimates are the same."""
        known = self.releases.get(period_end)
        if known and known.is_for(measured_m3, estimates_m3) and known.usage_m3 == usage_m3:
            return ALREADY_RECORDED
        released = ev.PeriodReleased(
            on=period_end, contract=self.id, measured_m3=measured_m3, usage_m3=usage_m3, estimates_m3=estimates_m3
        )
        return Decision([released])

    def release_gas_while_stopped(self, stoppage: Stoppage, usage_m3: Decimal) -> Decision:
        """Says how much of the gas that passed in a stoppage is billed, for as long as its dials show the same."""
        day, measured_m3 = stoppage.stopped_on, stopping.measured_m3(stopping.gas_passed(self, stoppage))
        if self.releases_while_stopped.get(day) == Release(measured_m3, usage_m3):
            return ALREADY_RECORDED
        released = ev.PeriodReleased(
            on=day, contract=self.id, measured_m3=measured_m3, usage_m3=usage_m3, while_stopped=True
        )
        return Decision([released])

    def note_sub_meters(self, below: ContractState, since: date) -> Decision:
        """Links a contract whose meters hang below its own, and notes a change that may affect its bills."""
        linked = self.sub_meters.get(below.id)
        if linked is not None and linked.keys() >= set(below.first_meters) and not self.is_billed_on(since):
            return ALREADY_RECORDED
        return Decision(
            [ev.SubMeterChanged(on=since, contract=self.id, sub_contract=below.id, meters=below.first_meters)]
        )

    def follow_upstream(self, meters: "Meters") -> Decision:
        """Links its meters to whichever contract now has the meter above them, from which its gas is subtracted."""
        events: list[ev.Event] = []
        above: set[str | None] = set()
        for line in self.lines():
            placement = meters.in_place(line[0].upstream_meter or "", line[0].installed_on)
            owner = placement[0].id if placement and placement[0] is not self else None
            if owner != line[0].upstream_contract:
                events += [meter.reinstall_below(owner, self.id) for meter in line]
                above |= {owner, line[0].upstream_contract}
        upstream = [Upstream(name, self.id, self.start_date) for name in sorted(filter(None, above))]
        return Decision(events, upstream=upstream)

    # Its charges, which `gasledger_projections.billing` works out

    def issue(self, charge: ev.Charge, on: date, causes: Sequence[ev.Cause] = ()) -> ev.ChargeIssued:
        charge.number = self.charge_count + 1
        return ev.ChargeIssued(on=on, contract=self.id, charge=charge, rules=RULES_VERSION, causes=tuple(causes))

    def waive(
        self, charge: ev.Charge, on: date, causes: Sequence[ev.Cause] = (), for_usage_yen: int = 0
    ) -> ev.ChargeWaived:
        return ev.ChargeWaived(
            on=on, contract=self.id, charge=charge, causes=tuple(causes), for_usage_yen=for_usage_yen
        )

    def item_with(self, reference: str) -> Item:
        return next((each for each in self.items if each.reference == reference), None) or self.archive.items[reference]

    def record_item(self, item: Item, owner: "Contract | None") -> Decision:
        """Records a one-off item. If `owner` has one of that reference, it is superseded, unless it is billed."""
        if not owner:
            return Decision([item.recorded_for(self.id)]) if item.amount_yen else ALREADY_RECORDED
        known = owner.item_with(item.reference)
        if owner is self and known == item:
            return ALREADY_RECORDED
        recorded = Message(
            "billing.item", contract=owner.id, yen=known.amount_yen, day=known.on, description=known.description
        )
        if known not in owner.items:
            raise refusal("reference", "billing.item_billed", item=recorded)
        withdrawn = [] if owner is self else [ev.ItemRecorded(on=known.on, contract=owner.id, reference=item.reference)]
        return Decision(
            [*withdrawn, item.recorded_for(self.id)], objection("reference", "billing.item_differs", item=recorded)
        )

    def decide_compensation(self, charge: ev.Charge, on: date, *, waive: bool, reason: str | None) -> ev.Event:
        """Issues or waives a compensation. Refuses to decide twice, and to lower or waive one without a reason."""
        for earlier in self.archive.compensations:
            if (earlier.kind, earlier.year_end) == (charge.compensation, charge.period_end):
                raise refusal(
                    "kind",
                    "billing.compensation_decided",
                    kind=earlier.kind,
                    contract=self.id,
                    end=earlier.year_end,
                    outcome=self.outcome_of(earlier),
                )
        if (waive or charge.amount_yen != charge.limit_yen) and not reason:
            raise refusal("reason", "billing.compensation_needs_reason")
        return self.waive(charge, on) if waive else self.issue(charge, on)

    def outcome_of(self, decided: DecidedCompensation) -> Message:
        if decided.number is None:
            return Message("billing.compensation_waived", yen=decided.charge.amount_yen)
        charge, issued_yen = charge_id(self.id, decided.number), decided.charge.amount_yen
        if given_back_yen := issued_yen - self.receivables.debt(decided.number).amount_yen:
            return Message("billing.compensation_lowered", charge=charge, yen=issued_yen, back=given_back_yen)
        return Message("billing.compensation_issued", charge=charge, yen=issued_yen)

    # Its money

    def note_failed_debit(
        self, reference: str, on: date, amount_yen: int, result: int, channel: ev.Channel | None = None
    ) -> ev.DebitFailed:
        return ev.DebitFailed(
            on=on, contract=self.id, reference=reference, amount_yen=amount_yen, channel=channel, result=result
        )

    def redate_payment(self, reference: str | None, on: date | None) -> Decision:
        """Moves a payment to another day. Refuses anything but one of its own effective payments."""
        payment = self.archive.payments.get(reference or "")
        if not payment or not on or all(money.reference != reference for money in self.receivables.money):
            raise refusal("payment", "money.name_a_payment")
        if payment.receipt_yen or self.offsets_from(payment.reference):
            raise refusal("payment", "payer.redating_a_part", reference=payment.reference)
        withdrawals = Receipt.of(Movement.of(payment)).withdrawals()
        events = [*withdrawals, replace(ev.unrecorded(payment), on=on, from_suspense=False)]
        if fee := self.archive.bank_fees.get(payment.reference):
            events += [bank_fees.withdrawal_of(fee), replace(ev.unrecorded(fee), on=on)]
        return Decision(events)

    def offset_credit(self, money: CreditItem, yen: int, on: date, to: str) -> list[ev.Event]:
        """Gives some of its money to another contract of its payer, with effect from that day."""
        given = ev.CreditOffset(
            on=on,
            contract=self.id,
            reference=self._next_reference("offset"),
            amount_yen=-yen,
            other=to,
            source=money.reference,
            is_credit=money.kind == "credit",
        )
        return [given, replace(given, contract=to, other=self.id, amount_yen=yen)]

    def offsets_from(self, source: str) -> list[ev.CreditOffset]:
        """Lists the offsets that gave away some of a payment, or of an earlier offset."""
        # A billed credit's reference is its charge's number, which a payment may have too.
        given = (each for each in self.archive.offsets_given.values() if not (each.is_credit and source.isdigit()))
        return [each for each in given if each.source == source]

    def withdraw_offsets(self, source: str) -> list[ev.Event]:
        """Takes back both sides of those offsets, as when that payment proves never to have been made."""
        events: list[ev.Event] = []
        for given in self.offsets_from(source):
            withdrawn = replace(ev.unrecorded(given), withdrawn=True)
            events.append(replace(withdrawn, amount_yen=-given.amount_yen))
            events.append(replace(withdrawn, contract=given.other, other=self.id))
        return events

    def refund(
        self,
        amount_yen: int | None,
        on: date,
        reference: str | None,
        payments: PaymentRegister,
        to_come_yen: int = 0,
        unconfirmed_yen: int = 0,
    ) -> Decision:
        """Refunds all of its credit, unless an amount is given. Refuses more than it has from that day on.

        `to_come_yen` is kept back for what is not yet issued: late charges, differences, items and bills to come again.
        So is `unconfirmed_yen`, which stores have reported only provisionally.
        """
        if undone := payments.undone_refunds.get(reference or ""):
            raise refusal("reference", "money.refund_was_undone", reference=undone.reference, day=undone.on)
        if known := payments.latest.get(reference or ""):
            if (known.kind, known.contract) == ("refund", self.id):
                return ALREADY_RECORDED
            raise refusal(
                "reference",
                "money.refund_reference_taken",
                reference=known.reference,
                yen=known.amount_yen,
                owner=known.contract or Message("money.suspense"),
                day=known.on,
            )
        credit_yen = max(-max(balance_yen(self.receivables, day) for day in (on, date.max)), 0)
        free_yen = max(min(credit_yen, -balance_yen(self.receivables) - to_come_yen), 0)
        confirmed_yen = max(free_yen - unconfirmed_yen, 0)
        amount_yen = amount_yen or confirmed_yen or free_yen or credit_yen
        if not 0 < amount_yen <= credit_yen:
            raise refusal("amount", "money.refund_exceeds_credit", contract=self.id, yen=credit_yen, day=on)
        if amount_yen > free_yen:
            raise refusal(
                "amount",
                "money.refund_is_owed",
                contract=self.id,
                credit=credit_yen,
                to_come=to_come_yen,
                free=free_yen,
            )
        if amount_yen > confirmed_yen:
            raise refusal(
                "amount", "money.refund_unconfirmed", contract=self.id, yen=unconfirmed_yen, free=confirmed_yen
            )
        refunded = ev.CreditRefunded(
            on=on, contract=self.id, reference=reference or self._next_reference("refund"), amount_yen=amount_yen
        )
        earlier = [] if reference else [debt for debt in self.receivables.debts if debt.kind == "refund"]
        if any((debt.obligation_date, debt.amount_yen) == (on, amount_yen) for debt in earlier):
            alike = objection("amount", "caution.like_refund", contract=self.id, yen=amount_yen, day=on)
            return Decision([refunded], cautions=[alike])
        return Decision([refunded])

    def write_off(self, amount_yen: int | None, on: date) -> ev.DebtWrittenOff:
        """Writes off its oldest debts: all, unless an amount is given. Refuses more than it owes from that day on."""
        debt_yen = max(min(balance_yen(self.receivables, day) for day in (on, date.max)), 0)
        amount_yen = amount_yen or debt_yen
        if not 0 < amount_yen <= debt_yen:
            raise refusal("amount", "money.write_off_exceeds_debt", contract=self.id, yen=debt_yen, day=on)
        return ev.DebtWrittenOff(
            on=on, contract=self.id, reference=self._next_reference("write-off"), amount_yen=amount_yen
        )

    @property
    def has_write_offs_to_restate(self) -> bool:
        return bool(self.receivables.booked and unbooked(self.receivables))

    def restate_write_offs(self) -> Iterator[ev.WriteOffRestated]:
        """Brings the books into line with what later facts have made of its write-offs. Apply each in turn."""
        for (on, recovered), yen in unbooked(self.receivables).items():
            reference = self._next_reference("recovery" if recovered else "write-off")
            yield ev.WriteOffRestated(
                on=on, contract=self.id, reference=reference, amount_yen=yen if recovered else -yen, recovered=recovered
            )

    def record_mandate(
        self, on: date, account: str | None, reference: ReferenceData, collector: ev.Collector | None = None
    ) -> Decision:
        """Records an account's or card's digest, or None to end a mandate. Refuses one that no file could carry."""
        by_card = collector is not None and collector.kind == "card"
        mandates, number = self.debiting.mandates, self.customer_number or ""
        if self.archive.is_forgotten or (on in mandates and mandates[on] == account):
            return ALREADY_RECORDED
        if (
            account
            and not by_card
            and not (number.isascii() and number.isdigit() and len(number) <= 20 and int(number))
        ):
            raise refusal("contract", "money.mandate_needs_number")
        recorded = ev.MandateRecorded(
            on=on, contract=self.id, account=account, collector=collector.id if collector else None, by_card=by_card
        )
        events = [recorded, *doubt_over_debit(self, on, reference)]
        if on not in mandates:
            return Decision(events)
        return Decision(events, objection("account", "money.mandate_differs", contract=self.id, day=on))

    def request_debit(self, key: RequestKey, collectibles: Sequence[Collectible], account: str) -> ev.DebitRequested:
        """Requests a debit. Its code tells the bank of a first one (1), or one from another account than before (2)."""
        on, requests = key.day, self.debiting.requests
        last = max((day for day in requests if day < on), default=None)
        return ev.DebitRequested(
            on=on,
            contract=self.id,
            amount_yen=sum(collectible.free_yen for collectible in collectibles),
            account=account,
            new_code=1 if last is None else 0 if requests[last].is_from(account) else 2,
            customer_number=card_key(self.id) if self.debiting.is_by_card_on(on) else self.customer_number,
            debts=tuple(collectible.allocation.debt.number for collectible in collectibles),
            scope=key.scope,
            collector=key.collector,
        )

    def withdraw_debit_request(self, key: RequestKey) -> ev.DebitRequestWithdrawn:
        return ev.DebitRequestWithdrawn(on=key.day, contract=self.id, scope=key.scope, collector=key.collector)

    def remind(self, on: date, overdue: Sequence[Collectible], rules: StopRules) -> Decision:
        """Records a reminder, but not twice in a day, and not while a dispute or a notice of stopping runs."""
        if not overdue or on in self.reminders_since(on) or self.running_disputes:
            return ALREADY_RECORDED
        if stop_notices.is_under_notice(self, overdue, on, rules):
            return ALREADY_RECORDED
        debts = {each.allocation.debt.number: each.free_yen for each in overdue if each.allocation.debt.number}
        yen = sum(collectible.free_yen for collectible in overdue)
        payers = {each.allocation.debt.issued_to or self.payer_on(on) for each in overdue}
        payer = payers.pop() if len(payers) == 1 else self.payer_on(on)
        return Decision(
            [ev.ReminderSent(on=on, contract=self.id, amount_yen=yen, debts=debts, waits=True, payer=payer)]
        )

    # Its disputes. Once one is open, `Dispute` has its commands.

    def open_dispute(self, bill: int, text: str, on: date) -> ev.DisputeOpened:
        """Opens a dispute on a bill. Refuses a second while one runs."""
        disputes = self.archive.disputes
        if running := next((each for each in disputes.values() if each.bill == bill and each.is_running), None):
            raise refusal("id", "dispute.already_open", bill=charge_id(self.id, bill), dispute=running.id)
        return ev.DisputeOpened(on=on, contract=self.id, dispute=max(disputes, default=0) + 1, bill=bill, text=text)

    def _annul(self, on: date) -> Decision:
        """Annuls it. Its meters are freed for the contract that should have had them, and its fees are taken back."""
        above = sorted({meter.upstream_contract for meter in self.meters.values() if meter.upstream_contract})
        events: list[ev.Event] = [meter.withdraw(self.id) for meter in self.meters.values()]
        items = self.archive.items
        for fee in (item for item in items.values() if item.fee_of and item.amount_yen > 0):
            if fee in self.items:
                events.append(replace(fee, amount_yen=0).recorded_for(self.id))
            elif fee.given_back().reference not in items:
                events.append(fee.given_back().recorded_for(self.id))
        events.append(ev.ContractChanged(on=on, contract=self.id, change="annulled"))
        return Decision(events, upstream=[Upstream(name, self.id, self.start_date) for name in above])

    def _withdrawal(self, change: Change) -> ev.ContractChanged:
        return ev.ContractChanged(on=change.on, contract=self.id, change=change.change, withdrawn=True)

    def _recorded_otherwise(self, change: Change, field: str) -> Objection:
        if change.change == "quantities":
            return objection(field, "contract.quantities_differ", contract=self.id, day=change.on, value=change.value)
        return objection(field, "contract.change_differs", change=change.change, contract=self.id, day=change.on)

    def _above(self, meter: Meter, read: Read) -> Sequence[Upstream]:
        if not meter.upstream_contract:
            return ()
        return [Upstream(meter.upstream_contract, self.id, meter.first_day_affected(read.on))]

    def _has_installed(self, new: Installation | None) -> bool:
        placed = self.meters.get(new.meter) if new else None
        return not new or not placed or (placed.start_reading, placed.digits) == (new.reading, new.digits)

    def _require_free(self, new: Installation, on: date, meters: "Meters", *, is_ours_already: bool) -> None:
        user = meters.other_user(new.meter, self.id, on, self.end_date or new.until)
        if user or (not is_ours_already and any(each is self for each, _ in meters.placements(new.meter))):
            raise refusal("new_meter", "meter.new_one_in_use", contract=user or self.id)

    def _next_reference(self, kind: str) -> str:
        return f"{kind}-{self.id}-{self.version + 1}"


Meters = MeterRegister[Contract]
