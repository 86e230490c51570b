"""The demo's made-up customers, and the published figures that their bills reproduce."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from gasledger.messages import N_
from gasledger.published import published
from gasledger.rules.months import add_months, first_day, months_between

FIRST_MONTH, LAST_MONTH = "2013-11", "2026-03"
ISSUER = {
    "issuer_name": "見本ガス株式会社（架空）",
    "registration_number": "T9000000000000",
    "issuer_address": "東京都見本区見本町1-1（架空）",
    "issuer_phone": "電話 03-0000-0000",
    "emergency_phone": "電話 03-0000-0001",
    "transfer_account": "見本銀行（架空） 本店 普通 0000000 ミホンガス（カ",
    "slip_issuer_code": "900000",
    "slip_biller_code": "00000",
    "slip_agent_name": "見本収納代行（架空）",
}
READING_DAYS = {"1区": 5, "2区": 15, "3区": 25}
"""The day of the month on which each route is read."""
MAIN_ROUTE, FIRST_SCHEDULED_MONTH = "2区", "2026-01"
LAST_ROUND = date(2026, 3, 25)
PAYER = {
    "payer": "MIHON-SHOJI",
    "name": "見本商事（架空）",
    "kana": "ミホンショウジ",
    "address": "見本市本町1-1（架空）",
    "postcode": "000-0001",
    "customer_number": "9001",
}
_HOME = (92, 100, 84, 62, 44, 33, 27, 22, 24, 35, 52, 76)
_FLAT = (41, 44, 38, 31, 25, 19, 16, 13, 14, 20, 28, 36)
_THIRTY = (30,) * 12


@dataclass(frozen=True)
class Customer:
    contract: str
    name: str
    kana: str
    tariff: str
    first_month: str
    last_month: str
    monthly_m3: tuple[int, ...]
    """The usage in each month, from January to December."""
    pays_after_days: tuple[int, ...] = (10,)
    reading_day: int = 15
    facts: dict[str, str] = field(default_factory=dict)
    """The cells of its row of contracts that differ from the usual."""

    @property
    def route(self) -> str:
        """Names its route. Those who left before the office had routes are on none."""
        routes = (name for name, day in READING_DAYS.items() if day == self.reading_day)
        return next(routes) if self.last_month >= FIRST_SCHEDULED_MONTH else ""

    @property
    def billing_day(self) -> int:
        return READING_DAYS[self.route or MAIN_ROUTE]

    @property
    def meter(self) -> str:
        return self.facts.get("meter", f"M-{self.contract}")

    def contract_row(self, number: int) -> dict[str, str]:
        start = first_day(add_months(self.first_month, -1)).replace(day=self.reading_day) + timedelta(1)
        return {
            "contract": self.contract,
            "tariff": self.tariff,
            "start_date": str(start),
            "customer_number": str(1000 + number),
            "customer": f"{self.name}（架空）",
            "customer_kana": self.kana,
            "address": f"見本市見本町{number}-1（架空）",
            "postcode": f"000-{100 - number:04d}",
            "meter": self.meter,
            "start_reading": "1000",
            "continuing": "yes",
            "route": self.route,
        } | self.facts

    def reading(self, month: str) -> int:
        # Later years use a little less, so that a chart against the year before has something to show.
        percent_a_year = 6 if self.monthly_m3 in (_HOME, _FLAT) else 0
        dial = int(self.facts.get("start_reading", 1000))
        for at in range(months_between(self.first_month, month) + 1):
            day = first_day(add_months(self.first_month, at))
            dial += self.monthly_m3[day.month - 1] * (100 - percent_a_year * max(day.year - 2024, 0)) // 100
        return dial

    def reading_row(self, month: str) -> dict[str, str]:
        kind = "final" if month == self.last_month and not self.route else "regular"
        mistyped = 40 if (self.contract, month) == ("FURUKAWA-MISREAD", "2025-12") else 0
        return {
            "meter": self.meter,
            "date": f"{month}-{self.reading_day:02d}",
            "reading": str(self.reading(month) + mistyped),
            "kind": kind,
        }


_GENERATOR = {"rated_kw": "0.7", "device": "gas_engine", "building": "dwelling"}
_MISREAD = Customer(
    "FURUKAWA-MISREAD", "見本 六子", "ミホン ムツコ", "furukawa-hot-water", "2025-09", LAST_MONTH, _HOME
)
_A_SHOP = {"payer": PAYER["payer"]}
_THE_FLAT = {"meter": "M-FLAT-201", "address": "見本市見本町18-1 見本荘201（架空）", "postcode": "000-0082"}
LEAVER = Customer(
    "TOKYO-LEAVES", "見本 十八", "ミホン トウヤ", "tokyo-general", "2026-01", "2026-01", _FLAT, (10,), 25, _THE_FLAT
)
MOVED_OUT_ON, FINAL_READING = date(2026, 2, 10), LEAVER.reading("2026-01") + 20
FORWARDING = {"mail_address": "見本県転居市2-3（架空）", "mail_postcode": "000-0200"}
_MOVING_IN = _THE_FLAT | {"start_date": "2026-02-28", "start_reading": str(FINAL_READING), "continuing": "no"}
NEXT_TENANT = Customer(
    "TOKYO-ARRIVES", "見本 十九子", "ミホン トクコ", "tokyo-general", LAST_MONTH, LAST_MONTH, _FLAT, (), 25, _MOVING_IN
)
CUSTOMERS = (
    Customer("TOKYO-30", "見本 一郎", "ミホン イチロウ", "tokyo-general", "2022-11", "2023-06", _THIRTY),
    Customer(
        "TOKYO-COGEN",
        "見本 花子",
        "ミホン ハナコ",
        "tokyo-cogeneration",
        "2022-10",
        LAST_MONTH,
        _HOME,
        facts=_GENERATOR,
    ),
    Customer(
        "TOKYO-REMOVED",
        "見本 三郎",
        "ミホン サブロウ",
        "tokyo-cogeneration",
        "2025-01",
        LAST_MONTH,
        _HOME,
        facts=_GENERATOR,
    ),
    Customer("TOKYO-PAYS-LATE", "見本 四郎", "ミホン シロウ", "tokyo-general", "2025-09", LAST_MONTH, _FLAT, (50,)),
    Customer(
        "SHIZUOKA-IN-PARTS",
        "見本 五月",
        "ミホン サツキ",
        "shizuoka-cogeneration",
        "2025-11",
        LAST_MONTH,
        _HOME,
        (20, 48),
        facts=_GENERATOR | {"appliances": "hot_water_heating eco_stove"},
    ),
    _MISREAD,
    Customer(
        "FURUKAWA-PAYS-LATE", "見本 七海", "ミホン ナナミ", "furukawa-hot-water", "2025-10", LAST_MONTH, _FLAT, (27,)
    ),
    Customer("FURUKAWA-UNPAID", "見本 八郎", "ミホン ハチロウ", "furukawa-hot-water", "2025-11", LAST_MONTH, _FLAT, ()),
    Customer(
        "YUGAWARA-INN",
        "見本旅館",
        "ミホンリョカン",
        "yugawara-commercial",
        "2024-04",
        LAST_MONTH,
        (1500, 1500, 1400, 700, 600, 550, 500, 500, 550, 650, 800, 1000),
    ),
    Customer(
        "NODA-COGEN",
        "見本 十和",
        "ミホン トワ",
        "noda-cogeneration",
        "2013-11",
        "2013-11",
        (50,) * 12,
        facts=_GENERATOR,
    ),
    Customer("NODA-GENERAL", "見本 士郎", "ミホン シロウ", "noda-general", "2013-11", "2013-11", _THIRTY),
    Customer("KAKUEI-34", "見本 さくら", "ミホン サクラ", "demo-kakuei-sakura", "2022-01", "2022-01", (34,) * 12),
    Customer("OKAYAMA-INTEREST", "見本 桃太", "ミホン モモタ", "demo-fixed", "2023-01", "2023-03", _THIRTY, (44,), 10),
    Customer("TOKYO-MOVED-IN", "見本 一二三", "ミホン ヒフミ", "tokyo-general", "2026-01", LAST_MONTH, _FLAT),
    Customer(
        "SHOP-EKIMAE",
        "見本商事 駅前店",
        "ミホンショウジ",
        "tokyo-general",
        "2026-01",
        LAST_MONTH,
        _HOME,
        (),
        5,
        _A_SHOP,
    ),
    Customer(
        "SHOP-MINATO", "見本商事 港店", "ミホンショウジ", "tokyo-general", "2026-01", LAST_MONTH, _FLAT, (), 5, _A_SHOP
    ),
    Customer("TOKYO-STAYS", "見本 十七夫", "ミホン トナオ", "tokyo-general", "2026-01", LAST_MONTH, _FLAT, (10,), 25),
    LEAVER,
)


class ExtraRow(NamedTuple):
    """A row that reaches the ledger in a month besides its readings and payments."""

    kind: str
    row: dict[str, str]
    revise_reason: str | None = None


_VOLUMES = dict.fromkeys(("apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"), "1000")
_VOLUMES |= dict.fromkeys(("jan", "feb", "mar"), "1500")
_REMOVAL = {"contract": "TOKYO-REMOVED", "date": "2025-03-06", "change": "device_removed", "notified": "2025-10-02"}
_TRUE_READING = {"meter": "M-FURUKAWA-MISREAD", "date": "2025-12-15", "reading": str(_MISREAD.reading("2025-12"))}
_MOVED_IN = {"contract": "TOKYO-MOVED-IN"}
_FEE = {"reference": "F-1", "date": "2026-02-02", "amount": "220", "description": "払込票発行手数料（架空）"}
EXTRA_ROWS = {
    "2024-04": [
        ExtraRow("volumes", {"contract": "YUGAWARA-INN", "first_month": "2024-04", "take_m3": "11000"} | _VOLUMES)
    ],
    "2025-10": [ExtraRow("changes", _REMOVAL)],
    "2026-01": [
        ExtraRow("readings", _TRUE_READING, "指示数の読み誤り（架空）"),
        ExtraRow("opening", _MOVED_IN | {"date": "2025-12-15", "amount": "5800", "due_date": "2026-01-14"}),
        *(
            ExtraRow("usage", _MOVED_IN | {"period_end": f"2025-{month:02d}-15", "usage": str(_FLAT[month - 1])})
            for month in range(1, 13)
        ),
    ],
    "2026-02": [ExtraRow("charges", _MOVED_IN | _FEE)],
}

# What was published, the contract and month that reproduce it, the step that shows it, and the figure.
PUBLISHED = (
    (N_("Tokyo Gas, 30 m³, 2022-11"), "TOKYO-30", "2022-11", "amount", "6,461"),
    (N_("Tokyo Gas, 30 m³, 2022-12"), "TOKYO-30", "2022-12", "amount", "6,750"),
    (N_("Tokyo Gas, 30 m³, no adjustment"), "TOKYO-30", "2023-06", "amount", "4,969"),
    (N_("Tokyo Gas, unit price, 2023-02: January's 199.33 + 9.62 − 30"), "TOKYO-30", "2023-02", "subsidy", "178.95"),
    (N_("Tokyo Gas, unit price, 2023-03: February's − 5.34"), "TOKYO-30", "2023-03", "subsidy", "173.61"),
    (N_("Noda Gas, general table B, 2013-11"), "NODA-GENERAL", "2013-11", "unit_price", "171.53"),
    (N_("Noda Gas, cogeneration table B, 2013-11"), "NODA-COGEN", "2013-11", "unit_price", "126.91"),
    (N_("Shizuoka Gas, 139.51 − 29.95 (2020-09)"), "SHIZUOKA-IN-PARTS", "2025-11", "unit_price", "109.56"),
    (N_("Kakuei Gas, 34 m³, 2022-01"), "KAKUEI-34", "2022-01", "amount", "6,303"),
    (N_("Okayama Gas, interest for 14 days"), "OKAYAMA-INTEREST", "2023-01", "interest", "17"),
)

# The months for which it takes the published figures. It leaves the others for a user to load.
_PUBLISHED_FUEL = {
    month: "{lng},{lpg}".format(**published().fuels[month].yen_per_tonne)
    for month in ("2022-01", "2023-02", "2023-03", "2024-11", "2026-03")
}
_PUBLISHED_SUBSIDY = {month: str(yen) for month, yen in published().subsidies.items() if month <= LAST_MONTH}
# The months after a subsidy ended must say that they have none. So does the one whose published bill is before it.
_NO_SUBSIDY = dict.fromkeys(("2023-06", "2024-07", "2024-12", "2025-05", "2025-11"), "0")
# Chosen to give a published result: Noda's change, Tokyo's stepped caps, no adjustment, and Shizuoka's 2020-09.
_CHOSEN = {"2013-11": "82470,82470,", "2023-06": "57100,57250,", "2025-11": "50520,60000,36080"} | dict.fromkeys(
    ("2022-10", "2022-11", "2022-12", "2023-01"), "150000,100000,"
)


def schedule(through: str) -> list[dict[str, str]]:
    months = (add_months(FIRST_SCHEDULED_MONTH, at) for at in range(months_between(FIRST_SCHEDULED_MONTH, through) + 1))
    return [
        {"route": route, "reading_date": f"{month}-{day:02d}"}
        for month in months
        for route, day in READING_DAYS.items()
    ]


def prices() -> dict[str, str]:
    """Returns the price files by name. The name is recorded with each price, so the log shows which are made up."""
    made_up = dict(_CHOSEN)
    for at in range(months_between("2022-10", LAST_MONTH) + 1):
        month, lng = add_months("2022-10", at), 88_000 + 1_500 * abs(at % 10 - 5)
        made_up.setdefault(month, f",,{lng - 4000}" if month in _PUBLISHED_FUEL else f"{lng},{lng - 2000},{lng - 4000}")

    def table(header: str, rows: dict[str, str]) -> str:
        return "\n".join([f"billing_month,{header}", *(f"{month},{figures}" for month, figures in rows.items())])

    return {
        "公表された原料価格.csv": table("lng,lpg", _PUBLISHED_FUEL),
        "公表された政府支援.csv": table(
            "subsidy", {month: yen for month, yen in _PUBLISHED_SUBSIDY.items() if month not in _NO_SUBSIDY}
        ),
        "支援のない月（架空を含む）.csv": table("subsidy", _NO_SUBSIDY),
        "架空の原料価格.csv": table("lng,lpg,propane", made_up),
    }
