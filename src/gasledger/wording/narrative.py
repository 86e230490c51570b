"""Says what each event records, as a message."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id, statement_id
from gasledger.domain.contracts.adjustments import error_in_words
from gasledger.domain.money import debiting
from gasledger.domain.money.references import is_a_return
from gasledger.messages import Message, Text
from gasledger.rules.months import month_of
from gasledger.wording.stated import setting_in_words

_DAYS = ("paid_on", "due", "since")


def narrate(event: ev.Event) -> Message:
    if event.undoes:
        return _undoing(event)
    if isinstance(event, ev.MeterEvent):
        return _meter(event)
    if isinstance(event, ev.MeterCardEvent):
        return _meter_card(event)
    if isinstance(event, ev.MoneyEvent):
        return _money(event)
    if isinstance(event, ev.PayerEvent):
        return _payer(event)
    if isinstance(event, ev.DisputeEvent):
        return _dispute(event)
    return _contract(event) if isinstance(event, ev.ContractEvent) else _ledger(event)


def narrate_together(events: Sequence[ev.Event]) -> list[tuple[ev.Event, Message]]:
    """Narrates events that may include a contract's revision. That states its meters again, and installs none."""
    revised = {(each.batch, each.contract) for each in events if isinstance(each, ev.ContractRevised)}
    return [
        (each, Message("event.meter_restated", meter=each.meter, reading=each.reading))
        if isinstance(each, ev.MeterInstalled) and not each.replaces and (each.batch, each.contract) in revised
        else (each, narrate(each))
        for each in events
    ]


def _undoing(event: ev.Event) -> Message:
    batch = event.undoes
    match event:
        case ev.ChargeIssued(charge=charge):
            name, original = (charge_id(event.contract, number or 0) for number in (charge.number, charge.about))
            return Message("event.charge_reversed", charge=name, original=original, yen=charge.amount_yen, batch=batch)
        case ev.MoneyEvent():
            return Message("event.money_undone", reference=event.reference, yen=-event.amount_yen, batch=batch)
        case ev.MeterEvent():
            return Message("event.meter_undone", meter=event.meter, batch=batch)
    return Message("event.undone", batch=batch)


def _meter(event: ev.MeterEvent) -> Message:
    meter = event.meter
    match event:
        case ev.MeterInstalled():
            return Message("event.meter_installed", meter=meter, reading=event.reading)
        case ev.MeterWithdrawn():
            return Message("event.meter_withdrawn", meter=meter)
        case ev.Reading(kind="estimated", usage_m3=Decimal() as usage):
            return Message("event.estimate_stated", meter=meter, usage=usage)
        case ev.Reading(kind="estimated"):
            return Message("event.reading_estimated", meter=meter)
        case ev.Reading(kind="void"):
            return Message("event.reading_voided", meter=meter)
        case ev.Reading(kind="exchange"):
            return Message("event.meter_exchanged", meter=meter, reading=event.reading, new_meter=event.new_meter)
        case ev.Reading(kind="final"):
            return Message("event.final_reading", meter=meter, reading=event.reading)
        case ev.Reading(kind="stop"):
            return Message("event.supply_stopped", meter=meter, reading=event.reading)
        case ev.Reading(kind="resume"):
            return Message("event.supply_resumed", meter=meter, reading=event.reading)
        case ev.Reading():
            return Message("event.reading", meter=meter, reading=event.reading)
    raise TypeError(event)


def _meter_card(event: ev.MeterCardEvent) -> Message:
    match event:
        case ev.MeterExpiryRecorded():
            return Message("event.meter_expiry", meter=event.meter, month=month_of(event.on))
        case ev.VacantMeterRead(reading=None):
            return Message("event.reading_voided", meter=event.meter)
        case ev.VacantMeterRead():
            return Message("event.vacant_reading", meter=event.meter, reading=event.reading)
    raise TypeError(event)


