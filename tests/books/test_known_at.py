"""Any report can be had as it stood."""

from datetime import datetime

import pytest
import typer

from gasledger import clock
from gasledger.cli.main import build
from tests.bank_files import transfer_notice
from tests.book import made_up_tariff
from tests.interface import commands

pytestmark = pytest.mark.both_databases

THEN = "2199-01-01T09:00+09:00"
REPORTS = (
    "export charges",
    "export invoices",
    "export balances --as-of 2026-06-30",
    "export journal",
    "summary --month 2026-03",
    "closings",
    "ageing --as-of 2026-06-30",
    "dunning --as-of 2026-06-30",
    "suspense list",
    "holds --through 2026-06-30",
    "forecast",
    "unread --through 2026-06-30",
    "today --as-of 2026-06-30",
    "batches",
    "statement FURUKAWA-UNPAID --as-of 2026-06-30",
    "history FURUKAWA-UNPAID",
    "dispute list",
    "dispute show TOKYO-PAYS-LATE-D1",
    "tariff list",
    "tariff prices tokyo-general --month 2026-03",
    "quote tokyo-general --usage 30 --period-end 2026-03-15",
    "tax list",
    "holiday list --year 2030",
    "settings show",
    "what-if year TOKYO-COGEN --tariff tokyo-general",
    "seal",
)


def test_each_report_is_what_it_was_then_and_not_what_it_is_now(demo):
    volumes = "contract,first_month,take_m3,jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec\nYUGAWARA-INN,2026-04,"
    demo.load("volumes", volumes + "11000" + ",1100" * 12)
    demo.load("prices", "billing_month,lng,lpg\n2026-04,90000,90000")
    demo.read("2026-04-15,90000", meter="M-TOKYO-COGEN")
    then = {report: demo.run(f"{report} --json").out for report in REPORTS}
    with clock.stopped_at(datetime.fromisoformat("2199-01-01T09:00:01+09:00")):
        demo.revise("prices", "billing_month,lng\n2026-03,93930")
        demo.revise("readings", "meter,date,reading,kind\nM-TOKYO-COGEN,2026-04-15,,void")
        demo.revise("volumes", volumes + "12000" + ",1100" * 12)
        demo.run("correct --on 2026-03-31")
        demo.run("change FURUKAWA-UNPAID succession 後継者 --on 2026-04-01")
        demo.pay("2026-04-01", 5000, contract="FURUKAWA-UNPAID")
        demo.open("tokyo-general", "2026-04-01", "NEW")
        demo.run(
            f"import bank {demo.write('bank.txt', transfer_notice([(1, '080401', 300, 999, False)]))} --on 2026-04-01"
        )
        demo.run("dispute uphold TOKYO-PAYS-LATE-D1 Right")
        demo.tariff(made_up_tariff())
        for command in ("tax add 12 --from 2040-04-01", "holiday add 2030-06-03", "settings set issuer_name=新"):
            demo.run(command)
        demo.run("close --month 2026-02")
    assert [report for report in REPORTS if demo.run(f"{report} --json").out == then[report]] == []
    assert [report for report in REPORTS if demo.run(f"{report} --json --known-at {THEN}").out != then[report]] == []
    assert demo.rows("export balances --known-at 2000-01-01") == []
    assert "no invoice" in demo.run("invoice TOKYO-30-0001 --known-at 2000-01-01", 1).err
    demo.run(f"dunning --remind --known-at {THEN}", 2)


def test_every_command_that_only_reads_the_ledger_takes_it():
    others = {
        name
        for name, command in commands(typer.main.get_command(build()))
        if not {"dry_run", "known_at"} & {parameter.name for parameter in command.params}
    }
    works_on_files_or_the_whole = {"init", "demo", "serve", "backup", "restore", "rebuild", "verify", "template"}
    never_changes = {"replay", "dispute file", "dispute check", "tariff check", "tariff schema"}
    others = {name for name in others if not name.startswith("user")}
    assert others == works_on_files_or_the_whole | never_changes | {"approval show", "certificate"}
