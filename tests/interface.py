"""Takes down the public interface: commands, options, JSON keys, columns, the API's routes and Python names.

Each file in `released` holds what that release's docs and `--help` offered. `python -m tools.freeze` writes it.
"""

import inspect
import json
import re
import tempfile
from pathlib import Path

import typer

import gasledger
from gasledger.cli.main import build
from gasledger.files.columns import columns_of
from gasledger.files.kinds import KINDS
from gasledger.web.app import ROUTERS
from tests.bank_files import transfer_notice
from tests.book import Book, made_up_tariff

DEBIT = (
    "debit_client_code=1 debit_client_name=ミホン debit_bank=0005 debit_branch=123 debit_account_type=1 debit_account=1"
)
DOCUMENTED_PARAMETERS = {"by", "dry_run", "plan", "override"}
# In order, on the demo ledger. Each is run with --json. The phone is cleared so that there is something to warn of.
COMMANDS = f"""
    demo
    settings set {DEBIT}
    settings show
    settings set issuer_phone=
    user add someone --role auditor
    user password someone
    user token someone
    user token someone --revoke
    user list
    user remove someone
    tariff list
    tariff show tokyo-cogeneration
    tariff prices tokyo-general --month 2023-02
    tariff check {{folder}}/first.toml
    tariff add {{folder}}/first.toml
    tariff add {{folder}}/second.toml
    tariff withdraw made-up --effective 2021-01-01 --reason mistyped
    quote tokyo-general --usage 30 --period-end 2023-02-15
    quote tokyo-general --usage 30 --period-end 2030-02-15
    tax add 12 --from 2040-04-01
    tax list
    holiday add 2030-06-03
    holiday remove 2030-06-03
    holiday extend 2051
    holiday list --year 2030
    template readings {{folder}}/template.xlsx
    import prices {{folder}}/prices.csv
    import prices {{folder}}/subsidy.csv
    import readings {{folder}}/prices.csv
    import readings {{folder}}/readings.csv
    bill --through 2026-04-30 --dry-run
    holds
    release TOKYO-COGEN --period-end 2026-04-15 --reason checked
    bill --through 2026-04-30
    pdf TOKYO-COGEN-0005 -o {{folder}}/bill.pdf
    export charges
    export balances --as-of 2026-04-30
    export journal
    summary --month 2026-03
    pay TOKYO-30 500 --reference extra --on 2026-04-01
    refund TOKYO-30 --on 2026-04-02
    write-off FURUKAWA-UNPAID --amount 100 --on 2026-04-02 --reason gone
    statement SHIZUOKA-IN-PARTS --as-of 2026-04-30
    ageing --as-of 2026-04-30
    dunning --as-of 2026-06-30
    debit-request {{folder}}/debits.txt --debit-date 2026-05-07
    import bank {{folder}}/bank.txt
    suspense list
    suspense assign {{unmatched}} TOKYO-COGEN
    suspense return {{unmatched}} --reason unknown
    change TOKYO-COGEN inspection_passed --on 2026-04-01
    compensation YUGAWARA-INN --year-ending 2025-03
    compensation YUGAWARA-INN --year-ending 2027-03
    forecast
    what-if bill TOKYO-COGEN-0005 --reading 1345
    what-if year TOKYO-COGEN --tariff tokyo-general
    what-if book {{folder}}/first.toml --replaces tokyo-general
    dispute open TOKYO-COGEN-0005 why
    dispute note TOKYO-COGEN-D1 noted
    dispute propose TOKYO-COGEN-D1 photo --reading 1345
    dispute decline TOKYO-COGEN-D1 blurred
    dispute propose TOKYO-COGEN-D1 another --reading 1345
    dispute list
    dispute show TOKYO-COGEN-D1
    dispute approve TOKYO-COGEN-D1 --by second --on 2026-05-01
    dispute uphold TOKYO-PAYS-LATE-D1 right
    dispute file TOKYO-COGEN-0005 -o {{folder}}/file.zip
    dispute check {{folder}}/file.zip
    import prices {{folder}}/revised.csv --revise --reason mistyped
    correct --on 2026-05-02
    replay TOKYO-REMOVED-0011
    history TOKYO-REMOVED
    forget TOKYO-30
    seal
    verify
    rebuild
    backup {{folder}}/backup.jsonl
    restore {{folder}}/backup.jsonl --db {{folder}}/restored.db
    init --db {{folder}}/new.db
    today --as-of 2026-05-07
    routes --as-of 2026-05-07
    schedule --month 2026-05
    unread --through 2026-05-31
    note add TOKYO-STAYS called
    note list TOKYO-STAYS
    contact TOKYO-STAYS --on 2026-05-01 --phone 03-0000-0002
    recurring add SHOP-MINATO --from 2026-05-01 --amount 330 --description lease --reference L-1
    recurring list --as-of 2026-05-07
    agree-usage TOKYO-STAYS --period-end 2026-03-25 --usage 30 --reason leak
    move-out TOKYO-STAYS --on 2026-04-20 --reading 1150
    invoice TOKYO-COGEN-0005
    combine --on 2026-05-07
    payers --as-of 2026-05-07
    payer MIHON-SHOJI --as-of 2026-05-07
    export outbox --as-of 2026-05-07
    pdf --outbox --route 3区 --on 2026-05-07 -o {{folder}}/post
    pay FURUKAWA-UNPAID 1000 --reference cash --method cash --on 2026-05-07
    receipt cash -o {{folder}}/receipt.pdf
    takings --on 2026-05-07
    export payments --month 2026-05
    export invoices --month 2026-03
    export contracts
    export payers
    export unbilled --month 2026-03
    export arrears --as-of 2026-05-07
    instalments FURUKAWA-UNPAID --parts 3 --first 2026-05-20 --on 2026-05-07 --reason hardship
    undo instalments --reason slip --on 2026-05-07
    batches --last 3
    close --month 2026-03
    closings
"""


