"""Issues the notices that supply may stop (供給停止予告)."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from gasledger.application.arrears.standing import standing_pages
from gasledger.application.batch_work import BatchWork
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request


class Notices(NamedTuple):
    number: int = 0
    yen: int = 0


@dataclass
class Notified:
    first: Notices = field(default_factory=Notices)
    last: Notices = field(default_factory=Notices)


@dataclass(frozen=True)
class Notify(Request[Notified]):
    """Records the notice that each contract is due, if any. It waits in the outbox, and counts once it is sent."""

    on: date
    only: ContractFilter = WHOLE_BOOK

    def header(self) -> BatchHeader:
        return BatchHeader("notify", self.on, scope=self.only.scope)

    def decide(self, work: BatchWork) -> Notified:
        result = Notified()
        for page in standing_pages(work.repository, self.on, self.only):
            notices = [notice for standing in page if (notice := standing.notice_to_issue)]
            work.contracts.named([notice.contract for notice in notices])
            for notice in notices:
                work.record(notice)
                if notice.is_last:
                    result.last = Notices(result.last.number + 1, result.last.yen + notice.amount_yen)
                else:
                    result.first = Notices(result.first.number + 1, result.first.yen + notice.amount_yen)
            work.flush()
        return result
