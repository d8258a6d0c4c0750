"""Run batches here, in worker processes, or on a Dask cluster. Results come back in order."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Any

from ..errors import KakariukeError, MissingExtraError
from .records import Record
from .worker import Parsed, Task, parse_batch

Run = Callable[[Iterable[list[Record]]], Iterator[Parsed]]

_BATCHES_PER_WORKER = 3
_CONNECT_SECONDS = 30


def _in_order(
    submit: Callable[[list[Record]], Any],
    window: Callable[[], int],
    batches: Iterable[list[Record]],
) -> Iterator[Parsed]:
    """Only a window of batches is under way, so memory does not grow with the input."""
    pending: deque[Any] = deque()
    for batch in batches:
        if batch:
            pending.append(submit(batch))
        while len(pending) > (window() if batch else 0):
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def _end_with_parent() -> None:
    def watch() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent reports an interrupt, once
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _processes(task: Task, workers: int) -> Iterator[Run]:
    # Forking spares each worker the import of spaCy, but is safe only on Linux.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(workers, context, _end_with_parent)
    try:
        yield partial(
            _in_order,
            lambda batch: pool.submit(parse_batch, task, batch),
            lambda: _BATCHES_PER_WORKER * workers,
        )
    except BrokenProcessPool:
        raise KakariukeError(
            "a worker died, perhaps for lack of memory: run the job again"
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(task: Task, scheduler: str) -> Iterator[Run]:
    try:
        from distributed import Client, KilledWorker
        from distributed.client import FutureCancelledError
    except ImportError:
        raise MissingExtraError("--scheduler", "dask") from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise KakariukeError(f"cannot reach the scheduler at {scheduler}: {error}") from None
    try:
        # A partial hides the arguments from Dask, which would search them for tasks.
        yield partial(
            _in_order,
            lambda batch: client.submit(partial(parse_batch, task, batch), pure=False),
            lambda: _BATCHES_PER_WORKER * max(1, len(client.nthreads())),
        )
    except (KilledWorker, FutureCancelledError) as error:
        raise KakariukeError(f"the cluster lost the job: run it again ({error})") from None
    finally:
        client.close()


@contextmanager
def executor(task: Task, workers: int, scheduler: str | None) -> Iterator[Run]:
    if scheduler or workers > 1:
        with _cluster(task, scheduler) if scheduler else _processes(task, workers) as run:
            yield run
    else:
        yield lambda batches: (parse_batch(task, batch) for batch in batches if batch)
