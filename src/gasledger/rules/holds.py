"""Every reason for which a contract is held, each with the command that frees it."""

from datetime import date
from decimal import Decimal
from shlex import quote

from gasledger.errors import Hold
from gasledger.words import Words

_ADD_TARIFF = "gasledger tariff add FILE"
_REVISE_READINGS = "gasledger import readings FILE --revise --reason TEXT"


def missing_price(month: str, fuels: list[str]) -> Hold:
    names = ", ".join(fuels)
    words = Words(f"No {names} price is recorded for {month}.", f"{month} の原料価格（{names}）が未登録です。")
    return Hold("missing_price", words, "gasledger import prices FILE")


def negative_price(month: str) -> Hold:
    words = Words(f"The unit price for {month} comes out below zero.", f"{month} の単位料金が負になります。")
    return Hold("negative_price", words, "gasledger import prices FILE --revise --reason TEXT")


def missing_tariff(tariff: str) -> Hold:
    words = Words(f"The tariff {tariff} is not in the ledger.", f"料金表 {tariff} が未登録です。")
    return Hold("missing_tariff", words, _ADD_TARIFF)


def missing_version(tariff: str, day: date) -> Hold:
    words = Words(f"No version of {tariff} is in force on {day}.", f"{day} に有効な {tariff} の版がありません。")
    return Hold("missing_version", words, _ADD_TARIFF)


def missing_previous_version(tariff: str, effective: date) -> Hold:
    words = Words(
        f"The transition of {tariff} needs the version before {effective}, which is not in the ledger.",
        f"{tariff} の切替措置により {effective} より前の版が必要ですが、未登録です。",
    )
    return Hold("missing_version", words, _ADD_TARIFF)


def missing_tax_rate(day: date) -> Hold:
    words = Words(f"No consumption tax rate is recorded for {day}.", f"{day} の消費税率が未登録です。")
    return Hold("missing_tax_rate", words, "gasledger tax add PERCENT --from DATE")


def wrong_tax_rate(tariff: str, own: Decimal, due: Decimal, day: date) -> Hold:
    words = Words(
        f"{tariff} includes tax at {own}%, but the period ending {day} bears {due}%. It needs a revised version.",
        f"{tariff} は税率{own}%込みですが、{day} までの期間の税率は{due}%です。改定版が必要です。",
    )
    return Hold("wrong_tax_rate", words, _ADD_TARIFF)


def unknown_holidays(day: date) -> Hold:
    words = Words(f"{day} is outside the recorded holidays.", f"{day} は登録済みの休日の範囲外です。")
    return Hold("unknown_holidays", words, f"gasledger holiday extend {day.year}")


def missing_reading(meter: str, day: date) -> Hold:
    words = Words(
        f"Meter {meter} has no reading on {day}, and that period needs one.",
        f"メーター {meter} の {day} の検針値がありません。",
    )
    return Hold("missing_reading", words, "gasledger import readings FILE")


def missing_final_reading(day: date) -> Hold:
    words = Words(
        f"Supply ends on {day}, and that day has no final reading.", f"{day} で解約ですが、最終検針がありません。"
    )
    return Hold("missing_reading", words, "gasledger import readings FILE, with kind final")


def backward_reading(contract: str, meter: str, day: date, last: Decimal, new: Decimal) -> Hold:
    words = Words(
        f"Meter {meter} reads {new} by {day}, below its last reading of {last}.",
        f"メーター {meter} の {day} までの指示数 {new} が前回の {last} を下回っています。",
    )
    return _unusable("backward_reading", words, contract, day)


def negative_usage(contract: str, day: date, usage: Decimal) -> Hold:
    words = Words(
        f"After sub-meters and estimates, the period ending {day} has {usage} m³.",
        f"子メーター・推定分を差し引くと、{day} までの使用量が {usage} m³ になります。",
    )
    return _unusable("negative_usage", words, contract, day)


def usage_spike(contract: str, day: date, usage: Decimal, highest: Decimal) -> Hold:
    words = Words(
        f"The period ending {day} has {usage} m³, against a recent highest of {highest}.",
        f"{day} までの使用量 {usage} m³ が、直近の最大 {highest} m³ を大きく超えています。",
    )
    return Hold("usage_spike", words, f"{_release(contract, day)} --reason TEXT, or {_REVISE_READINGS}", day)


def _unusable(code: str, words: Words, contract: str, day: date) -> Hold:
    return Hold(code, words, f"{_REVISE_READINGS}, or {_release(contract, day)} --usage M3 --reason TEXT", day)


def _release(contract: str, day: date) -> str:
    return f"gasledger release {quote(contract)} --period-end {day}"


def unlike_versions(tariff: str, effective: date) -> Hold:
    words = Words(
        f"{tariff} splits by days at {effective}, but only one of the two versions has tax in its prices.",
        f"{tariff} は {effective} で日割りしますが、新旧の版で税込・税抜が異なります。",
    )
    return Hold("unlike_versions", words, f"{_ADD_TARIFF} --revise --reason TEXT")
