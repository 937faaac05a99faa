"""A function mapped over processes, one item at a time, so that a crash costs one item.

The standard pools lose all pending work when a worker dies, and cannot say which item did it.
"""

import gc
import multiprocessing
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from srfi94_lint.project.engine.collector import rare_collections

_Item = TypeVar("_Item")
_T = TypeVar("_T")


def can_fork() -> bool:
    """Forking saves the start-up, but is safe only on Linux and with no other thread."""
    return sys.platform == "linux" and threading.active_count() == 1


class _Worker:
    def __init__(self, function: Callable[[Any], object], others: Sequence[Connection]) -> None:
        forks = can_fork()
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        self.item: Any = None
        self.connection, theirs = context.Pipe()
        inherited = [*others, self.connection] if forks else []
        self._process = context.Process(
            target=_serve, args=(function, theirs, inherited), daemon=True
        )
        with theirs:
            self._process.start()

    def give(self, item: object) -> None:
        self.item = item
        with suppress(OSError):  # If it is dead, the next read says so.
            self.connection.send(item)

    def stop(self) -> str:
        """End the process, and say how it ended."""
        self._process.kill()
        self._process.join()
        self.connection.close()
        code = self._process.exitcode
        how = f"signal {-code}" if code < 0 else f"exit status {code}"
        return f"the worker process ended with {how}"


def _serve(
    function: Callable[[Any], object], connection: Connection, inherited: Sequence[Connection]
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C, and ends us.
    for other in inherited:
        other.close()  # Or a worker would never see its pipe close when the parent is killed.
    gc.freeze()  # A search for cycles would copy each page that is shared with the parent.
    with suppress(EOFError, OSError), rare_collections():
        connection.send(None)
        while True:
            connection.send(function(connection.recv()))


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C, in this process and in those it starts meanwhile."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def spread(
    function: Callable[[_Item], _T],
    pending: deque[_Item],
    jobs: Callable[[], int],
    meanwhile: Callable[[], object] | None = None,
) -> Generator[tuple[_Item, _T | str], None, None]:
    """Take items from `pending`, and yield each with its result as they finish.

    The caller may add items meanwhile, and closes the generator to stop early. `jobs` says how many
    processes the pending items are worth. If a worker dies, the result of its item is the cause, in
    words. Where no process can be started, the work is done in this one. Each worker keeps to its
    own stretch of `pending`, so items that are neighbours there can share what it has learnt.
    `meanwhile` is called once the last item is given out.
    """
    while pending and jobs() < 2:
        item = pending.popleft()
        yield item, function(item)
    workers: dict[Any, _Worker] = {}
    idle: list[_Worker] = []

    def hire() -> None:
        # A daemon process, such as another tool's worker, may not have children.
        if not multiprocessing.current_process().daemon:
            with suppress(OSError), _interrupts_held():
                worker = _Worker(function, list(workers))
                workers[worker.connection] = worker

    def share_out() -> None:
        while idle and pending:
            worker, last = idle.pop(), max(len(workers) - 1, 1)
            position = (len(pending) - 1) * list(workers.values()).index(worker) // last
            worker.give(pending[position])
            del pending[position]

    try:
        for _ in range(jobs() if pending else 0):
            hire()
        while len(idle) < len(workers):
            for connection in wait([c for c, worker in workers.items() if worker not in idle]):
                worker = workers[connection]
                finished, worker.item = worker.item, None
                try:
                    result = worker.connection.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    result = workers.pop(connection).stop()
                    if finished is not None:
                        hire()
                share_out()
                if meanwhile and not pending:
                    meanwhile()
                    meanwhile = None
                if finished is not None:
                    yield finished, result
                    share_out()
    finally:
        with _interrupts_held():
            for worker in workers.values():
                worker.stop()
    while pending:
        item = pending.popleft()
        yield item, function(item)
