"""The crew's list as a sheet (供給停止・再開 作業リスト)."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

from gasledger.messages import Message
from gasledger.wording.catalogue import wording_for
from gasledger.wording.printing.letter import Block, Notes, Row, Sheet, Table, day, yen

CrewAction = Literal["call_off", "resume", "stop", "check"]
"""`call_off` is for one that was on an earlier list. `check` is for the office, so it is not on the sheet."""

_TITLES: dict[CrewAction, str] = {
    "call_off": "停止の中止（以前のリストにありますが、止めないでください）",
    "resume": "供給再開",
    "stop": "供給停止",
}


class Visit(NamedTuple):
    crew_action: CrewAction
    contract: str
    customer: str | None
    address: str | None
    phone: str | None
    meter: str
    route: str | None
    walk_order: str | None
    noticed_yen: int | None
    """What is left to pay of the notices."""
    listed_on: date | None
    """The day on which the crew was last told to stop it."""
    reason: Message | None
    """Why it must not be stopped."""


def crew_sheet(visits: Sequence[Visit], on: date, made_at: datetime, settings: Mapping[str, str]) -> Sheet:
    phone = f"（{settings['issuer_phone']}）" if settings.get("issuer_phone") else ""
    blocks: list[Block] = [
        Table(f"{title}　{len(rows)} 件", rows)
        for action, title in _TITLES.items()
        if (rows := [_row(each) for each in visits if each.crew_action == action])
    ]
    opening = [
        f"{wording_for('ja').moment(made_at)} 作成。",
        f"このリストは{day(on)}限り有効です。以前のリストは使わないでください。",
        f"止める直前に、事務所{phone}へ入金の有無を確かめてください。",
        "領収書を示されたときは、止めないでください。",
    ]
    return Sheet(f"供給停止・再開 作業リスト　{day(on)}", opening, blocks or [Notes("作業", ["作業はありません。"])])


def _row(visit: Visit) -> Row:
    facts = (("ルート", visit.route), ("メーター", visit.meter), ("電話", visit.phone))
    detail = [visit.address or "（住所の登録なし）", "　".join(f"{name} {value}" for name, value in facts if value)]
    label = f"{visit.contract}　{visit.customer or ''}"
    if visit.crew_action == "call_off":
        return Row(f"× {label}", "止めない", "\n".join(detail))
    detail.append("指針 ＿＿＿＿＿＿＿＿　　時刻 ＿＿＿＿＿＿　　担当 ＿＿＿＿＿＿")
    return Row(f"□ {label}", f"予告額の残り {yen(visit.noticed_yen)}" if visit.noticed_yen else "", "\n".join(detail))
