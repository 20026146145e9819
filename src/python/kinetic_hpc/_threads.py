"""Threads that share out cells, and that Ctrl-C stops."""

import operator
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from threading import Event, Lock, local

from ._library import Handle, call

Worker = Callable[[range], None]

# Cells × nodes × moments that take well under a second at worst, and so need no watching.
QUICK_WORK = 10**7

_MOST_CELLS_AT_ONCE = 64
_RUN_SECONDS = 0.02
_own = local()


def thread_count(threads: int | None) -> int:
    """The threads that were asked for, or one for each core."""
    asked = len(os.sched_getaffinity(0)) if threads is None else operator.index(threads)
    if asked < 1:
        raise ValueError(f"threads is {asked}, but it must be at least 1.")
    return asked


def helper() -> ThreadPoolExecutor:
    """A thread that makes this one's long calls. It is kept, since starting one is slow."""
    if getattr(_own, "process", None) != os.getpid():
        _own.process = os.getpid()
        _own.helper = ThreadPoolExecutor(1)
    pool: ThreadPoolExecutor = _own.helper
    return pool


def watch(calls: Sequence[Future[None]], handles: Sequence[Handle], stop: Event | None = None) -> None:
    """Waits for calls on other threads. Python sees Ctrl-C only between calls, so this thread makes no long one."""
    try:
        for finished in wait(calls, return_when=FIRST_EXCEPTION).done:
            finished.result()
    except BaseException:
        if stop is not None:
            stop.set()
        while wait(calls, timeout=0.01).not_done:
            for handle in handles:
                call("cancel", handle)
        raise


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
            watch([pool.submit(work, worker) for worker in workers], watched or [], stop)
        finally:
            stop.set()
