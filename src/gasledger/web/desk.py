"""What one running desk keeps between requests."""

import secrets
import threading
from collections import OrderedDict
from pathlib import Path

from gasledger.application.access.authenticator import Authenticator
from gasledger.files.source import Source
from gasledger.web.answers_given import AnswersGiven
from gasledger.web.figures import Figures
from gasledger.web.job_shelf import JobShelf
from gasledger.web.pool import Pool

UPLOAD_BYTES = 50 * 2**20
_UPLOADS_KEPT_BYTES = 8 * UPLOAD_BYTES


class Desk:
    def __init__(self, location: str, jobs_folder: Path, secure_cookies: bool) -> None:
        self.location, self.secure_cookies = location, secure_cookies
        self.pool, self.authenticator = Pool(location), Authenticator()
        self.quick_figures, self.slow_figures = Figures(location, 2000), Figures(location, 4)
        self.agendas = Figures(location, 1)
        self.jobs, self.answers = JobShelf(location, jobs_folder), AnswersGiven()
        self._lock = threading.Lock()
        self._uploads = OrderedDict[str, Source]()

    def keep_upload(self, source: Source) -> str:
        """Keeps a file between a plan and its saving, and returns the token that finds it."""
        with self._lock:
            self._uploads[token := secrets.token_hex(16)] = source
            while sum(len(each.data) for each in self._uploads.values()) > _UPLOADS_KEPT_BYTES:
                self._uploads.popitem(last=False)
        return token

    def upload(self, token: str) -> Source | None:
        return (self._uploads.get(token) or self.jobs.upload(token)) if token else None
