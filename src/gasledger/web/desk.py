"""What one running desk keeps between requests. A restart loses only its list of jobs, and their files."""

import secrets
import shutil
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from gasledger import clock
from gasledger.application.access.authenticator import Authenticator
from gasledger.application.ledger_application import LedgerApplication
from gasledger.files.source import Source
from gasledger.web.figures import Figures
from gasledger.web.jobs import Job
from gasledger.web.pool import Pool

UPLOAD_BYTES = 50 * 2**20
_UPLOADS_KEPT_BYTES = 8 * UPLOAD_BYTES
_JOBS_KEPT, _JOBS_AT_ONCE = 100, 3


@dataclass
class StartedJob:
    id: str
    path: str
    """The path of the form that started it, whose roles say who may see it."""
    typed: dict[str, str]
    by: str
    at: datetime
    job: Job[Any]


class Desk:
    def __init__(self, location: str, secure_cookies: bool) -> None:
        self.location, self.secure_cookies = location, secure_cookies
        self.pool, self.authenticator = Pool(location), Authenticator()
        self.quick_figures, self.slow_figures = Figures(location, 2000), Figures(location, 4)
        self.agendas = Figures(location, 1)
        self._lock, self._lane = threading.Lock(), threading.Semaphore(_JOBS_AT_ONCE)
        self._jobs = OrderedDict[str, StartedJob]()
        self._uploads = OrderedDict[str, Source]()
        self._folder: Path | None = None

    def close(self) -> None:
        self.pool.close()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    # Uploads wait here between a plan and its saving.

    def keep_upload(self, source: Source) -> str:
        with self._lock:
            self._uploads[token := secrets.token_hex(16)] = source
            while sum(len(each.data) for each in self._uploads.values()) > _UPLOADS_KEPT_BYTES:
                self._uploads.popitem(last=False)
        return token

    def upload(self, token: str) -> Source | None:
        return self._uploads.get(token)

    # Jobs

    def folder_of(self, job_id: str) -> Path:
        """Names the folder for a job's files, without making it. Only the server's own user can read them."""
        with self._lock:
            self._folder = self._folder or Path(tempfile.mkdtemp(prefix="gasledger-"))
            return self._folder / job_id

    def start(
        self, job_id: str, path: str, typed: dict[str, str], by: str, work: Callable[[LedgerApplication], Any]
    ) -> StartedJob:
        """Starts a job. A second click has the same id, and gets the job that the first one started."""
        with self._lock:
            if job_id not in self._jobs:
                job = Job(self._lane, self.location, by, work)
                self._jobs[job_id] = StartedJob(job_id, path, typed, by, clock.now(), job)
            started, finished = self._jobs[job_id], [each for each in self._jobs.values() if each.job.is_finished()]
            dropped = [self._jobs.pop(each.id) for each in finished[:-_JOBS_KEPT]]
        for each in dropped:
            shutil.rmtree(self.folder_of(each.id), ignore_errors=True)
        return started

    def job(self, job_id: str) -> StartedJob | None:
        return self._jobs.get(job_id)

    def jobs(self) -> list[StartedJob]:
        """Lists the jobs that are kept, newest first."""
        with self._lock:
            return list(reversed(self._jobs.values()))
