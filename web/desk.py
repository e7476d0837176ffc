"""What a running desk keeps between requests: whose turn it is, the frames still to load, and any long job."""

import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..api.desk.keying.frames import load_keyed, waiting_files
from ..api.folder import is_project
from ..errors import ShadbookError
from ..progress import Item, Track

UNEXPECTED = "Something went wrong inside Shadbook. The window that started the desk has the details."
_RETRY_SECONDS = 5
_log = logging.getLogger("shadbook")


@dataclass
class Job:
    """A refresh, report, release or diff. It has done `done` of the `steps` of its present `stage`."""

    name: str
    running: bool = True
    stage: str = "Starting"
    done: int = 0
    steps: int = 0
    result: Any = None
    error: str | None = None

    def track(self, items: Sequence[Item], label: str, /) -> Iterator[Item]:
        self.stage, self.steps = label, len(items)
        for self.done, item in enumerate(items):  # noqa: B020 - the count is the point
            yield item
        self.stage, self.steps = "Working", 0


class Desk:
    """No connection is kept open, and requests take turns: Windows cannot swap a warehouse that is being read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.job: Job | None = None
        self.load_fault: str | None = None
        self.load_notes: list[str] = []
        self._turn = threading.Lock()
        self._waiting: list[Path] = []
        self._wake, self._closed = threading.Event(), False
        self._loader = threading.Thread(target=self._keep_loading, daemon=True)

    @property
    def root(self) -> Path:
        if not is_project(self.folder):
            raise ShadbookError(f"{self.folder} is not a Shadbook project yet.")
        return self.folder

    @property
    def frames_waiting(self) -> int:
        return len(set(self._waiting))

    def open(self) -> None:
        self._loader.start()

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        self._loader.join()

    @contextmanager
    def reading(self) -> Iterator[Path]:
        """Finished frames are loaded first. A long job works on a copy, so there is no need to wait for one."""
        if self._is_busy():
            yield self.root
            return
        with self._turn:
            if not self.load_fault:
                self._load_waiting()
            yield self.root

    @contextmanager
    def writing(self) -> Iterator[Path]:
        self._require_idle()
        with self._turn:
            yield self.root

    def load_soon(self, file: Path) -> None:
        self._waiting.append(file)
        self._wake.set()

    def start(self, name: str, work: Callable[[Path, Track], Any]) -> Job:
        self._require_idle()
        root, job = self.root, Job(name)

        def run() -> None:
            with self._turn:
                self._load_waiting()
                job.result, job.error = _attempt(lambda: work(root, job.track))
            job.running = False

        self.job = job
        threading.Thread(target=run, daemon=True).start()
        return job

    def _is_busy(self) -> bool:
        return bool(self.job and self.job.running)

    def _require_idle(self) -> None:
        if self.job and self.job.running:
            raise ShadbookError(f"The {self.job.name} is still running. Your work is kept: try again when it ends.")

    def _keep_loading(self) -> None:
        with self._turn:
            if is_project(self.folder):
                self._waiting += _attempt(lambda: waiting_files(self.folder))[0] or []
        while not self._closed:
            with self._turn:
                self._load_waiting()
            self._wake.wait(_RETRY_SECONDS if self._waiting else None)
            self._wake.clear()

    def _load_waiting(self) -> None:
        """Frames stay waiting, in incoming/, while another command holds the lock."""
        if taken := list(self._waiting):
            files = [file for file in dict.fromkeys(taken) if file.exists()]
            notes, self.load_fault = _attempt(lambda: load_keyed(self.folder, files))
            self.load_notes += notes or []
            if not self.load_fault:
                del self._waiting[: len(taken)]


def _attempt(work: Callable[[], Any]) -> tuple[Any, str | None]:
    """The result, or else what to tell the person. No one is waiting on a thread to catch its errors."""
    try:
        return work(), None
    except (ShadbookError, OSError) as refusal:
        return None, str(refusal)
    except Exception:
        _log.exception("The desk met an error.")
        return None, UNEXPECTED
