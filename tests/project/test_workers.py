"""Work that is spread over processes is all done, whatever becomes of one of them."""

import multiprocessing
import os
import signal
import threading
from collections import deque

import pytest

from srfi94_lint.project.engine.workers import spread


def process_or_death(item):
    if item == "fatal":
        os.kill(os.getpid(), signal.SIGKILL)
    return os.getpid()


@pytest.fixture(params=["fork", "spawn"])
def _each_start(request, monkeypatch):
    monkeypatch.setattr(threading, "active_count", lambda: 1 if request.param == "fork" else 2)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_the_caller_can_work_while_its_workers_do():
    events = []
    for _, result in spread(str.upper, deque("ab"), lambda: 2, lambda: events.append("meanwhile")):
        events.append(result)
    assert sorted(events) == ["A", "B", "meanwhile"]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.usefixtures("_each_start")
def test_a_death_costs_one_item():
    items = ["a", "fatal", "b", "fatal", "fatal", "c", "d"]
    results = list(spread(process_or_death, deque(items), lambda: 2))
    assert sorted(item for item, _ in results) == sorted(items)
    for item, result in results:
        if item == "fatal":
            assert result == "the worker process ended with signal 9"
        else:
            assert isinstance(result, int)
            assert result != os.getpid()
    assert not multiprocessing.active_children()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_items_can_be_added_meanwhile():
    pending, results = deque(["a", "b"]), []
    for item, result in spread(str.upper, pending, lambda: 2):
        results.append(result)
        pending += [item * 2] * (len(item) < 4)
    assert sorted(results) == ["A", "AA", "AAAA", "B", "BB", "BBBB"]


def test_stopping_early_leaves_no_process():
    results = spread(str.upper, deque("abcdef"), lambda: 2)
    next(results)
    assert len(multiprocessing.active_children()) == 2
    results.close()
    assert not multiprocessing.active_children()


def test_without_processes_the_work_is_done_here(monkeypatch):
    def refuse(process):
        raise BlockingIOError

    monkeypatch.setattr(multiprocessing.process.BaseProcess, "start", refuse)
    assert dict(spread(process_or_death, deque("ab"), lambda: 2)) == dict.fromkeys(
        "ab", os.getpid()
    )