def _money(event: ev.MoneyEvent) -> Message:
    yen = event.amount_yen
    match event:
        case ev.PaymentReceived(contract=None):
            return Message("event.suspense", yen=yen, reference=event.reference)
        case ev.PaymentReceived(receipt_yen=int(whole), paid_under=None):
            return Message("event.part_of_receipt", yen=yen, reference=event.reference, whole=whole)
        case ev.PaymentReceived(receipt_yen=int(whole), paid_under=under):
            return Message("event.part_of_payment", yen=yen, reference=event.reference, whole=whole, under=under)
        case ev.PaymentReceived(paid_under=str(under)):
            return Message("event.payment_under", yen=yen, reference=event.reference, under=under)
        case ev.PaymentReceived(provisional=True):
            return Message("event.provisional_payment", yen=yen, reference=event.reference)
        case ev.PaymentConfirmed():
            return Message("event.payment_confirmed", yen=yen, reference=event.reference)
        case ev.BankFeeBorne(withdrawn=True):
            return Message("event.bank_fee_withdrawn", yen=-yen, reference=event.payment)
        case ev.BankFeeBorne():
            return Message("event.bank_fee", yen=yen, reference=event.payment)
        case ev.Remitted():
            return _remitted(event)
        case ev.PaymentReceived():
            paid = Message("event.payment", yen=yen, reference=event.reference)
            return Message("event.paid_by", payment=paid, method=event.method) if event.method else paid
        case ev.PaymentReversed(superseded=True):
            return Message("event.payment_superseded", yen=yen, reference=event.reverses)
        case ev.PaymentReversed() if is_a_return(event.reference):
            return Message("event.suspense_returned", yen=yen, reference=event.reverses)
        case ev.PaymentReversed():
            return Message("event.payment_reversed", yen=yen, reference=event.reverses)
        case ev.BalanceCarried(withdrawn=True):
            return Message("event.balance_withdrawn", yen=-yen)
        case ev.BalanceCarried():
            return Message("event.balance_carried", yen=yen)
        case ev.CreditRefunded():
            return Message("event.refund", yen=yen)
        case ev.CreditOffset(withdrawn=True):
            return Message("event.offset_withdrawn", yen=abs(yen), other=event.other)
        case ev.CreditOffset() if yen < 0:
            return Message("event.offset_given", yen=-yen, other=event.other)
        case ev.CreditOffset():
            return Message("event.offset_taken", yen=yen, other=event.other)
        case ev.DebitFailed(result=debiting.CARD_DECLINED):
            return Message("event.card_declined", yen=yen)
        case ev.DebitFailed():
            return Message("event.debit_failed", yen=yen, result=event.result)
        case ev.WriteOffRestated(recovered=True):
            return Message("event.write_off_recovered", yen=yen)
        case ev.WriteOffRestated():
            return Message("event.write_off_restated", yen=-yen)
        case ev.DebtWrittenOff():
            return Message("event.write_off", yen=yen)
    raise TypeError(event)


def _remitted(event: ev.Remitted) -> Message:
    collector, yen = event.channel and event.channel.collector, abs(event.amount_yen)
    if event.is_fee:
        what = Message("event.collector_fee", collector=collector, yen=yen, reference=event.reference)
    else:
        what = Message("event.remitted", collector=collector, yen=yen, reference=event.reference)
    return Message("event.change_withdrawn", change=what) if event.withdrawn else what


def _payer(event: ev.PayerEvent) -> Message:
    match event:
        case ev.StatementMade():
            name = statement_id(event.payer, event.number)
            return Message("event.statement_made", statement=name, count=len(event.lines), yen=event.balance_yen)
        case ev.StatementSent():
            return Message("event.letter_sent", letter=statement_id(event.payer, event.number))
        case ev.PayerRecorded():
            return Message("event.payer_recorded", payer=event.payer)
        case ev.PayerForgotten():
            return Message("event.payer_forgotten", payer=event.payer)
    raise TypeError(event)


def _dispute(event: ev.DisputeEvent) -> Message:
    match event:
        case ev.DisputeOpened():
            return Message("event.dispute_opened", bill=charge_id(event.contract, event.bill))
        case ev.DisputeNoted():
            return Message("event.dispute_noted")
        case ev.CorrectionProposed(facts=facts) if facts:
            proposed = [_proposed(name, value) for name, value in facts.items()]
            return Message("event.proposal", facts=proposed)
        case ev.CorrectionProposed():
            return Message("event.correction_proposed")
        case ev.CorrectionDeclined():
            return Message("event.correction_declined")
        case ev.DisputeClosed(outcome="upheld"):
            return Message("event.bill_upheld")
        case ev.DisputeClosed(outcome="waived"):
            return Message("event.goodwill_approved")
        case ev.DisputeClosed():
            return Message("event.correction_approved")
    raise TypeError(event)


