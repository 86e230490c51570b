"""The five optional tariffs, as the simulations use them from October 2025 on."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from gasledger.application.tariffs.versions import AddTariff
from gasledger.files.tariff_file import TariffFile

FIVE = ("tokyo-cogeneration", "furukawa-hot-water", "noda-cogeneration", "yugawara-commercial", "shizuoka-cogeneration")


def revise_noda(ledger):
    """Records a made-up version with the same prices at 10% tax, since the published one has 5%."""
    (old,) = ledger.repository.reference().tariffs["noda-cogeneration"].versions
    new = replace(old, effective=date(2019, 10, 1), transition=None, tax=replace(old.tax, rate_percent=Decimal(10)))
    ledger.execute(AddTariff(TariffFile(new, [], (), []), "made-up.toml"))
