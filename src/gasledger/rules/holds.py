"""Every reason for which a contract is held, each with the command that frees it."""

from datetime import date
from decimal import Decimal

from gasledger.errors import Hold
from gasledger.messages import Message

_ADD_TARIFF = "gasledger tariff add FILE"


def missing_price(month: str, fuels: list[str]) -> Hold:
    reason = Message("hold.missing_price", month=month, fuels=fuels)
    return Hold("missing_price", reason, "gasledger import prices FILE")


def negative_price(month: str) -> Hold:
    reason = Message("hold.negative_price", month=month)
    return Hold("negative_price", reason, "gasledger import prices FILE --revise --reason TEXT")


def missing_tariff(tariff: str) -> Hold:
    return Hold("missing_tariff", Message("hold.missing_tariff", tariff=tariff), _ADD_TARIFF)


def missing_version(tariff: str, day: date) -> Hold:
    return Hold("missing_version", Message("hold.missing_version", tariff=tariff, day=day), _ADD_TARIFF)


def missing_previous_version(tariff: str, effective: date) -> Hold:
    reason = Message("hold.missing_previous_version", tariff=tariff, effective=effective)
    return Hold("missing_version", reason, _ADD_TARIFF)


def unlike_versions(tariff: str, effective: date) -> Hold:
    reason = Message("hold.unlike_versions", tariff=tariff, effective=effective)
    return Hold("unlike_versions", reason, f"{_ADD_TARIFF} --revise --reason TEXT")


def no_general_tables(tariff: str, month: str) -> Hold:
    reason = Message("hold.no_general_tables", tariff=tariff, month=month)
    return Hold("missing_tariff", reason, f"{_ADD_TARIFF} --revise --reason TEXT")


def missing_quantities(tariff: str, names: list[str]) -> Hold:
    reason = Message("hold.missing_quantities", tariff=tariff, names=names)
    return Hold("missing_quantity", reason, Message("hold.state_quantities", pairs=_pairs(names)))


def zero_capacity(tariff: str, name: str) -> Hold:
    reason = Message("hold.zero_capacity", tariff=tariff, name=name)
    return Hold("missing_quantity", reason, Message("hold.state_quantities", pairs=_pairs([name])))


def _pairs(names: list[str]) -> str:
    return " ".join(f"{name}=…" for name in names)


def missing_tax_rate(day: date) -> Hold:
    return Hold("missing_tax_rate", Message("hold.missing_tax_rate", day=day), "gasledger tax add PERCENT --from DATE")


def wrong_tax_rate(tariff: str, own: Decimal, due: Decimal, day: date) -> Hold:
    reason = Message("hold.wrong_tax_rate", tariff=tariff, own=own, due=due, day=day)
    return Hold("wrong_tax_rate", reason, _ADD_TARIFF)


def unknown_holidays(day: date) -> Hold:
    return Hold("unknown_holidays", Message("hold.unknown_holidays", day=day), f"gasledger holiday extend {day.year}")


def missing_reading(meter: str, day: date) -> Hold:
    reason = Message("hold.missing_reading", meter=meter, day=day)
    return Hold("missing_reading", reason, "gasledger import readings FILE")


def missing_final_reading(day: date) -> Hold:
    reason = Message("hold.missing_final_reading", day=day)
    return Hold("missing_reading", reason, Message("hold.import_final_reading"))


def backward_reading(contract: str, meter: str, day: date, last: Decimal, new: Decimal) -> Hold:
    reason = Message("hold.backward_reading", meter=meter, day=day, last=last, new=new)
    return _unusable("backward_reading", reason, contract, day)


def beyond_the_dial(meter: str, day: date, reading: Decimal, digits: int | None) -> Hold:
    reason = Message("hold.beyond_the_dial", meter=meter, day=day, reading=reading, digits=digits)
    return Hold("beyond_the_dial", reason, "gasledger import readings FILE --revise --reason TEXT")


def negative_usage(contract: str, day: date, usage: Decimal) -> Hold:
    reason = Message("hold.negative_usage", day=day, usage=usage)
    return _unusable("negative_usage", reason, contract, day)


def agreement_moved(contract: str, start: date, end: date, agreed_end: date, usage: Decimal) -> Hold:
    reason = Message("hold.agreement_moved", start=start, day=end, agreed_end=agreed_end, usage=usage)
    return Hold("outdated_agreement", reason, Message("hold.agree_again", contract=contract, day=end))


def agreement_overtaken(contract: str, day: date, usage: Decimal, found: Decimal) -> Hold:
    reason = Message("hold.agreement_overtaken", day=day, usage=usage, found=found)
    return Hold("outdated_agreement", reason, Message("hold.agree_again", contract=contract, day=day))


def estimate_partly_stated(meter: str, day: date) -> Hold:
    reason = Message("hold.estimate_partly_stated", meter=meter, day=day)
    return Hold("missing_reading", reason, "gasledger import readings FILE --revise --reason TEXT")


def usage_spike(contract: str, day: date, usage: Decimal, highest: Decimal) -> Hold:
    reason = Message("hold.usage_spike", day=day, usage=usage, highest=highest)
    return Hold("usage_spike", reason, Message("hold.release_or_revise", contract=contract, day=day), day)


def _unusable(code: str, reason: Message, contract: str, day: date) -> Hold:
    return Hold(code, reason, Message("hold.revise_or_state_usage", contract=contract, day=day), day)


def gas_while_stopped(contract: str, meter: str, stopped_on: date, last: Decimal, day: date, new: Decimal) -> Hold:
    reason = Message("hold.gas_while_stopped", meter=meter, stopped=stopped_on, last=last, day=day, new=new)
    return Hold("gas_while_stopped", reason, Message("hold.resume_revise_or_release", contract=contract, day=day), day)


def first_usage(contract: str, meter: str, day: date, usage: Decimal, most: Decimal) -> Hold:
    reason = Message("hold.first_usage", meter=meter, usage=usage, day=day, most=most)
    return Hold("usage_spike", reason, Message("hold.release_or_revise", contract=contract, day=day), day)


def large_first_usage(contract: str, day: date, usage: Decimal, most: Decimal) -> Hold:
    reason = Message("hold.large_first_usage", usage=usage, day=day, most=most)
    return Hold("usage_spike", reason, Message("hold.release_or_revise", contract=contract, day=day), day)


def unstated_subsidy(month: str, yen: Decimal) -> Hold:
    reason = Message("hold.unstated_subsidy", month=month, yen=yen)
    return Hold("missing_subsidy", reason, "gasledger import prices --published")


def subsidy_may_go_on(month: str, yen: Decimal) -> Hold:
    reason = Message("hold.subsidy_may_go_on", month=month, yen=yen)
    return Hold("missing_subsidy", reason, "gasledger import prices FILE")


def invoiced_later(day: date, invoiced_on: date) -> Hold:
    reason = Message("hold.invoiced_later", day=day, invoiced_on=invoiced_on)
    return Hold("invoiced_later", reason, Message("hold.run_later", day=invoiced_on))


def days_already_billed(start: date, end: date, billed_through: date) -> Hold:
    reason = Message("hold.days_already_billed", start=start, end=end, through=billed_through)
    return Hold("days_already_billed", reason, "gasledger correct")


def year_unread(contract: str, month: str) -> Hold:
    reason = Message("hold.year_unread", contract=contract, month=month)
    return Hold("missing_reading", reason, "gasledger import readings FILE")


def year_estimated(contract: str, day: date) -> Hold:
    reason = Message("hold.year_estimated", contract=contract, day=day)
    return Hold("missing_reading", reason, "gasledger import readings FILE")