def _proposed(name: str, value: str) -> Message:
    if name.startswith("waive_"):
        return Message("event.proposed", name=name)
    return Message("event.proposed_as", name=name, value=date.fromisoformat(value) if name in _DAYS else value)


def _adjustment(event: ev.UsageEvent) -> Message:
    match event:
        case ev.MeterErrorFound(percent=Decimal() as percent):
            what = Message("event.meter_error", meter=event.meter, error=error_in_words(percent, event.since))
        case ev.MeterErrorFound():
            what = Message("event.meter_error_withdrawn", meter=event.meter)
        case ev.UsageAgreed(usage_m3=None):
            what = Message("event.agreement_withdrawn", end=event.on)
        case ev.UsageAgreed(found_m3=None):
            what = Message("event.usage_agreed", end=event.on, usage=event.usage_m3)
        case ev.UsageAgreed():
            what = Message("event.usage_agreed_instead", end=event.on, usage=event.usage_m3, found=event.found_m3)
        case _:
            raise TypeError(event)
    return Message("event.on_a_sub_meter", contract=event.sub_contract, what=what) if event.sub_contract else what


def _contract(event: ev.ContractEvent) -> Message:
    match event:
        case ev.ChargeIssued(charge=charge):
            name, yen, end = charge_id(event.contract, charge.number), charge.amount_yen, charge.period_end
            if charge.kind in ev.LATE_KINDS:  # Its period end is its bill's, and not the day that it ran to.
                return Message("event.charge_issued_on_a_bill", kind=charge.kind, charge=name, yen=yen, end=end)
            return Message("event.charge_issued", kind=charge.kind, charge=name, yen=yen, end=end)
        case ev.ChargeWaived(charge=charge):
            yen, end = charge.amount_yen, charge.period_end
            if charge.kind in ev.LATE_KINDS:
                return Message("event.charge_waived_on_a_bill", kind=charge.kind, yen=yen, end=end)
            return Message("event.charge_waived", kind=charge.kind, yen=yen, end=end)
        case ev.ContractRevised(moves_no_charge=True):
            return Message("event.contract_refiled")
        case ev.ContractRevised():
            return Message("event.contract_revised", tariff=event.tariff)
        case ev.ContractOpened():
            return Message("event.contract_opened", tariff=event.tariff)
        case ev.DetailsMended():
            return Message("event.details_mended")
        case ev.ContactRecorded():
            return Message("event.contact")
        case ev.ContractChanged():
            return _change(event)
        case ev.PricingDoubted():
            return Message("event.pricing_doubted")
        case ev.SubMeterChanged():
            return Message("event.sub_meter_changed")
        case ev.PeriodReleased(while_stopped=True):
            return Message("event.released_while_stopped", measured=event.measured_m3, usage=event.usage_m3)
        case ev.PeriodReleased():
            return Message("event.period_released", usage=event.usage_m3)
        case ev.UsageEvent():
            return _adjustment(event)
        case ev.UsageLowered():
            return Message("event.usage_lowered", yen=event.forgone_yen)
        case ev.UsageCarried():
            return Message("event.usage_carried", usage=event.usage_m3)
        case ev.ItemRecorded(amount_yen=0):
            return Message("event.item_withdrawn", reference=event.reference)
        case ev.ItemRecorded():
            return Message("event.item", reference=event.reference, yen=event.amount_yen, description=event.description)
        case ev.RecurringItemRecorded(amount_yen=0):
            return Message("event.recurring_withdrawn", reference=event.reference, description=event.description)
        case ev.RecurringItemRecorded():
            name, yen = event.reference, event.amount_yen
            said = Message("event.recurring", reference=name, yen=yen, description=event.description, since=event.on)
            return Message("recurring.until", item=said, until=event.until) if event.until else said
        case ev.LatenessWaived(charge=None):
            return Message("event.lateness_waived", bill=charge_id(event.contract, event.bill))
        case ev.LatenessWaived(charge=int(number)):
            return Message("event.late_charge_waived", charge=charge_id(event.contract, number), yen=event.amount_yen)
        case ev.DeadlinesExtended():
            name = charge_id(event.contract, event.charge)
            if event.early_deadline:
                return Message("event.both_extended", charge=name, early=event.early_deadline, due=event.due_date)
            return Message("event.extended", charge=name, due=event.due_date)
        case ev.VolumesAgreed():
            return Message("event.volumes_agreed", take=event.take_m3)
        case ev.MandateRecorded(account=None):
            return Message("event.mandate_ended")
        case ev.MandateRecorded(by_card=True):
            return Message("event.card_mandate", collector=event.collector)
        case ev.MandateRecorded():
            return Message("event.mandate")
        case ev.DebitNoticeIssued():
            return Message("event.debit_notice", day=event.on, yen=event.amount_yen)
        case ev.DebitRequested(collector=str(collector)):
            return Message("event.debit_requested_of", yen=event.amount_yen, collector=collector)
        case ev.DebitRequested():
            return Message("event.debit_requested", yen=event.amount_yen)
        case ev.ReminderSent():
            return Message("event.reminder", yen=event.amount_yen)
        case ev.StopNoticeIssued() if event.is_last:
            return Message("event.last_stop_notice", yen=event.amount_yen)
        case ev.StopNoticeIssued():
            return Message("event.first_stop_notice", yen=event.amount_yen)
        case ev.StopOrdered():
            return Message("event.stop_ordered")
        case ev.StopCalledOff():
            return Message("event.stop_called_off")
        case ev.InstalmentsAgreed():
            first, last = event.parts[0], event.parts[-1]
            return Message(
                "event.instalments", yen=event.amount_yen, parts=len(event.parts), first=first.due, last=last.due
            )
        case ev.LetterSent() if event.stop:
            terms = event.stop
            return Message("event.stop_notice_sent", letter=event.letter, pay_by=terms.pay_by, day=terms.stop_from)
        case ev.LetterSent():
            return _letter_sent(event)
        case ev.InvoiceCombined():
            combined = Message("event.invoice_combined", letter=event.letter, statement=event.statement)
            return _with_deadlines(combined, event.deadlines)
        case ev.LetterWithdrawn():
            return Message("event.letter_withdrawn", letter=event.letter)
        case ev.ReceiptPrinted(is_reissue=True):
            return Message("event.receipt_reissued", yen=event.receipt_yen, reference=event.reference)
        case ev.ReceiptPrinted():
            return Message("event.receipt_printed", yen=event.receipt_yen, reference=event.reference)
        case ev.LettersAwaited():
            return Message("event.letters_awaited")
        case ev.LateChargeClosed():
            return Message("event.late_charge_closed")
        case ev.LateChargeReopened():
            return Message("event.late_charge_reopened", bill=charge_id(event.contract, event.bill))
        case ev.WaiverLowered():
            return Message("event.waiver_lowered", bill=charge_id(event.contract, event.bill), yen=event.amount_yen)
        case ev.BillReplaced():
            old, new = (charge_id(event.contract, number) for number in (event.bill, event.successor))
            return Message("event.bill_replaced", bill=old, successor=new)
        case ev.WriteOffCarried():
            return Message("event.write_off_carried", bill=charge_id(event.contract, event.bill))
        case ev.DebitRequestWithdrawn():
            return Message("event.debit_request_withdrawn")
        case ev.LossSettled():
            return Message("event.loss_settled")
        case ev.ContractCorrected():
            return Message("event.contract_corrected")
        case ev.DetailsForgotten() if event.before:
            return Message("event.earlier_details_forgotten")
        case ev.DetailsForgotten():
            return Message("event.details_forgotten")
    raise TypeError(event)


