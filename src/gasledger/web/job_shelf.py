"""The jobs that people started, each in a folder with its outcome and its files, so that they outlive a restart.

The files hold personal details. So only the server's own user can read them, they are kept for a limited time, and
erasing anyone's details from the ledger erases every earlier job's contents too.
"""

import pickle
import shutil
import threading
from collections import Counter
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal, NamedTuple

import msgspec

from gasledger import clock
from gasledger.application.kept_results import Origin, latest_erasure
from gasledger.application.ledger_application import LedgerApplication
from gasledger.errors import LedgerError
from gasledger.files.saving import whole_file
from gasledger.files.source import Source
from gasledger.messages import Message
from gasledger.web.jobs import Job, Progress

KEPT_DAYS = 14
_MOST_KEPT, _AT_ONCE = 300, 3
_RECORD, _OUTCOME, _UPLOAD, _FILES = "job.json", "outcome", "upload", "files"
_A_JOBS_FOLDER = "[0-9a-f]" * 32
_RELEASE = version("gasledger")
_WHY_UNKNOWN = {"stopped": Message("job.stopped"), "erased": Message("job.erased")}

State = Literal["running", "ended", "refused", "stopped", "erased"]


class JobRecord(msgspec.Struct, kw_only=True):
    id: str
    path: str
    """The path of the form that started it, whose roles say who may see it."""
    typed: dict[str, str]
    by: str
    at: datetime
    origin: Origin
    release: str = _RELEASE
    state: State = "running"
    progress: Progress = msgspec.field(default_factory=Progress)
    """How far it had got when it ended."""
    outcome: str = ""
    """The name of its result's class."""
    download: str | None = None
    upload: str | None = None
    """The name of the file that it was given."""

    @property
    def plan(self) -> str | None:
        return self.typed.get("plan")

    @property
    def has_outcome(self) -> bool:
        """Tells whether its outcome can be read. Another release's classes may differ from ours."""
        return self.state in ("ended", "refused") and self.release == _RELEASE


class Outcome(NamedTuple):
    result: Any = None
    failure: LedgerError | None = None


