"""An editor that speaks raw JSON-RPC to the installed server, so that tests see what is sent."""

import json
import queue
import re
import subprocess
import threading
from collections import Counter
from itertools import count

import pytest

pytest.importorskip("pygls")

MODERN = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "publishDiagnostics": {"relatedInformation": True},
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "source"]}},
            "isPreferredSupport": True,
        },
    },
    "notebookDocument": {"synchronization": {}},
}


class Editor:
    def __init__(self, project):
        self.root, self.texts, self.versions = project.root, {}, Counter()
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        self.process = subprocess.Popen([project.command, "server"], **pipes)
        self._ids, self._incoming, self._unread = count(1), queue.Queue(), []
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        stream = self.process.stdout
        while header := stream.readline():
            while stream.readline().strip():
                pass
            self._incoming.put(json.loads(stream.read(int(header.split(b":")[1]))))

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method, **params):
        self.send(method=method, **({"params": params} if params or "init" in method else {}))

    def receive(self, wanted):
        """The first message not yet taken that is `wanted`."""
        while (message := next(filter(wanted, self._unread), None)) is None:
            self._unread.append(self._incoming.get(timeout=90))
        self._unread.remove(message)
        return message

    def sent(self, method):
        return self.receive(lambda message: message.get("method") == method)

    def request(self, method, **params):
        number = next(self._ids)
        self.send(id=number, method=method, **({"params": params} if params else {}))
        return self.receive(lambda message: "method" not in message and message["id"] == number)

    def initialize(self, capabilities=MODERN, **params):
        params |= {"processId": None, "rootUri": self.root.as_uri(), "capabilities": capabilities}
        self.capabilities = self.request("initialize", **params)["result"]["capabilities"]
        self.notify("initialized")
        return self

    def leave(self):
        """The exit code, and what went to standard error."""
        self.notify("exit")
        return self.process.wait(timeout=60), self.process.stderr.read()

    def uri(self, name):
        return name if ":" in name else (self.root / name).as_uri()

    def item(self, name, text):
        """The document with a new version, as `didOpen` gives it."""
        self.versions[name] += 1
        self.texts[name] = text
        version = self.versions[name]
        return {"uri": self.uri(name), "languageId": "python", "version": version, "text": text}

    def type(self, name, text):
        if name not in self.texts:
            self.notify("textDocument/didOpen", textDocument=self.item(name, text))
        else:
            self.change(name, text, {"text": text})

    def change(self, name, result, *changes):
        document = {k: v for k, v in self.item(name, result).items() if k in ("uri", "version")}
        self.notify("textDocument/didChange", textDocument=document, contentChanges=changes)

    def diagnostics(self, name, until=lambda found: True):
        """The next that are published for the present version, and that meet a condition."""

        def is_current(message):
            params = message.get("params", {})
            return (params.get("uri"), params.get("version")) == (uri, self.versions[name] or None)

        uri = self.uri(name)
        while not until(found := self.receive(is_current)["params"]["diagnostics"]):
            pass
        return found

    def hover(self, name, line, character):
        place = {"textDocument": {"uri": self.uri(name)}}
        place["position"] = {"line": line, "character": character}
        found = self.request("textDocument/hover", **place)["result"]
        return found and found["contents"]

    def actions(self, name, span, **context):
        place = {"textDocument": {"uri": self.uri(name)}, "range": span}
        context["diagnostics"] = []
        return self.request("textDocument/codeAction", **place, context=context)["result"]

    def apply(self, name, edit):
        text = self.texts[name]
        rows = [0, *(found.end() for found in re.finditer("\n", text))]

        def ends(change):
            positions = change["range"]["start"], change["range"]["end"]
            return [rows[position["line"]] + position["character"] for position in positions]

        for change in sorted(edit["changes"][self.uri(name)], key=ends)[::-1]:
            start, end = ends(change)
            text = text[:start] + change["newText"] + text[end:]
        self.type(name, text)

    @staticmethod
    def span(line, start, end):
        return {
            "start": {"line": line, "character": start},
            "end": {"line": line, "character": end},
        }


@pytest.fixture
def client(project):
    """An editor that has started the server and said nothing yet."""
    editor = Editor(project)
    with editor.process:
        yield editor
        editor.process.kill()


@pytest.fixture
def editor(client):
    """An editor with all capabilities. The server must end well, and have logged nothing."""
    yield client.initialize()
    client.request("shutdown")
    assert client.leave() == (0, b"")