def _letter_sent(event: ev.LetterSent) -> Message:
    sent = Message("event.letter_sent", letter=event.letter)
    if event.statement:
        sent = Message("event.sent_on_statement", letter=event.letter, statement=event.statement)
    return _with_deadlines(sent, event.deadlines)


def _with_deadlines(what: Message, deadlines: Sequence[ev.NewDeadlines]) -> Message:
    if not deadlines:
        return what
    due = max(each.due_date for each in deadlines)
    if early := max(filter(None, (each.early_deadline for each in deadlines)), default=None):
        return Message("event.with_both_deadlines", what=what, early=early, due=due)
    return Message("event.with_due_date", what=what, due=due)


def _change(event: ev.ContractChanged) -> Message:
    change = Message("event.change", change=event.change)
    if event.withdrawn:
        return Message("event.change_withdrawn", change=change)
    if event.value and event.change != "succession":
        change = Message("event.change_to", change=change, value=_changed_to(event))
    if event.notified:
        return Message("event.change_notified", change=change, notified=event.notified)
    return change


def _changed_to(event: ev.ContractChanged) -> Text:
    match event.change:
        case "tariff":
            return Message("stated.tariff", tariff=event.value)
        case "payer":
            return Message("stated.payer", payer=event.value)
    return event.value


