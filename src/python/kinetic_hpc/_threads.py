"""Threads that share out cells, and that Ctrl-C stops."""

import operator
import os
import time
import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from queue import SimpleQueue
from threading import Event, Lock, Thread, local
from typing import Any

from ._library import Handle, call

Worker = Callable[[range], None]

# Cells × nodes × moments that take well under a second at worst, and so need no watching.
QUICK_WORK = 10**7

_MOST_CELLS_AT_ONCE = 64
_RUN_SECONDS = 0.02
_CANCEL_SECONDS = 0.01
_own = local()


def thread_count(threads: int | None) -> int:
    """The threads that were asked for, or one for each core."""
    asked = len(os.sched_getaffinity(0)) if threads is None else operator.index(threads)
    if asked < 1:
        raise ValueError(f"threads is {asked}, but it must be at least 1.")
    return asked


def call_watched(name: str, handle: Handle, *arguments: Any) -> None:
    """Makes a long call on a helper thread, since Python sees Ctrl-C only between this thread's calls."""
    outcome: list[Exception | None] = []
    finished = Lock()
    finished.acquire()

    def job() -> None:
        try:
            call(name, handle, *arguments)
            outcome.append(None)
        except Exception as error:
            outcome.append(error)
        finished.release()

    if not hasattr(_own, "helper") or _own.helper.process != os.getpid():
        _own.helper = _Helper()
    _own.helper.jobs.put(job)
    try:
        finished.acquire()
    except BaseException:
        while not outcome:
            call("cancel", handle)
            time.sleep(_CANCEL_SECONDS)
        raise
    if outcome[0] is not None:
        raise outcome[0]


def call_sized(work: int, name: str, handle: Handle, *arguments: Any) -> None:
    """Makes a call, and watches it if its work is more than QUICK_WORK."""
    if work <= QUICK_WORK:
        call(name, handle, *arguments)
    else:
        call_watched(name, handle, *arguments)


def share_out(
    count: int, threads: int | None, new_worker: Callable[[], Worker], watched: Sequence[Handle] | None = None
) -> None:
    """Makes a worker for each thread, and gives them runs of cells until all are done or one fails.

    If one run may be long, ``watched`` holds the workers' handles by the time that they start.
    """
    workers = [new_worker() for _ in range(max(1, min(thread_count(threads), count)))]
    taking = Lock()
    stop = Event()
    taken = 0

    def take(wanted: int) -> range:
        nonlocal taken
        with taking:
            first = taken
            taken = min(count, first + max(1, min(wanted, (count - first) // (2 * len(workers)))))
            return range(first, taken)

    def work(worker: Worker) -> None:
        wanted = 1
        while not stop.is_set() and (run := take(wanted)):
            start = time.monotonic()
            worker(run)
            is_quick = time.monotonic() - start < _RUN_SECONDS
            wanted = min(4 * wanted, _MOST_CELLS_AT_ONCE) if is_quick else max(1, wanted // 2)

    if len(workers) == 1 and watched is None:
        work(workers[0])
        return
    with ThreadPoolExecutor(len(workers)) as pool:
        try:
            _watch([pool.submit(work, worker) for worker in workers], watched or [], stop)
        finally:
            stop.set()


def _watch(calls: Sequence[Future[None]], handles: Sequence[Handle], stop: Event) -> None:
    """Waits for the workers. After an error or Ctrl-C, it cancels their calls until they have all stopped."""
    try:
        for finished in wait(calls, return_when=FIRST_EXCEPTION).done:
            finished.result()
    except BaseException:
        stop.set()
        while wait(calls, timeout=_CANCEL_SECONDS).not_done:
            for handle in handles:
                call("cancel", handle)
        raise


class _Helper:
    """A thread that lasts as long as this object. An executor's futures would add a sixth to a short time step."""

    def __init__(self) -> None:
        self.process = os.getpid()
        self.jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        Thread(target=self._serve, args=(self.jobs,), name="kinetic_hpc helper", daemon=True).start()
        weakref.finalize(self, self.jobs.put, None).atexit = False

    @staticmethod
    def _serve(jobs: SimpleQueue[Callable[[], None] | None]) -> None:
        for job in iter(jobs.get, None):
            job()
            del job  # It holds the caller's arrays.
