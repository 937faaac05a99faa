"""The server keeps to the protocol's specification, version 3.17."""

import subprocess
import sys

import pytest

NOT_INITIALIZED, INVALID_REQUEST, NO_SUCH_METHOD, INVALID_PARAMS = -32002, -32600, -32601, -32602


def test_every_request_is_answered_in_every_state(client):
    def refusal(method, **params):
        return client.request(method, **params)["error"]["code"]

    assert refusal("shutdown") == NOT_INITIALIZED
    client.initialize()
    assert refusal("initialize", processId=None, capabilities={}) == INVALID_REQUEST
    assert refusal("$/unknown") == NO_SUCH_METHOD
    assert refusal("textDocument/hover", position=1) == INVALID_PARAMS
    assert client.request("shutdown")["result"] is None
    assert refusal("shutdown") == INVALID_REQUEST
    assert client.leave()[0] == 0


def test_exit_without_shutdown_gives_1(client):
    assert client.initialize().leave() == (1, b"")


def test_it_ends_when_the_client_is_gone(client):
    client.initialize().type("a.py", "")
    client.diagnostics("a.py")
    client.process.stdin.close()
    assert client.process.wait(timeout=60) == 1


def test_a_plain_client_gets_no_markdown_and_no_literals(client):
    editor = client.initialize({})
    assert editor.capabilities["codeActionProvider"] is True
    editor.type("a.py", "1 / 0\n")
    contents = editor.hover("a.py", 0, 2)
    assert (contents["kind"], contents["value"][:11]) == ("plaintext", "/ [certain]")
    assert editor.actions("a.py", editor.span(0, 0, 5)) == []


def test_a_client_without_literals_gets_commands(client):
    editor = client.initialize({"workspace": {"applyEdit": True}})
    editor.type("a.py", "1 / 0\n")
    command = editor.actions("a.py", editor.span(0, 0, 5))[-1]
    assert command.pop("title") == "Silence SRF104 here"
    assert command["command"] in editor.capabilities["executeCommandProvider"]["commands"]
    editor.send(id="run", method="workspace/executeCommand", params=command)
    asked = editor.sent("workspace/applyEdit")
    editor.apply("a.py", asked["params"]["edit"])
    editor.send(id=asked["id"], result={"applied": True})
    assert "error" not in editor.receive(lambda message: message.get("id") == "run")
    assert editor.texts["a.py"] == "1 / 0  # noqa: SRF104\n"


def test_notes_go_in_the_message_if_the_client_has_no_place_for_them(client):
    editor = client.initialize(
        {"textDocument": {"publishDiagnostics": {"relatedInformation": False}}}
    )
    editor.type("a.py", "def f(x):\n    return 1 / x\nf(0)\n")
    [found] = editor.diagnostics("a.py")
    assert "relatedInformation" not in found
    assert "\nnote: a.py:2:12: " in found["message"]


def test_the_editors_settings_count(project, client):
    project.settings("ignore = ['SRF104']", "other")
    capabilities = {"workspace": {"configuration": True}}
    editor = client.initialize(capabilities, initializationOptions={"strict": True})
    editor.type("a.py", "def f(x):\n    return 1 / x\n")
    assert len(editor.diagnostics("a.py")) == 1

    editor.notify("workspace/didChangeConfiguration", settings={"srfi94-lint": {"strict": False}})
    assert editor.diagnostics("a.py") == []

    editor.notify("workspace/didChangeConfiguration", settings=None)
    editor.send(id=editor.sent("workspace/configuration")["id"], result=[{"strict": True}])
    assert len(editor.diagnostics("a.py")) == 1

    editor.notify("workspace/didChangeConfiguration", settings={"strict": "no"})
    assert (
        "`strict` must be true or false" in editor.sent("window/showMessage")["params"]["message"]
    )
    assert len(editor.diagnostics("a.py")) == 1

    settings = {"strict": True, "config": "other/pyproject.toml"}
    editor.notify("workspace/didChangeConfiguration", settings=settings)
    assert editor.diagnostics("a.py") == []
    editor.request("shutdown")
    assert editor.leave() == (0, b"")


def test_a_client_that_watches_files_is_asked_to(client):
    watching = {"didChangeWatchedFiles": {"dynamicRegistration": True}}
    editor = client.initialize({"workspace": watching})
    [registration] = editor.sent("client/registerCapability")["params"]["registrations"]
    assert {"globPattern": "**/pyproject.toml"} in registration["registerOptions"]["watchers"]


@pytest.mark.parametrize(
    ("missing", "marker", "command"),
    [
        ("", "", f"{sys.executable} -m pip install 'pygls>=2'"),
        ("pip", "", f"uv pip install --python {sys.executable} 'pygls>=2'"),
        ("pip", "pipx_metadata.json", "pipx inject tool 'pygls>=2'"),
    ],
    ids=["pip", "uv", "pipx"],
)
def test_without_pygls_it_says_how_to_add_it(project, missing, marker, command):
    project.write({f"tool/{marker or 'pyvenv.cfg'}": ""})
    script = (
        "import runpy, sys, sysconfig; sysconfig.get_paths(); sys.prefix = 'tool';"
        f"sys.modules.update(dict.fromkeys(['pygls', {missing!r}]));"
        "runpy.run_module('srfi94_lint', run_name='__main__')"
    )
    done = subprocess.run([sys.executable, "-c", script, "server"], capture_output=True, text=True)
    assert (done.returncode, done.stderr.partition("run: ")[2]) == (2, f"{command}\n")


def test_the_probe_starts_nothing(project):
    assert project.run("server", "--probe").stdout == "The server can start.\n"
