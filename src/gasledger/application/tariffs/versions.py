"""Records tariffs, tax rates and holidays."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from gasledger.application.ledger_application import Session, tariff_named
from gasledger.application.work import recording
from gasledger.domain import events as ev
from gasledger.errors import LedgerError, NotFound
from gasledger.rules.tariff import TariffVersion

_REVISE = "To supersede it, give --revise --reason TEXT."


def add_tariff(
    session: Session, version: TariffVersion, file: str, *, reason: str | None = None, dry_run: bool = False
) -> tuple[bool, list[str]]:
    """Whether it was new, and warnings. A reason allows it to supersede the version of the same date."""
    with recording(session, file=file, reason=reason, dry_run=dry_run) as work:
        tariff = work.reference.tariffs.get(version.id)
        recorded = tariff.effective_on(version.effective) if tariff else None
        if recorded == version:
            return False, []
        if recorded and not reason:
            raise LedgerError(
                f"{file}: {version.id} already has a different version effective {version.effective}. {_REVISE}"
            )
        warnings = list(_dropped_sections(tariff.nearest(version.effective), version)) if tariff else []
        work.record_reference(ev.TariffRevised(on=version.effective, version=version))
        return True, warnings


def _dropped_sections(before: TariffVersion, after: TariffVersion) -> Iterable[str]:
    for name in ("fuel", "discount", "proration"):
        default = getattr(TariffVersion, name)
        if getattr(before, name) != default and getattr(after, name) == default:
            yield (
                f"The version of {before.effective} has a [{name}] section and this one has none. "
                "Check that this is meant."
            )


def withdraw_version(session: Session, name: str, effective: date, reason: str) -> None:
    with recording(session, reason=reason) as work:
        tariff = tariff_named(work.reference, name)
        if not tariff.effective_on(effective):
            raise NotFound(f"{name} has no version effective {effective}. See `gasledger tariff list`.")
        if len(tariff.versions) == 1:
            raise LedgerError(f"That is the only version of {name}. Add the right one first.")
        work.record_reference(ev.TariffVersionWithdrawn(on=effective, tariff=name))


def add_tax_rate(session: Session, start: date, percent: Decimal, reason: str | None = None) -> None:
    if percent > 100:
        raise LedgerError(f"{percent} is not a tax rate. Give a percentage, such as 10.")
    with recording(session, reason=reason) as work:
        recorded = dict(work.reference.tax_rates).get(start)
        if recorded not in (None, percent) and not reason:
            raise LedgerError(f"The rate from {start} is recorded as {recorded}%. {_REVISE}")
        if recorded != percent:
            work.record_reference(ev.TaxRateRecorded(on=start, percent=percent))


def national_holidays(years: Iterable[int]) -> ev.HolidaysRecorded:
    """From the installed `holidays` library. Once recorded, upgrading it cannot move a deadline."""
    import holidays

    wanted = sorted(years)
    days = dict(sorted(holidays.country_holidays("JP", years=wanted, language="ja").items()))
    if unknown := set(wanted) - {day.year for day in days}:
        advice = "Record each with `gasledger holiday add`, then give --by-hand."
        raise LedgerError(f"The holidays library does not know {min(unknown)}. {advice}")
    return ev.HolidaysRecorded(on=date(wanted[0], 1, 1), years=wanted, added=days)


def extend_holidays(session: Session, year: int, *, by_hand: bool = False) -> list[int]:
    """Makes every year between the recorded ones and that year complete, and returns those it added."""
    with recording(session) as work:
        known = work.reference.holiday_years
        span = [year] if by_hand else range(min(year, *known), max(year, *known) + 1)
        if years := sorted(set(span) - known):
            work.record_reference(
                ev.HolidaysRecorded(on=date(year, 1, 1), years=years) if by_hand else national_holidays(years)
            )
        return years


def set_holiday(session: Session, day: date, name: str | None, supplier: str | None) -> None:
    """Without a name, the day stops being a holiday."""
    with recording(session) as work:
        suppliers = {version.supplier for tariff in work.reference.tariffs.values() for version in tariff.versions}
        if supplier and supplier not in suppliers:
            raise NotFound(f"No tariff has the supplier {supplier}. Give one of: {', '.join(sorted(suppliers))}.")
        recorded = work.reference.holidays.get(supplier, {}).get(day)
        if not name and not recorded:
            raise NotFound(
                f"{day} is not a recorded holiday{f' of {supplier}' * bool(supplier)}. See `gasledger holiday list`."
            )
        if recorded != name:
            added, removed = ({day: name}, []) if name else ({}, [day])
            work.record_reference(ev.HolidaysRecorded(on=day, added=added, removed=removed, supplier=supplier))
