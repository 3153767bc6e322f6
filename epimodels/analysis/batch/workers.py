"""Where chunks of a sweep are computed: on local processes, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any

from ...errors import ComputationError, InputError

#: Seconds to wait for a scheduler to answer.
ANSWER = 10.0
#: Seconds to wait for a worker while a cluster has none.
PATIENCE = 20.0

#: Each task has a label, which comes back with its result, and its function's arguments.
Tasks = Iterator[tuple[Any, tuple[Any, ...]]]
Results = Iterator[tuple[Any, Any]]


def on_processes(function: Callable[..., Any], tasks: Tasks, jobs: int) -> Results:
    """Yield the results of `tasks` as `jobs` local processes finish them."""
    pool = futures.ProcessPoolExecutor(jobs, initializer=_follow_parent)
    running: dict[Any, Any] = {}
    try:
        while True:
            for label, arguments in islice(tasks, 2 * jobs - len(running)):
                running[pool.submit(function, *arguments)] = label
            if not running:
                return
            for future in futures.wait(running, return_when="FIRST_COMPLETED").done:
                yield running.pop(future), future.result()
    except futures.BrokenExecutor:
        raise ComputationError(
            "A process of the sweep died. If memory ran out, use fewer jobs. In a script, call "
            "sweep under 'if __name__ == \"__main__\":'."
        ) from None
    finally:
        pool.shutdown(wait=not running, cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent process, and end if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_cluster(function: Callable[..., Any], tasks: Tasks, address: str) -> Results:
    """Yield the results of `tasks` from a Dask cluster, which repeats those of a lost worker."""
    with _connected(address) as client:
        from distributed import wait

        running: dict[Any, Any] = {}
        staffed = time.monotonic()
        while True:
            if threads := _threads(client, address):
                staffed = time.monotonic()
            elif time.monotonic() - staffed > PATIENCE:
                raise ComputationError(
                    f"The cluster at {address} has had no workers for {PATIENCE:g} s. "
                    f"Start some with 'dask worker {address}'."
                )
            try:
                for label, arguments in islice(tasks, max(0, 2 + 3 * threads - len(running))):
                    running[client.submit(function, *arguments, pure=False)] = label
                if not running:
                    return
                done = list(wait(list(running), 1, "FIRST_COMPLETED").done)
                # A finished result is lost if its worker dies, so fetching it needs a limit too.
                fetch = partial(client.gather, done, asynchronous=True)
                results = client.sync(fetch, callback_timeout=ANSWER)
            except TimeoutError:
                continue
            except (Exception, futures.CancelledError) as error:
                _threads(client, address)
                raise ComputationError(
                    f"The cluster at {address} could not run the sweep ({type(error).__name__}: "
                    f"{' '.join(str(error).split())[:300]}). Check that the scheduler and every "
                    "worker have this version of epimodels-book, and enough memory."
                ) from error
            for future, result in zip(done, results, strict=True):
                yield running.pop(future), result


def _threads(client: Any, address: str) -> int:
    """How many tasks the cluster can run at once."""
    with suppress(OSError, futures.CancelledError):
        if client.status == "running" and (scheduler := client.scheduler):
            return sum(client.sync(scheduler.ncores, callback_timeout=ANSWER).values())
    raise ComputationError(
        f"The scheduler at {address} has stopped answering. Restart it, and run the sweep again."
    )


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which is not installed. Run 'pip install distributed', "
            "or use jobs for the cores of this machine."
        ) from None
    log = logging.getLogger("distributed.client")  # it would repeat our errors with tracebacks
    disabled, log.disabled = log.disabled, True
    try:
        try:
            client = Client(address, timeout=ANSWER, set_as_default=False)
        except (
            OSError,
            ValueError,
            TypeError,
            RuntimeError,
            OverflowError,
            AssertionError,
        ) as error:
            raise InputError(
                f"No Dask scheduler answers at '{address}'. Start one with 'dask scheduler' and "
                "give the address that it prints, such as tcp://127.0.0.1:8786."
            ) from error
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close(timeout=ANSWER)
    finally:
        log.disabled = disabled
