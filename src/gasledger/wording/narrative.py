"""Events in plain words."""

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.rules.months import month_of
from gasledger.words import Words as W

KINDS = {
    "gas": W("Gas bill", "ガス料金"),
    "surcharge": W("Late surcharge", "遅収加算額"),
    "interest": W("Late interest", "延滞利息"),
    "settlement": W("Settlement", "精算額"),
    "correction": W("Correction", "訂正額"),
    "compensation": W("Compensation", "補償料"),
    "refund": W("Refund", "返金"),
    "payment": W("Payment", "入金"),
    "delayed_debit": W("Debit taken late by the supplier", "当社都合の振替遅れ"),
    "credit": W("Credit", "充当"),
    "write_off": W("Write-off", "貸倒処理"),
}
CHANGES = {
    "device_removed": W("Device removed", "機器の取り外し"),
    "eligibility_lost": W("Eligibility lost", "適用条件の喪失"),
    "inspection_refused": W("Inspection refused", "設置確認の拒否"),
    "inspection_passed": W("Inspection passed", "設置確認済み"),
    "opening_inspection": W("Opening inspection", "開栓時の設備確認"),
    "appliances": W("Discount appliances changed", "割引対象機器の変更"),
    "tariff": W("Plan changed", "契約種別の変更"),
    "succession": W("Taken over by a successor", "名義の変更"),
    "suspended": W("Supply suspended", "供給中止"),
    "resumed": W("Supply resumed", "供給再開"),
    "terminated": W("Contract terminated", "解約"),
    "main_pipe_works": W("Main-pipe works", "本支管工事"),
}
DEBIT_RESULTS = {
    1: W("no funds", "資金不足"),
    2: W("no such account", "取引なし"),
    3: W("stopped by the holder", "預金者の都合による停止"),
    4: W("no mandate", "振替依頼書なし"),
    8: W("stopped by the supplier", "委託者の都合による停止"),
    9: W("another reason", "その他"),
}


def narrate(event: ev.Event) -> W:
    if isinstance(event, ev.MeterEvent):
        return _meter(event)
    if isinstance(event, ev.MoneyEvent):
        return _money(event)
    if isinstance(event, ev.DisputeEvent):
        return _dispute(event)
    return _contract(event) if isinstance(event, ev.ContractEvent) else _reference(event)


def _meter(event: ev.MeterEvent) -> W:
    meter = event.meter
    match event:
        case ev.MeterInstalled():
            return W(
                f"Meter {meter} installed, reading {event.reading}", f"メーター{meter}を設置（指示数{event.reading}）"
            )
        case ev.Reading(kind="estimated"):
            return W(f"Meter {meter} not read; usage estimated", f"メーター{meter}は未検針（推定）")
        case ev.Reading(kind="void"):
            return W(f"Reading of meter {meter} voided", f"メーター{meter}の検針値を取消")
        case ev.Reading(kind="exchange"):
            en = f"Meter {meter} removed at {event.reading} and replaced by {event.new_meter}"
            return W(en, f"メーター{meter}（指示数{event.reading}）を{event.new_meter}に取替")
        case ev.Reading(kind="final"):
            return W(f"Final reading of meter {meter}: {event.reading}", f"メーター{meter}の最終検針：{event.reading}")
        case ev.Reading():
            return W(f"Meter {meter} read: {event.reading}", f"メーター{meter}を検針：{event.reading}")
    raise TypeError(event)


def _money(event: ev.MoneyEvent) -> W:
    yen, reference = f"{event.amount_yen:,}", event.reference
    match event:
        case ev.PaymentReceived(contract=None):
            return W(f"{yen} yen received into suspense ({reference})", f"仮受金{yen}円（{reference}）")
        case ev.PaymentReceived():
            return W(f"Payment of {yen} yen received ({reference})", f"入金{yen}円（{reference}）")
        case ev.PaymentReversed(superseded=True):
            return W(f"Payment {event.reverses} of {yen} yen superseded", f"入金{event.reverses}（{yen}円）を訂正")
        case ev.PaymentReversed():
            return W(f"Payment {event.reverses} of {yen} yen reversed", f"入金{event.reverses}（{yen}円）を取消")
        case ev.CreditRefunded():
            return W(f"Credit of {yen} yen refunded", f"過入金{yen}円を返金")
        case ev.DebitFailed():
            why = DEBIT_RESULTS[event.result]
            return W(f"Debit of {yen} yen failed: {why}", f"口座振替{yen}円が不能：{why.ja}")
    return W(f"{yen} yen written off", f"{yen}円を貸倒処理")


