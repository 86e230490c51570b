"""What has lately gone out on a contract. It counts towards the limit of what one person may do."""

from collections.abc import Sequence
from datetime import date, timedelta

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.domain import events as ev
from gasledger.domain.effective import effective_events
from gasledger.domain.money.references import is_from_the_bank
from gasledger.storage import streams

RECENT_DAYS = 30


def moved_yen(work: BatchWork, contract: str, kind: type[ev.MoneyEvent]) -> int:
    """Adds up the recent movements of that kind, such as refunds."""
    return sum(event.amount_yen for event in _events(work, contract) if isinstance(event, kind) and _is_recent(event))


def taken_back_yen(work: BatchWork, owner: str) -> int:
    """Adds up what has recently come off a contract's or payer's payments by hand: reversals, and lowered amounts."""
    contracts = [owner] if work.contracts.named([owner]) else PayerAccounts(work.repository).contracts_of(owner)
    taken_back: dict[tuple[int | None, str], int] = {}
    for event in filter(_is_recent, _events(work, *contracts)):
        if isinstance(event, ev.PaymentReversed) and not is_from_the_bank(event.reference):
            key = event.batch, event.reverses
            taken_back[key] = taken_back.get(key, 0) + event.amount_yen
        elif isinstance(event, ev.PaymentReceived):
            for key in [each for each in taken_back if each[0] == event.batch]:
                if key[1] == event.reference or is_from_the_bank(event.reference):
                    taken_back[key] = max(taken_back[key] - event.amount_yen, 0)
    return sum(taken_back.values())


def conceded_yen(work: BatchWork, contract: str) -> int:
    """Adds up its recent credits, waivers, withdrawn fees and lowered usage, which count together."""
    yen, items = 0, dict[str, int]()
    for event in _events(work, contract):
        conceded = 0
        if isinstance(event, ev.ItemRecorded):
            conceded = 0 if event.fee_of else max(items.get(event.reference, 0) - event.amount_yen, 0)
            items[event.reference] = event.amount_yen
        elif isinstance(event, ev.LatenessWaived | ev.DeadlinesExtended | ev.UsageLowered | ev.RecurringItemRecorded):
            conceded = event.forgone_yen
        elif isinstance(event, ev.ChargeWaived):
            conceded = event.charge.amount_yen
        yen += conceded if _is_recent(event) else 0
    return yen


def conceded_on_a_meter_yen(work: BatchWork, meter: str) -> int:
    """Gives the most that any of the meter's contracts was recently let off."""
    return max((conceded_yen(work, each.id) for each in work.contracts.meters([meter]).served[meter]), default=0)


def _events(work: BatchWork, *contracts: str) -> list[ev.Event]:
    histories = streams.own_histories(work.db, contracts).values()
    return [each.event for each in sorted(each for history in histories for each in effective_events(history))]


def _is_recent(event: ev.Event) -> bool:
    """Tells whether an event was recorded lately. Its business date is ignored, since anyone can type another."""
    return event.at is not None and event.at >= clock.now() - timedelta(days=RECENT_DAYS)


def just_recorded(
    history: Sequence[ev.Recorded], kind: type[ev.MoneyEvent], on: date, amount_yen: int | None, reason: str | None
) -> ev.MoneyEvent | None:
    """Finds the contract's last movement of money if this would repeat it, as a command does that is run again."""
    events = (each.event for each in reversed(effective_events(history)))
    last = next((event for event in events if isinstance(event, ev.MoneyEvent)), None)
    if isinstance(last, kind) and (last.on, last.amount_yen, last.reason) == (on, amount_yen, reason):
        return last
    return None
