"""Times commands and the language server, and lays the figures out as rows of a table."""

import json
import shutil
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

HEADER = "| Work | Ours | Peer | Theirs | Ratio | At most |\n|---|--:|---|--:|--:|---|"


class Row(NamedTuple):
    """A figure of ours, what it is compared with, and the most that their ratio may be."""

    work: str
    ours: float
    peer: str
    theirs: float
    target: float | None
    unit: str = "s"

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs

    def __str__(self) -> str:
        verdict = "met" if self.target and self.ratio <= self.target else "not met"
        ours, theirs = (
            f"{x:.2f} {self.unit}" if self.unit else "" for x in (self.ours, self.theirs)
        )
        target = f"{self.target:g}, {verdict}" if self.target else ""
        return f"| {self.work} | {ours} | {self.peer} | {theirs} | {self.ratio:.2f} | {target} |"


def _start(command: tuple[str, ...], **streams: Any) -> subprocess.Popen[bytes]:
    program = Path(sysconfig.get_path("scripts"), command[0])
    return subprocess.Popen([program, *command[1:]], **{"stdout": subprocess.DEVNULL, **streams})


def _finish(process: subprocess.Popen[bytes]) -> None:
    """All these tools exit with 1 on findings. A run that broke off must not count as fast."""
    if process.wait() not in (0, 1):
        sys.exit(f"{process.args!r} ended with status {process.returncode}")


def seconds(*command: str, without: str | None = None) -> float:
    """The wall time of a command, after deleting the cache folder `without`."""
    if without:
        shutil.rmtree(without, ignore_errors=True)
    began = time.perf_counter()
    _finish(_start(command))
    return time.perf_counter() - began


def seconds_and_bytes(*command: str) -> tuple[float, int]:
    """Also the most memory that it and its workers hold, with shared pages counted once."""
    began, process, peak = time.perf_counter(), _start(command), 0
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.5)
            break
        with suppress(psutil.Error):
            family = [parent := psutil.Process(process.pid), *parent.children(recursive=True)]
            sizes = [member.memory_full_info() for member in family]
            peak = max(peak, sum(getattr(size, "pss", size.rss) for size in sizes))
    _finish(process)
    return time.perf_counter() - began, peak


def least(rounds: int, *contestants: Callable[[], float]) -> list[float]:
    """Each contestant's least time, in rounds in which they take turns."""
    times = [[contestant() for contestant in contestants] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


class Editor:
    """A client of the language server with one open file. Call `close` at the end."""

    def __init__(self, file: Path) -> None:
        self._uri, self._version = file.resolve().as_uri(), 0
        self._server = _start(
            ("srfi94-lint", "server"), stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self._send("initialize", {"processId": None, "rootUri": None, "capabilities": {}}, id=1)
        self._receive()
        self._send("initialized", {})

    def seconds_to_diagnostics(self, text: str) -> float:
        """Open the file with that text, or change it to that."""
        self._version += 1
        document = {"uri": self._uri, "version": self._version}
        began = time.perf_counter()
        if self._version == 1:
            opened = {**document, "languageId": "python", "text": text}
            self._send("textDocument/didOpen", {"textDocument": opened})
        else:
            change = {"textDocument": document, "contentChanges": [{"text": text}]}
            self._send("textDocument/didChange", change)
        while self._receive().get("params", {}).get("version") != self._version:
            pass
        return time.perf_counter() - began

    def close(self) -> None:
        self._server.kill()
        self._server.communicate()

    def _send(self, method: str, params: object, **more: object) -> None:
        assert self._server.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._server.stdin.flush()

    def _receive(self) -> Any:
        assert self._server.stdout
        headers = iter(self._server.stdout.readline, b"\r\n")
        length = 0
        for header in headers:
            if not header:
                sys.exit("the server has ended")
            if header.lower().startswith(b"content-length:"):
                length = int(header.partition(b":")[2])
        return json.loads(self._server.stdout.read(length))