def _setting(key: str, text: str) -> Message:
    if value := setting_in_words(key, text):
        return Message("event.setting", key=key, value=value)
    return Message("event.setting_cleared", key=key)


def _ledger(event: ev.Event) -> Message:
    month = month_of(event.on)
    match event:
        case ev.BatchOpened():
            return Message("event.batch_opened", number=event.number, kind=event.kind)
        case ev.BatchFinished():
            return Message("event.batch_finished", number=event.number)
        case ev.BatchUndone():
            return Message("event.batch_undone", number=event.number)
        case ev.ApprovalAsked():
            return Message("event.approval_asked", number=event.number, kind=event.kind, yen=event.amount_yen)
        case ev.ApprovalDecided():
            return Message("event.approval_decided", number=event.number, status=event.outcome)
        case ev.CallNoted():
            return Message("call.noted", number=event.number)
        case ev.CallNoteWithdrawn():
            return Message("call.note_withdrawn", number=event.number)
        case ev.CallNotesErased():
            return Message("call.notes_erased")
        case ev.TariffRevised():
            return Message("event.tariff_revised", tariff=event.version.id, name=event.version.name)
        case ev.TariffVersionWithdrawn():
            return Message("event.tariff_withdrawn", tariff=event.tariff)
        case ev.PricesRecorded():
            figures = [Message("event.fuel_price", fuel=fuel, yen=yen) for fuel, yen in event.fuels.items()]
            if event.subsidy is not None:
                figures.append(Message("event.subsidy", yen=event.subsidy))
            return Message("event.prices", month=month, figures=figures)
        case ev.TradeStatisticRecorded():
            return Message(
                "event.trade_statistics", fuel=event.fuel, month=month, tonnes=event.tonnes, value=event.thousand_yen
            )
        case ev.TaxRateRecorded():
            return Message("event.tax_rate", percent=event.percent, start=event.on)
        case ev.HolidaysRecorded():
            if len(days := [*event.added, *event.removed]) == 1 and not event.years:
                (day,) = days
                return Message("event.holiday", day=day) if event.added else Message("event.no_holiday", day=day)
            return Message("event.holidays", added=len(event.added), removed=len(event.removed))
        case ev.RoundScheduled(debit_date=None):
            return Message("event.round", route=event.route, day=event.on)
        case ev.RoundScheduled():
            dates = [day for day in (event.debit_date, event.second_debit_date) if day]
            return Message("event.round_with_debits", route=event.route, day=event.on, dates=dates)
        case ev.RoundWithdrawn():
            return Message("event.round_withdrawn", route=event.route, day=event.on)
        case ev.CollectorRecorded(collector=collector):
            return Message("event.collector", collector=collector.id, kind=collector.kind)
        case ev.SettingsRecorded():
            return Message("event.settings", keys=[_setting(key, text) for key, text in event.values.items()])
        case ev.MonthClosed():
            return Message("event.month_closed", month=month, yen=event.figures.closing_yen)
        case ev.OutboxAdopted():
            return Message("event.outbox_adopted")
        case ev.RevisionsCorrected():
            return Message("event.revisions_corrected")
    raise TypeError(event)
