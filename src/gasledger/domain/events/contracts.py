"""The events that open a contract and change its facts."""

from datetime import date
from decimal import Decimal

from gasledger.domain.events.base import Event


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
    use_class: str | None = None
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
    estimates_m3: Decimal | None = None
    """What the estimates before it had taken of that, which must stay the same too. None in earlier releases."""
    while_stopped: bool = False
    """Whether it is about the gas that passed after that day's stop, of which `usage_m3` joins the period's own."""


class UsageCarried(ContractEvent, kw_only=True):
    """The usage of a period ending `on` that another system billed. Supersedes any earlier one of that day."""

    usage_m3: Decimal


class VolumesAgreed(ContractEvent, kw_only=True):
    """A commercial year from the billing month that starts `on`. Volumes run from January to December."""

    take_m3: Decimal
    monthly_m3: list[Decimal]


class MandateRecorded(ContractEvent, kw_only=True):
    """A mandate from `on`. `account` is the salted digest of the account or member code; None ends the mandate."""

    account: str | None = None
    collector: str | None = None
    """The collector that it names. Without one it goes by its bank, to whichever collector lists that at the time."""
    by_card: bool = False


class DetailsForgotten(ContractEvent, kw_only=True):
    before: int | None = None
    """The log position at which it was opened again after an undo, if only the details before that are erased."""


class PricingDoubted(ContractEvent, kw_only=True):
    """A fact that most tariffs ignore, such as a mandate, has changed in the billed past of one that does not."""


class ContractUndone(ContractEvent, kw_only=True):
    recheck: bool = False
    """Whether `correct` must look at the contract again, since what a run concluded may no longer hold."""
