"""Commands that create a ledger, serve it, and move it."""

from pathlib import Path
from typing import Annotated

import typer

from gasledger.cli import options as opt
from gasledger.cli.context import context
from gasledger.cli.recording import OverridableRecording, open_ledger, tell_digest
from gasledger.cli.terminal import done, say, say_json, say_table, t, tell, warn, word
from gasledger.errors import LedgerError
from gasledger.memory import shorten_garbage_collections
from gasledger.messages import Message

_SHUTDOWN_SECONDS = 3
settings = opt.group("The issuer's details for bills, how they are paid, and the journal's accounts.")


def init(as_json: opt.Json = False) -> None:
    """Create a ledger with the bundled tariffs, tax rates and holidays."""
    from gasledger.application.setup import new_ledger

    name = new_ledger.init(context.db, context.by)
    said = t("Created a ledger at {ledger}. Next: gasledger import contracts FILE", ledger=name)
    done(as_json, {"ledger": name}, said)


def demo(as_json: opt.Json = False) -> None:
    """Build a sample ledger, bill it, and explain one bill. It refuses to touch a real ledger."""
    from gasledger import demo as sample
    from gasledger.application.audit.replays import replay
    from gasledger.application.books.exports import charge_count
    from gasledger.cli.audit import say_replay

    is_new = sample.build(context.db)
    with open_ledger() as ledger:
        name, count = ledger.db.name, charge_count(ledger)
        published, replayed = sample.reproduced(ledger), replay(ledger, sample.EXPLAINED_BILL)
    if as_json:
        say_json({"ledger": name, "published": published, "explained": replayed})
    else:
        if is_new:
            say(t("Built a demo ledger at {ledger}, with {count} charges.", ledger=name, count=count))
        else:
            say(t("Found a demo ledger at {ledger}, with {count} charges.", ledger=name, count=count))
        say(t("Its customers, readings and payments are made up, and so are most of its fuel prices."))
        say()
        say_table(
            (t("Published"), t("Figure"), t("Demo charge"), t("Replayed"), t("Agrees")),
            [row._replace(published=t(row.published)) for row in published],
        )
        say()
        say_replay(replayed)
        ideas = "today, export charges, history TOKYO-REMOVED, statement TOKYO-PAYS-LATE, verify, serve"
        tell(t("Try next, with the same --db: {commands}.", commands=ideas))
    if not all(row.matches for row in published):
        raise LedgerError(Message("ledger.demo_differs"))


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")] = 8000,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Beyond loopback, put a TLS proxy in front.")
    ] = "127.0.0.1",
    secure_cookies: Annotated[bool, typer.Option("--secure-cookies", help="Send cookies over HTTPS only.")] = False,
    plain_http: Annotated[
        bool, typer.Option("--plain-http", help="Serve other machines without HTTPS, on a network that you trust.")
    ] = False,
    trusted_proxy: Annotated[
        str,
        typer.Option(
            envvar="GASLEDGER_TRUSTED_PROXY",
            metavar="ADDRESS",
            help="The proxy whose X-Forwarded-For names the visitor: addresses or networks, separated by commas.",
        ),
    ] = "127.0.0.1",
    jobs_folder: Annotated[
        Path | None,
        typer.Option(
            envvar="GASLEDGER_JOBS_FOLDER",
            help="Where jobs keep their results and files. By default it is beside the ledger, or in your own folder.",
        ),
    ] = None,
) -> None:
    """Run the web desk and its JSON API."""
    import socket

    import uvicorn

    from gasledger.application.access.users import users
    from gasledger.application.kept_results import default_folder
    from gasledger.web.app import create_app

    with open_ledger(in_step=False) as ledger:
        jobs_folder = jobs_folder or default_folder(ledger)
        if not users(ledger.db):
            tell(t("Nobody can log in yet. Add someone with `gasledger user add NAME --role admin`."))
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise LedgerError(Message("ledger.cannot_listen", host=host, port=port, detail=error)) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    address = f"http://{host}:{listener.getsockname()[1]}/"
    tell(t("The desk is at {address}", address=address))
    app = create_app(context.db, jobs_folder, secure_cookies=secure_cookies, plain_http=plain_http)
    config = uvicorn.Config(
        app,
        log_level="warning",
        server_header=False,
        forwarded_allow_ips=trusted_proxy,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    shorten_garbage_collections()
    uvicorn.Server(config).run([listener])


@settings.command("show")
def show_settings(known_at: opt.KnownAt = None, as_json: opt.Json = False) -> None:
    """List every setting."""
    from gasledger.application.setup.settings import Settings

    with open_ledger(known_at) as ledger:
        values = ledger.repository.reference().office.settings
    if as_json:
        say_json(values)
    else:
        rows = [(key, values.get(key), word("setting", key)) for key in Settings.model_fields]
        say_table((t("Setting"), t("Value"), t("Meaning")), rows)


@settings.command("set")
def set_settings(
    recording: OverridableRecording,
    pairs: Annotated[list[str], typer.Argument(metavar="KEY=VALUE...", help="See `settings show`.")],
) -> None:
    """Record settings."""
    from gasledger.application.setup.settings import ChangeSettings

    if any("=" not in pair for pair in pairs):
        raise typer.BadParameter(t("Write each as KEY=VALUE."))
    values = dict(pair.split("=", 1) for pair in pairs)
    outcome = recording.submit(ChangeSettings(values))
    if recording.as_json:
        say_json(values)  # Every key here is a setting, so the plan's are not mixed in.
        tell_digest(outcome)
    else:
        recording.conclude(outcome, None, t("Recorded {keys}.", keys=list(values)))
    warn(*outcome.result)


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write; gzipped if it ends in .gz.")],
    as_json: opt.Json = False,
) -> None:
    """Write the whole ledger to a portable file. It holds personal details and password hashes."""
    from gasledger.application.setup import backups

    with open_ledger(in_step=False) as ledger:
        events, digest = backups.backup(ledger, file)
    said = t("Wrote {events:,} events to {path}. Seal: {seal}", events=events, path=file, seal=digest.hex())
    done(as_json, {"events": events, "seal": digest.hex()}, said)


def restore(file: Annotated[Path, typer.Argument(help="A file from `backup`.")], as_json: opt.Json = False) -> None:
    """Restore a backup into a place that has no ledger yet, on either database."""
    from gasledger.application.setup import backups
    from gasledger.cli.progress import TerminalObserver

    events, digest = backups.restore(context.db, file, TerminalObserver())
    said = t("Restored {events:,} events. Seal: {seal}", events=events, seal=digest.hex())
    done(as_json, {"events": events, "seal": digest.hex()}, said)
