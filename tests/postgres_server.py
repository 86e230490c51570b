"""A throwaway PostgreSQL server on loopback, for tests and benchmarks."""

import os
import resource
import shutil
import socket
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg


class NoPostgres(Exception):
    pass


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _programs():
    on_path = shutil.which("initdb")
    packaged = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    if not on_path and not packaged:
        raise NoPostgres("initdb was not found. Install PostgreSQL 14 or later.")
    return Path(on_path or packaged[-1]).resolve().parent


class PostgresServer:
    def __init__(self, *, durable=False):
        self.programs, self.port, self.durable = _programs(), free_port(), durable
        self.folder = Path(tempfile.mkdtemp(prefix="gasledger-postgres-"))
        # PostgreSQL refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        # Small log segments stay under the limit that `small_disk` sets.
        self._run(
            "initdb",
            "-A",
            "trust",
            "-U",
            "postgres",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
            *["--wal-segsize=1"] * (not durable),
        )
        self.start()

    def start(self, limit=None):
        options = f"-p {self.port} -h 127.0.0.1 -k {self.folder}" + ("" if self.durable else " -c fsync=off")
        self._run("pg_ctl", "-w", "-l", str(self.folder / "log"), "-o", options, "start", limit=limit)

    def crash(self):
        self._run("pg_ctl", "-w", "-m", "immediate", "stop")

    @property
    def pid(self):
        return int((self.folder / "data" / "postmaster.pid").read_text().split()[0])

    def url(self, database="postgres"):
        return f"postgresql://postgres@127.0.0.1:{self.port}/{database}"

    def new_database(self, copy_of="/template1"):
        name = f"ledger_{uuid.uuid4().hex}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {copy_of.rpartition('/')[2]}")
        return self.url(name)

    def drop_database(self, url):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")

    @contextmanager
    def small_disk(self, url, table, spare_bytes):
        """Restarts the server under a limit on file size, which lets that table grow only so far."""
        with psycopg.connect(url, autocommit=True) as connection:
            (size,) = connection.execute("SELECT pg_relation_size(%s)", [table]).fetchone()
        self._run("pg_ctl", "-w", "stop")
        self.start(lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size + spare_bytes,) * 2))
        try:
            yield
        finally:
            self.crash()
            self.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.crash()
        shutil.rmtree(self.folder)

    def _run(self, program, *arguments, limit=None):
        command = [self.programs / program, "-D", self.folder / "data", *arguments]
        done = subprocess.run(
            command, user=self.user, cwd=self.folder, capture_output=True, text=True, preexec_fn=limit
        )
        if done.returncode:
            raise NoPostgres(f"{program} failed: {done.stderr}")
