"""Commands for the desk's users."""

import sys
from typing import Annotated

import typer

from gasledger.cli import options as opt
from gasledger.cli.recording import open_ledger
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import done, say_json, say_table, t, word
from gasledger.files.output import Report

user = opt.group("Who may use the desk and its API.")
Name = Annotated[str, typer.Argument(parser=opt.identifier, metavar="NAME", help="The user's name.")]
Roles = Annotated[list[str], typer.Option(help="operator, dispute, auditor or admin. Repeat it for several.")]
FromStdin = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password from standard input. Otherwise one is generated.")
]


@user.command("add")
def add_user(
    name: Name,
    role: Roles,
    from_stdin: FromStdin = False,
    as_json: opt.Json = False,
) -> None:
    """Add a user."""
    from gasledger.application.access import users

    password = _password(from_stdin)
    with open_ledger(in_step=False) as ledger:
        users.add_user(ledger, name, role, password)
    _show_password(name, None if from_stdin else password, as_json)


@user.command("password")
def change_password(name: Name, from_stdin: FromStdin = False, as_json: opt.Json = False) -> None:
    """Give a user a new password, ending their log-ins and API tokens."""
    from gasledger.application.access import users

    password = _password(from_stdin)
    with open_ledger(in_step=False) as ledger:
        users.set_password(ledger, name, password)
    _show_password(name, None if from_stdin else password, as_json)


@user.command("roles")
def change_roles(name: Name, role: Roles, as_json: opt.Json = False) -> None:
    """Replace a user's roles."""
    from gasledger.application.access import users

    with open_ledger(in_step=False) as ledger:
        users.set_roles(ledger, name, role)
    done(as_json, {"name": name, "roles": sorted(set(role))}, t("Saved {name}.", name=name))


@user.command("log")
def access_log(reporting: Reporting) -> None:
    """Log-ins, changes of users and roles, and print runs at the desk, newest first."""
    from gasledger.application.access.record import Access, accesses

    with open_ledger(in_step=False) as ledger, ledger.db.reading():
        reporting.show(Report.of(Access, accesses(ledger.db, known_at=reporting.known_at)))


@user.command("list")
def list_users(as_json: opt.Json = False) -> None:
    """List users and their roles."""
    from gasledger.application.access import users

    with open_ledger(in_step=False) as ledger:
        everyone = users.users(ledger.db)
    if as_json:
        say_json(
            [{"name": each.name, "roles": sorted(each.roles), "suspended": each.is_suspended} for each in everyone]
        )
        return
    rows = []
    for each in everyone:
        roles = " ".join(word("role", role) for role in sorted(each.roles))
        rows.append((each.name, roles, t("Cannot log in") if each.is_suspended else ""))
    say_table((t("User"), t("Roles"), t("Status")), rows, t("There are no users."))


@user.command("suspend")
def suspend_user(
    name: Name,
    lift: Annotated[bool, typer.Option("--lift", help="Let them log in again instead.")] = False,
    as_json: opt.Json = False,
) -> None:
    """Keep a user out, as during leave, and end their log-ins and API tokens."""
    from gasledger.application.access import users

    with open_ledger(in_step=False) as ledger:
        users.set_suspended(ledger, name, is_suspended=not lift)
    done(as_json, {"name": name, "suspended": not lift}, t("Saved {name}.", name=name))


@user.command("remove")
def remove_user(name: Name, as_json: opt.Json = False) -> None:
    """Remove a user, with their log-ins and tokens. What they recorded keeps their name."""
    from gasledger.application.access import users

    with open_ledger(in_step=False) as ledger:
        users.remove_user(ledger, name)
    done(as_json, {"removed": name}, t("Removed {name}.", name=name))


@user.command("token")
def token(
    name: Name,
    days: Annotated[int, typer.Option(min=1, max=3650, help="How long it lasts.")] = 90,
    revoke: Annotated[bool, typer.Option("--revoke", help="Revoke all of the user's tokens instead.")] = False,
    as_json: opt.Json = False,
) -> None:
    """Print a new API token with the user's roles. It is shown once."""
    from gasledger.application.access import users

    with open_ledger(in_step=False) as ledger:
        if revoke:
            users.revoke_tokens(ledger, name)
            done(as_json, {"revoked": name}, t("Revoked the tokens of {name}.", name=name))
        else:
            secret = users.issue_token(ledger, name, days)
            done(as_json, {"token": secret}, secret)


def _password(from_stdin: bool) -> str:
    from gasledger.application.access import users

    return sys.stdin.readline().rstrip("\r\n") if from_stdin else users.new_password()


def _show_password(name: str, generated: str | None, as_json: bool) -> None:
    if generated:
        said = t("User: {name}  Password, shown once: {password}", name=name, password=generated)
    else:
        said = t("Saved {name}.", name=name)
    done(as_json, {"name": name, "password": generated}, said)
