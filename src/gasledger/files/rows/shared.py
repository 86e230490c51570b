"""The columns that several kinds of input file have."""

from gasledger.files import cells
from gasledger.files.card_numbers import member_code
from gasledger.files.cells import identifier
from gasledger.files.columns import Column

CONTRACT = Column(identifier, "契約番号 契約", "The contract's identifier")
METER = Column(identifier, "メーター番号 メーター 計器番号 ガスメーター番号", "The meter's identifier")
ROUTE = Column(identifier, "検針ルート ルート 検針区 検針地区", "The route on which the meter is read")
EXPIRES = Column(
    cells.month_of_any_day,
    "検定満了年月 検満 検満年月 検定満了 検満日 検定有効期限",
    "The month in which the meter's verification expires",
)
PHONE = Column(cells.phone, "電話番号 電話 連絡先電話番号 TEL telephone phone_number", "With its leading 0")
COLLECTOR = Column(identifier, "収納機関 収納機関番号 収納会社 収納代行会社", "The collector's identifier")
MEMBER = Column(
    member_code, "会員番号 カード会員番号 会員", "The card company's member code, and never the card's number"
)
