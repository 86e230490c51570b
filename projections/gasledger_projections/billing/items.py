"""One-off items as charges."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.money.items import Item
from gasledger.rules.period import tax_percent_on
from gasledger.rules.rating import contained_tax
from gasledger.rules.trace import GENERAL, RECORD, Source
from gasledger_projections.tariffs.pricing import Pricer


def items_due(contract: Contract, pricer: Pricer, carrier: ev.Charge | None, on: date) -> Iterator[ev.Event]:
    """Issues the items dated by the carrier's obligation date; with no carrier, all that are dated by now."""
    first = carrier.number if carrier else None
    for item in [each for each in contract.items if each.on <= (carrier.obligation_date if carrier else on)]:
        yield (issued := contract.issue(item_charge(contract, pricer, item, first, on), on))
        first = first or issued.charge.number


def item_charge(contract: Contract, pricer: Pricer, item: Item, billed_with: int | None, on: date) -> ev.Charge:
    key, source = ("fee", Source("terms", item.clause)) if item.fee_of else ("item", RECORD)
    pricer.trace.note(key, item.amount_yen, source, description=item.description, reference=item.reference, day=item.on)
    return charge_for(contract, pricer, item, billed_with, on)


def charge_for(contract: Contract, pricer: Pricer, item: Item, billed_with: int | None, on: date) -> ev.Charge:
    """Gives an item its tax and dates. `billed_with` is its invoice's gas bill, or else the first item on it."""
    with_it = [each for each in contract.last_items if billed_with and billed_with in (each.number, each.billed_with)]
    is_alone = not billed_with or any(each.number == billed_with for each in with_it)
    carrier = None if is_alone else contract.receivables.debt(billed_with)
    if carrier and carrier.bill:
        version = pricer.version(carrier.bill.tariff, carrier.bill.version)
    else:
        tariff = plan_for(contract, pricer.reference, on, on).current_tariff
        version = pricer.version(tariff if tariff in pricer.reference.tariffs else contract.tariff, on)
    charge = ev.Charge(
        kind="other",
        reference=item.reference,
        description=item.description,
        period_start=item.on,
        period_end=item.on,
        amount_yen=item.amount_yen,
        tax_yen=0,
        obligation_date=item.on,
        tariff=version.id,
        version=version.effective,
        billed_with=billed_with,
    )
    if item.is_taxed:
        charge.tax_percent = percent = tax_percent_on(pricer.reference.tax.rates, item.on)
        earlier = [ev.TaxedYen(each.amount_yen, each.tax_yen) for each in with_it if each.tax_percent == percent]
        if carrier and carrier.bill and carrier.bill.tax_percent == percent:
            earlier.append(ev.TaxedYen(carrier.bill.gas.yen, carrier.bill.gas.tax_yen))
        charge.tax_yen = _remainder_of_tax(item.amount_yen, earlier, percent, pricer)
    if item.amount_yen > 0 and carrier:
        charge.obligation_date, charge.due_date = carrier.obligation_date, carrier.due_date
        pricer.trace.note("billed_with", carrier.due_date, RECORD, obligation=carrier.obligation_date)
    elif item.amount_yen > 0:
        charge.obligation_date, charge.due_date = on, pricer.due_date(version, on)
    return charge


def _remainder_of_tax(amount_yen: int, earlier: list[ev.TaxedYen], percent: Decimal, pricer: Pricer) -> int:
    """Gives the tax that the earlier lines leave, since a qualified invoice rounds its tax once for each rate."""
    total = contained_tax(amount_yen + sum(each.amount_yen for each in earlier), percent, GENERAL, pricer.trace)
    taken = sum(each.tax_yen for each in earlier)
    if earlier:
        pricer.trace.note("tax_remainder", total - taken, GENERAL, total=total, taken=taken)
    return total - taken