def commands(group, path=""):
    for name, command in group.commands.items():
        yield from commands(command, f"{path}{name} ") if hasattr(command, "commands") else [(f"{path}{name}", command)]


def spellings(command):
    """Lists the names of each option that the help shows, and the place of each argument."""
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [name for each in command.params if each not in arguments and not each.hidden for name in each.opts]
    return sorted([*options, *(f"argument {place}" for place in range(1, len(arguments) + 1))])


def api_routes():
    """Lists the routes under /api, without the names of their parameters. The desk's addresses are internal."""
    routes = [each for router in ROUTERS for each in router.routes if each.path.startswith("/api/")]
    return sorted(f"{method} {re.sub('{.*?}', '{}', each.path)}" for each in routes for method in each.methods)


def paths(value, path=""):
    """Says where each value lies in a document, with its type."""
    if isinstance(value, dict):
        return {found for key, each in value.items() for found in paths(each, f"{path}.{key}")} | {f"{path} object"}
    if isinstance(value, list):
        return {found for each in value for found in paths(each, f"{path}[]")} | {f"{path} list"}
    return {path if value is None else f"{path} {type(value).__name__}", path}


def json_keys(folder):
    book = Book(str(folder / "demo.db"), folder)
    book.write("first.toml", made_up_tariff())
    book.write("second.toml", made_up_tariff(effective="2021-01-01"))
    book.write("prices.csv", "billing_month,lng,lpg,propane\n2026-04,90000,90000,90000")
    book.write("subsidy.csv", "billing_month,subsidy\n2026-04,6")
    book.write("revised.csv", "billing_month,lng\n2026-04,95000")
    book.write("readings.csv", "meter,date,reading\nM-TOKYO-COGEN,2026-04-15,9000\nM-TOKYO-PAYS-LATE,2026-04-15,1230")
    book.write("bank.txt", transfer_notice([(1, "080410", 4321, 9999, False), (2, "080410", 55, 9998, False)]))
    found = {}
    for command in filter(None, map(str.strip, COMMANDS.splitlines())):
        unmatched = book.json("suspense list")[0]["reference"] if "{unmatched}" in command else ""
        result = book.run(f"{command.format(folder=folder, unmatched=unmatched)} --json", None)
        found[command] = sorted({f"exit {result.status}", *paths(json.loads(result.out))})
    return found


def interface(folder):
    root = typer.main.get_command(build())
    methods = {name: each for name, each in inspect.getmembers(gasledger.Ledger, callable) if name[0] != "_"}
    return {
        "options": {name: spellings(command) for name, command in [("", root), *commands(root)]},
        "json": json_keys(folder),
        "columns": {kind: sorted(columns_of(row)) for kind, row in KINDS.items()},
        "routes": {"": api_routes()},
        "python": {"": list(gasledger.__all__)}
        | {
            name: sorted(DOCUMENTED_PARAMETERS & {*inspect.signature(each).parameters})
            for name, each in methods.items()
        },
    }


def write_interface(path):
    with tempfile.TemporaryDirectory() as scratch:
        parts = [
            f"{json.dumps(part)}: {{\n"
            + ",\n".join(f"{json.dumps(name)}: {json.dumps(names)}" for name, names in entries.items())
            + "\n}"
            for part, entries in interface(Path(scratch)).items()
        ]
    path.write_text("{" + ",\n".join(parts) + "}\n")
