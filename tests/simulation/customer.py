"""An obedient customer or payer, who knows only what the delivered pages say, and pays as late as they allow."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta

YEN, DAY = r"([\d,]+) 円", r"(\d+年\d+月\d+日)"
DEBIT = f"{DAY}に、ご指定の(?:口座から|クレジットカードで) {YEN}"
NOTICE = "不能のお知らせ"


def value_of(text):
    return date(*map(int, re.findall(r"\d+", text))) if "年" in text else int(text.replace(",", ""))


def read(pattern, text):
    """Gives the yen and days in each sentence of that form."""
    return [[value_of(part) for part in found.groups()] for found in re.finditer(pattern, text)]


def rows_of(letter):
    return [row for band in letter.bands for block in band for row in getattr(block, "rows", ())]


@dataclass
class Customer:
    name: str
    days_late: int = 0
    """Above 0 for the one who disobeys, to show that the checks can fail."""
    paid: dict = field(default_factory=dict)
    """The yen that they paid by hand, by day."""
    debited: list = field(default_factory=list)
    acknowledged: set = field(default_factory=set)
    """The day and figure of each payment that a page has shown."""
    to_pay: Counter = field(default_factory=Counter)
    """By day, as the latest page has it."""
    announced: list = field(default_factory=list)
    """For each page: how many debits had been taken, and the yen that it said would be, by day."""
    slip: object = None
    """The one on the latest page."""
    failed_yen: int = 0
    """What `debited` has beyond what was taken. A debit that fails still uses up what a page announced."""
    to_retry_yen: int = 0
    retry_days: set = field(default_factory=set)
    """The days of the second debits that notices have named."""
    retry_from: date = date.min
    second_debit: list = field(default_factory=list)
    """The day and yen that a notice named, unless another page has come since."""

    def receive(self, letter, today):
        text = "\n".join(letter.terms)
        if "督促状" in letter.title:
            # Only those whose debit has failed, or who pay late, get one. They do not act on it.
            self.announced += [(len(self.debited), Counter(dict(read(DEBIT, text))))]
            self.second_debit = [] if read(DEBIT, text) else self.second_debit
            return
        if NOTICE in letter.title:
            self.follow_notice(letter, text, today)
            return
        self.acknowledged |= {(value_of(row.detail), row.figure) for row in rows_of(letter) if row.label == "ご入金"}
        if "にまとめています" in text:
            return
        self.note_debits(text, today)
        self.to_pay, self.second_debit, self.slip = Counter(), [], letter.slip
        # A payment that the page does not yet show is not made again. A copy says what is unpaid today.
        covered = 0 if letter.stamp else self.unshown_yen
        for (total,) in read(f"(?:払込票で、|下記の口座へ ){YEN}", text):
            self.plan(text, total, covered, today)

    def follow_notice(self, letter, text, today):
        """Pays its slip besides whatever else was asked, or else expects no debit of that money before it says."""
        if "ご請求書に含まれています" in text:
            return
        self.second_debit = read(DEBIT, text)
        self.retry_days |= {day for day, _ in self.second_debit}
        self.note_debits(text, today)
        for (day,) in read(f"(?:再|次回の)(?:振替|決済)日 {DAY}", text):
            self.retry_from, self.to_retry_yen = day, max(self.to_retry_yen, value_of(letter.amount.rstrip(" 円")))
        for (day,) in read(f"{DAY}までにお支払いください", text):
            self.retry_from, self.slip = day + timedelta(1), letter.slip
            self.to_pay[day] += max(letter.slip.amount_yen - self.unshown_yen, 0)

    @property
    def unshown_yen(self):
        return sum(yen for day, yen in self.paid.items() if (day, f"{-yen:,} 円") not in self.acknowledged)

    def note_debits(self, text, today):
        debits = Counter()
        for day, yen in read(DEBIT, text):
            debits[day] += yen
        for yen, day in read(f"(?:うち|この) {YEN}は、お支払期限を延長しましたので、{DAY}以降", text):
            debits[day] += yen
        for yen, day in read(f"(?:うち|この) {YEN}は、{DAY}以降の(?:振替|決済|振替・決済)日に、各ご契約", text):
            debits[day] += yen
        for (yen,) in read(f"未払いの額を {YEN}上回ります", text):
            debits[today] += yen
        at_the_bank = {
            day: yen for yen, day in read(f"(?:うち|この) {YEN}は、{DAY}の(?:口座振替|カード決済)の分", text)
        }
        at_the_bank |= dict(read(f"{DAY}の(?:口座振替|カード決済)は {YEN}で手続き済み", text))
        debits.update({day: yen for day, yen in at_the_bank.items() if day > today})
        self.announced.append((len(self.debited), debits))

    def plan(self, text, total, covered, today):
        """Works out the least that must have been paid by each day."""
        if clear_by := read(f"{DAY}までに全額をお支払いいただければ", text):
            schedules = [[[total, clear_by[0][0]]]]
        else:
            due, early = read(f"うち {YEN}のお支払期限は、{DAY}", text), read(f"うち {YEN}の早収期限は、{DAY}", text)
            due += [[yen, today] for (yen,) in read(f"(?:うち|この) {YEN}は、お支払期限を過ぎています", text)]
            headline = next(line for line in text.split("\n") if not line.startswith("この書面でのお支払いは"))
            schedules = [[*due, [total - sum(yen for yen, _ in due), read(f"お支払期限 {DAY}", headline)[0][0]]], early]
            for (day,) in read(f"早収期限 {DAY}", headline):
                early.append([total - sum(yen for yen, _ in early), day])
        for day in sorted({day for schedule in schedules for _, day in schedule}):
            needed = max(sum(yen for yen, by in schedule if by <= day) for schedule in schedules)
            if (part := min(needed, total) - covered) > 0:
                self.to_pay[max(day, today) + timedelta(self.days_late)] += part
                covered += part

    def paid_before_now_is_shown(self):
        self.acknowledged |= {(day, f"{-yen:,} 円") for day, yen in self.paid.items()}

    def pay(self, today):
        if yen := self.to_pay.pop(today, 0):
            self.paid[today] = yen
        return yen

    def may_be_debited(self, today):
        """Gives the most that any page has announced for that day or sooner, and has not been taken since."""
        left = (
            sum(part for day, part in debits.items() if day <= today) - sum(self.debited[taken:])
            for taken, debits in self.announced
        )
        return max([0, *left])

    def retry(self, yen, today):
        """Gives the part of a debit that tries again what failed. It must keep to what any notice said."""
        for day, most_yen in self.second_debit:
            assert day != today or yen <= most_yen, f"{self.name} is debited {yen}, and its notice said {most_yen}"
        part = min(yen, self.to_retry_yen) if today >= self.retry_from or today in self.retry_days else 0
        self.to_retry_yen -= part
        self.failed_yen -= part
        return part

    def fail_to_pay(self, yen):
        self.failed_yen += yen
        self.to_retry_yen += yen
        self.retry_from = date.min

    @property
    def total_yen(self):
        return sum(self.paid.values()) + sum(self.debited) - self.failed_yen