class JobShelf:
    def __init__(self, location: str, folder: Path) -> None:
        self._location, self._folder = location, folder
        self._lock, self._lane = threading.RLock(), threading.Semaphore(_AT_ONCE)
        self._records: dict[str, JobRecord] = {}
        self._running: dict[str, Job[Any]] = {}

    def load(self, ledger: LedgerApplication) -> None:
        """Takes up the jobs of an earlier desk. Any that was still running stopped with it."""
        for folder in list(self._folder.glob(_A_JOBS_FOLDER)):
            try:
                record = msgspec.json.decode((folder / _RECORD).read_bytes(), type=JobRecord)
            except (OSError, msgspec.DecodeError):  # A kill left it half made, and no page could reach its files.
                shutil.rmtree(folder, ignore_errors=True)
                continue
            if record.state == "running":
                record.state = "stopped"
            self._records[record.id] = record
            if not record.origin.is_in(ledger):  # Its batch may be missing, or its number be another's.
                self._drop(record)
        self.tidy(ledger)

    def start(
        self,
        ledger: LedgerApplication,
        job_id: str,
        path: str,
        typed: dict[str, str],
        work: Callable[[LedgerApplication], Any],
        upload: Source | None = None,
    ) -> JobRecord:
        """Starts a job. A second click has the same id, and gets the job that the first one started."""
        with self._lock:
            if (record := self._records.get(job_id)) and (record.state == "running" or record.has_outcome):
                return record
            record = JobRecord(
                id=job_id, path=path, typed=typed, by=ledger.actor, at=clock.now(), origin=Origin.now(ledger)
            )
            self._make_folder(job_id)
            if upload:
                record.upload = upload.name
                self._write(record, _UPLOAD, upload.data)
            self._save(record)
            self._running[job_id] = Job(self._lane, self._location, record.by, work, partial(self._keep, record))
            return record

    def files_of(self, job_id: str) -> Path:
        """Names the folder for a job's files, without making it."""
        return self._folder / job_id / _FILES

    def wait_for(self, job_id: str, seconds: float) -> None:
        if job := self._running.get(job_id):
            job.is_finished(seconds)

    def record(self, job_id: str) -> JobRecord | None:
        return self._records.get(job_id)

    def newest_first(self) -> list[JobRecord]:
        with self._lock:
            return sorted(self._records.values(), key=lambda record: record.at)[::-1]

    def progress(self, record: JobRecord) -> Progress:
        return job.progress if (job := self._running.get(record.id)) else record.progress

    def outcome(self, record: JobRecord) -> Outcome:
        """Reads what a job came to. Where that is no longer known, the failure says why."""
        if not record.has_outcome:
            return Outcome(failure=LedgerError(_WHY_UNKNOWN.get(record.state, Message("job.before_upgrade"))))
        outcome: Outcome = pickle.loads((self._folder / record.id / _OUTCOME).read_bytes())
        return outcome

    def upload(self, token: str) -> Source | None:
        """Finds the file that a job was given, for a plan that is saved after a restart."""
        for record in self.newest_first():
            if record.upload and record.typed.get("upload") == token:
                return Source(record.upload, (self._folder / record.id / _UPLOAD).read_bytes())
        return None

    def tidy(self, ledger: LedgerApplication) -> None:
        """Drops the old jobs, and empties those that may hold details which the ledger has since erased."""
        erasure, oldest = latest_erasure(ledger), clock.now() - timedelta(days=KEPT_DAYS)
        with self._lock:
            # Those with a file are counted apart, so that reports on the screen do not push out a print.
            counts = Counter[bool]()
            for record in [each for each in self.newest_first() if each.state != "running"]:
                counts[has_file := bool(record.download)] += 1
                if counts[has_file] > _MOST_KEPT or record.at < oldest:
                    self._drop(record)
                elif erasure and record.origin.position < erasure.position and record.state != "erased":
                    is_the_erasure = record.plan and record.plan == erasure.plan
                    if not is_the_erasure:
                        self._erase(record)

    def _keep(self, record: JobRecord, job: Job[Any]) -> None:
        with self._lock:
            # It stays so if the disk has no room for the outcome.
            ended = msgspec.structs.replace(record, state="stopped", progress=job.progress)
            try:
                if not job.was_stopped:
                    self._write(record, _OUTCOME, pickle.dumps(Outcome(job.result, job.failure)))
                    ended.outcome, ended.download = type(job.result).__name__, getattr(job.result, "download", None)
                    ended.state = "refused" if job.failure else "ended"
                self._save(ended)
            finally:
                self._records[record.id] = ended
                del self._running[record.id]

    def _erase(self, record: JobRecord) -> None:
        typed = {"plan": record.plan} if record.plan else {}
        self._make_folder(record.id)
        self._save(msgspec.structs.replace(record, state="erased", typed=typed, download=None, upload=None))

    def _drop(self, record: JobRecord) -> None:
        del self._records[record.id]
        shutil.rmtree(self._folder / record.id, ignore_errors=True)

    def _make_folder(self, job_id: str) -> None:
        """Makes a job's folder, or empties it."""
        shutil.rmtree(self._folder / job_id, ignore_errors=True)
        try:
            self._folder.mkdir(0o700, parents=True, exist_ok=True)
            (self._folder / job_id).mkdir(0o700, exist_ok=True)
        except OSError as error:
            raise LedgerError(Message("job.no_folder", path=self._folder, detail=error)) from None

    def _save(self, record: JobRecord) -> None:
        self._write(record, _RECORD, msgspec.json.encode(record))
        self._records[record.id] = record

    def _write(self, record: JobRecord, name: str, data: bytes) -> None:
        with whole_file(self._folder / record.id / name) as file:
            file.write(data)
