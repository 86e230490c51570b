"""Commands that set a ledger up."""

import sys
from typing import Annotated

import typer

from gasledger.cli.common import Json, context, done, group, identifier, ledger, say, say_json, say_table, tell
from gasledger.errors import LedgerError

settings = group("The issuer's details for bills, and the account for direct debits.")
user = group("Who may use the desk and its API.")
Name = Annotated[str, typer.Argument(parser=identifier, metavar="NAME", help="The user's name.")]
FromStdin = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password from standard input. Otherwise one is generated.")
]


def init(as_json: Json = False) -> None:
    """Create a ledger with the bundled tariffs, tax rates and holidays."""
    from gasledger.application.setup import new_ledger as setup

    name = setup.init(context.db, context.by)
    done(as_json, {"ledger": name}, f"Created a ledger at {name}. Next: gasledger import contracts FILE")


def demo(as_json: Json = False) -> None:
    """Build a sample ledger, bill it, and explain one bill. It refuses to touch a real ledger."""
    from gasledger import demo as sample
    from gasledger.application.audit import replays as accounts
    from gasledger.cli.audit import say_replay

    built = sample.build(context.db)
    with ledger() as session:
        published, replayed = (
            sample.reproduced(session),
            accounts.replay(session, sample.EXPLAINED_BILL, context.language),
        )
        if as_json:
            say_json({"ledger": session.db.name, "published": published, "explained": replayed})
        else:
            count = session.db.value("SELECT count(*) FROM charges")
            say(f"{'Built' if built else 'Found'} a demo ledger at {session.db.name}, with {count} charges.")
            say("Its customers, readings and payments are made up, and so are most of its fuel prices.")
            say()
            say_table(("Published", "Figure", "Demo charge", "Replayed", "Agrees"), published)
            say()
            say_replay(replayed)
            tell(
                "Try next, with the same --db: "
                "export charges, history TOKYO-REMOVED, statement TOKYO-PAYS-LATE, verify, serve."
            )
    if not all(row.matches for row in published):
        raise LedgerError("A published figure was not reproduced.")


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")] = 8000,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Beyond loopback, put a TLS proxy in front.")
    ] = "127.0.0.1",
    secure_cookies: Annotated[bool, typer.Option("--secure-cookies", help="Send cookies over HTTPS only.")] = False,
) -> None:
    """Run the web desk and its JSON API."""
    import socket

    import uvicorn

    from gasledger.application.access import users as access
    from gasledger.web.app import create_app

    with ledger(in_step=False) as session:
        if not access.users(session.db):
            tell("Nobody can log in yet. Add someone with `gasledger user add NAME --role admin`.")
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise LedgerError(f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --port.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    tell(f"The desk is at http://{host}:{listener.getsockname()[1]}/")
    config = uvicorn.Config(
        create_app(context.db, secure_cookies=secure_cookies), log_level="warning", server_header=False
    )
    uvicorn.Server(config).run([listener])


@settings.command("show")
def show_settings(as_json: Json = False) -> None:
    """List every setting."""
    from gasledger.application.setup.settings import Settings

    with ledger() as session:
        values = session.reference().settings
    if as_json:
        say_json(values)
    else:
        say_table(
            ("Setting", "Value", "Meaning"),
            [(key, values.get(key), field.description) for key, field in Settings.model_fields.items()],
        )


@settings.command("set")
def set_settings(
    pairs: Annotated[list[str], typer.Argument(metavar="KEY=VALUE...", help="See `settings show`.")],
    as_json: Json = False,
) -> None:
    """Record settings."""
    from gasledger.application.setup.settings import record_settings

    if any("=" not in pair for pair in pairs):
        raise typer.BadParameter("Write each as KEY=VALUE.")
    values = dict(pair.split("=", 1) for pair in pairs)
    with ledger() as session:
        record_settings(session, values)
    done(as_json, values, f"Recorded {', '.join(values)}.")


@user.command("add")
def add_user(
    name: Name,
    role: Annotated[list[str], typer.Option(help="operator, dispute, auditor or admin. Repeat it for several.")],
    from_stdin: FromStdin = False,
    as_json: Json = False,
) -> None:
    """Add a user."""
    from gasledger.application.access import users as access

    password = _password(from_stdin)
    with ledger(in_step=False) as session:
        access.add_user(session.db, name, role, password)
    _show_password(name, None if from_stdin else password, as_json)


@user.command("password")
def change_password(name: Name, from_stdin: FromStdin = False, as_json: Json = False) -> None:
    """Give a user a new password, ending their log-ins."""
    from gasledger.application.access import users as access

    password = _password(from_stdin)
    with ledger(in_step=False) as session:
        access.set_password(session.db, name, password)
    _show_password(name, None if from_stdin else password, as_json)


@user.command("list")
def list_users(as_json: Json = False) -> None:
    """List users and their roles."""
    from gasledger.application.access import users as access

    with ledger(in_step=False) as session:
        rows = [(each.name, sorted(each.roles)) for each in access.users(session.db)]
    if as_json:
        say_json([{"name": name, "roles": roles} for name, roles in rows])
    else:
        say_table(("User", "Roles"), [(name, " ".join(roles)) for name, roles in rows], "There are no users.")


@user.command("remove")
def remove_user(name: Name, as_json: Json = False) -> None:
    """Remove a user, with their log-ins and tokens. What they recorded keeps their name."""
    from gasledger.application.access import users as access

    with ledger(in_step=False) as session:
        access.remove_user(session.db, name)
    done(as_json, {"removed": name}, f"Removed {name}.")


@user.command("token")
def token(
    name: Name,
    days: Annotated[int, typer.Option(min=1, max=3650, help="How long it lasts.")] = 90,
    revoke: Annotated[bool, typer.Option("--revoke", help="Revoke all of the user's tokens instead.")] = False,
    as_json: Json = False,
) -> None:
    """Print a new API token with the user's roles. It is shown once."""
    from gasledger.application.access import users as access

    with ledger(in_step=False) as session:
        if revoke:
            access.revoke_tokens(session.db, name)
            done(as_json, {"revoked": name}, f"Revoked the tokens of {name}.")
        else:
            secret = access.issue_credential(session.db, name, "token", days * 86400)
            done(as_json, {"token": secret}, secret)


def _password(from_stdin: bool) -> str:
    from gasledger.application.access import users as access

    return sys.stdin.readline().rstrip("\r\n") if from_stdin else access.new_password()


def _show_password(name: str, generated: str | None, as_json: bool) -> None:
    done(
        as_json,
        {"name": name, "password": generated},
        f"User: {name}  Password, shown once: {generated}" if generated else f"Saved {name}.",
    )