def _dispute(event: ev.DisputeEvent) -> W:
    match event:
        case ev.DisputeOpened():
            bill = charge_id(event.contract, event.bill)
            return W(f"Dispute opened on {bill}", f"{bill}への異議を受付")
        case ev.CorrectionProposed():
            return W("Correction proposed", "訂正を申請")
        case ev.CorrectionDeclined():
            return W("Proposed correction declined", "訂正の申請を差し戻し")
        case ev.DisputeClosed(outcome="upheld"):
            return W("Dispute closed: the bill is upheld", "異議を終了：請求は正当")
        case ev.DisputeClosed():
            return W("Dispute closed: correction approved", "異議を終了：訂正を承認")
    return W("Note added to the dispute", "異議にメモを追加")


def _contract(event: ev.ContractEvent) -> W:
    match event:
        case ev.ChargeIssued(charge=charge) | ev.ChargeWaived(charge=charge):
            kind, yen, end = KINDS[charge.kind], f"{charge.amount_yen:,}", charge.period_end
            if isinstance(event, ev.ChargeWaived):
                return W(
                    f"{kind} of {yen} yen waived, for the period ending {end}", f"{kind.ja}{yen}円を免除（{end}まで分）"
                )
            name = charge_id(event.contract, charge.number)
            return W(
                f"{kind} {name} issued: {yen} yen, for the period ending {end}",
                f"{kind.ja} {name} を発行：{yen}円（{end}まで分）",
            )
        case ev.ContractRevised():
            return W(f"Opening facts revised, on {event.tariff}", f"契約内容を訂正（{event.tariff}）")
        case ev.ContractOpened():
            return W(f"Contract opened on {event.tariff}", f"{event.tariff}で契約を開始")
        case ev.ContractChanged():
            name = CHANGES[event.change]
            value = f": {event.value}" if event.value and event.change != "succession" else ""
            if event.withdrawn:
                return W(f"Withdrawn: {name.lower()}", f"取消：{name.ja}")
            if event.notified:
                return W(
                    f"{name}{value}; we were told on {event.notified}", f"{name.ja}{value}（{event.notified}に連絡）"
                )
            return W(f"{name}{value}", f"{name.ja}{value}")
        case ev.SubMeterChanged():
            return W("A sub-meter was linked, or its past changed", "子メーターの登録または変更")
        case ev.PeriodReleased():
            return W(f"Held period released at {event.usage_m3} m³", f"保留を{event.usage_m3}m³で解除")
        case ev.VolumesAgreed():
            return W(
                f"Volumes agreed, with an annual take of {event.take_m3} m³",
                f"契約使用量を登録（年間引取量{event.take_m3}m³）",
            )
        case ev.MandateRecorded(account=None):
            return W("Direct-debit mandate ended", "口座振替を終了")
        case ev.MandateRecorded():
            return W("Direct-debit mandate recorded", "口座振替を登録")
        case ev.DebitRequested():
            return W(f"Debit of {event.amount_yen:,} yen requested", f"口座振替{event.amount_yen:,}円を依頼")
        case ev.ReminderSent():
            return W(f"Reminder sent for {event.amount_yen:,} yen", f"{event.amount_yen:,}円を督促")
        case ev.LateChargeClosed():
            return W("Paid late, at a cost of less than a yen", "期限後の入金（加算は1円未満）")
        case ev.LossSettled():
            return W("Loss of eligibility checked for settlements", "適用条件の喪失に伴う精算を確認")
        case ev.ContractCorrected():
            return W("Revised facts checked for differences", "訂正された事実の差額を確認")
        case ev.DetailsForgotten():
            return W("Name, address and bank account erased", "氏名・住所・口座を消去")
    raise TypeError(event)


def _reference(event: ev.Event) -> W:
    month = month_of(event.on)
    match event:
        case ev.TariffRevised():
            return W(f"Version of {event.version.id} recorded", f"{event.version.id}の版を登録")
        case ev.TariffVersionWithdrawn():
            return W(f"Version of {event.tariff} withdrawn", f"{event.tariff}の版を取消")
        case ev.PricesRecorded():
            figures = event.fuels | ({} if event.subsidy is None else {"subsidy": event.subsidy})
            listed = ", ".join(f"{name} {yen:,}" for name, yen in figures.items())
            return W(f"Prices for {month}: {listed}", f"{month}分の価格：{listed}")
        case ev.TradeStatisticRecorded():
            return W(f"Trade statistics for {event.fuel}, {month}", f"{month}の貿易統計（{event.fuel}）")
        case ev.TaxRateRecorded():
            return W(
                f"Consumption tax of {event.percent}% from {event.on}", f"{event.on}からの消費税率{event.percent}%"
            )
        case ev.HolidaysRecorded():
            added, removed = len(event.added), len(event.removed)
            return W(f"Holidays: {added} added, {removed} removed", f"休日：追加{added}日、削除{removed}日")
        case ev.SettingsRecorded():
            return W(f"Settings recorded: {', '.join(event.values)}", f"設定を登録：{', '.join(event.values)}")
        case ev.RevisionsCorrected():
            return W("Revised reference data checked for differences", "改定された基礎データの差額を確認")
    raise TypeError(event)
