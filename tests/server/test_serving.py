"""The real program, over HTTP on loopback."""

import itertools
import os
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import pytest
import requests

from tests.driving import ROOT, Server
from tests.engine.store.samples import plant
from tests.services import eventually, is_listening, workers_of

WAITRESS = (  # as on Windows
    "import app; from components.server import serving; serving.with_gunicorn = serving.with_waitress;"
    "serving.serve(app.server, '127.0.0.1', {port})"
)


def ask(server, method, path, token="", **options):
    with requests.Session() as session:
        session.trust_env = False
        return session.request(method, server.url + path, headers={"X-Pinchboard-Link": token}, timeout=60, **options)


def share(server, **options):
    owner = ask(server, "POST", "_share/study", json={"document": plant().model_dump()}, **options).json()["token"]
    links = ask(server, "GET", "_share/links", owner, **options).json()["links"]
    return {kind: link["url"].partition("#s=")[2] for kind, link in links.items()}


def save(server, token, base, document):
    return ask(server, "PUT", "_share/study", token, json={"base": base, "document": document.model_dump()})


def kill(server):
    for process in [server.process.pid, *workers_of(server)]:
        os.kill(process, signal.SIGKILL)
    server.process.wait()
    eventually(lambda: not is_listening(server.port))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


def test_the_page_carries_a_strict_policy_and_the_usual_headers(server):
    headers = ask(server, "GET", "").headers
    policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'none'"
    assert re.fullmatch(r"'self'( 'sha256-\S+')+", policy["script-src"])
    assert (headers["X-Content-Type-Options"], headers["Referrer-Policy"]) == ("nosniff", "no-referrer")


def test_view_and_follow_links_cannot_write_even_by_a_direct_request(server):
    tokens = share(server)
    sent = {"base": 1, "document": plant(5).model_dump(), "pose": {}}
    writes = ["PUT study", "DELETE study", "POST versions/1", "PUT links/edit", "DELETE links/edit", "PUT stage"]
    for method, path in map(str.split, [*writes, "GET versions", "GET versions/1"]):
        for token, status in ((tokens["view"], 403), (tokens["follow"], 403), ("", 404)):
            assert ask(server, method, f"_share/{path}", token, json=sent).status_code == status
    assert list(ask(server, "GET", "_share/links", tokens["view"]).json()["links"]) == ["view"]
    assert ask(server, "GET", "_share/study", tokens["edit"]).json()["document"] == plant().model_dump()
    assert [save(server, tokens["edit"], 1, plant(n)).status_code for n in (5, 6)] == [200, 409]


@pytest.mark.parametrize(
    "sent",
    [
        {"data": "not JSON"},
        {"json": []},
        {"json": {"document": {"format": "other"}}},
        {"json": {"document": plant().model_dump() | {"active": 9}}},
        {"json": {"document": plant().model_dump(), "view": {"units": "cubits"}}},
    ],
)
def test_a_malformed_request_gets_a_sentence(server, sent):
    reply = ask(server, "POST", "_share/study", **sent)
    assert reply.status_code == 400
    assert reply.json()["error"].startswith("This ")


def test_an_oversized_request_is_refused_before_it_is_sent(server):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=30)
    connection.request("POST", "/_share/study", headers={"Content-Length": "40000001"})
    reply = connection.getresponse()
    assert (reply.status, b"40 MB" in reply.read()) == (413, True)
    connection.close()


@pytest.mark.parametrize("start", ["import app", "import components.calc, numpy"])
def test_the_page_and_the_commands_both_load_numpy_for_one_thread(start):
    watch = (
        "lambda event, about: event == 'import' and about[0] == 'numpy' and print(os.getenv('OPENBLAS_NUM_THREADS'))"
    )
    unset = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    program = [sys.executable, "-c", f"import os, sys; sys.addaudithook({watch}); {start}"]
    done = subprocess.run(program, cwd=ROOT, env=unset, capture_output=True, text=True, check=True)
    assert done.stdout.split()[0] == "1"


def test_a_busy_port_is_explained(server):
    command = [sys.executable, "app.py", "--no-browser", f"--port={server.port}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=90)
    assert (done.returncode, "Choose another --port" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    "command", [None, ["-m", "gunicorn", "app:server", "--no-control-socket", "-b127.0.0.1:{port}"], ["-c", WAITRESS]]
)
def test_each_way_of_serving_works_logs_no_secrets_and_stops_cleanly(tmp_path, command):
    server = Server(tmp_path / "data")
    if command:
        server.command = [sys.executable, *(part.format(port=server.port) for part in command)]
    with (tmp_path / "log").open("w") as server.output, server:
        assert [ask(server, "GET", path).status_code for path in ("healthz", "")] == [200, 200]
        assert not (tmp_path / "data").exists()
        tokens = share(server)
        assert save(server, tokens["view"], 1, plant()).status_code == 403
        assert ask(server, "GET", "_share/links", tokens["owner"]).json()["reach"] == "this computer"
        assert ask(server, "GET", "_share/stage", tokens["follow"]).status_code == 204
    assert server.process.returncode == 0
    log = (tmp_path / "log").read_text()
    assert "PUT /_share/study 403" in log
    assert "_share/stage" not in log  # followers ask all day
    assert not [secret for secret in (*tokens.values(), "Dairy", "Milk") if secret in log]


def test_the_password_guards_every_route_but_the_health_checks(tmp_path):
    import app

    with Server(tmp_path, PINCHBOARD_PASSWORD="Wärme 42", PINCHBOARD_WORKERS="1") as server:
        for rule in app.server.url_map.iter_rules():
            for method in rule.methods:
                status = ask(server, method, re.sub("<.*?>", "1", rule.rule)[1:]).status_code
                assert status == (200 if rule.rule in ("/healthz", "/readyz") else 401), rule
        assert len(share(server, auth=(b"", "Wärme 42".encode()))) == 4
        statuses = [ask(server, "GET", "", auth=("", "wrong")).status_code for _ in range(101)]
        assert statuses == [401] * 100 + [429]


def test_too_many_saves_are_refused_while_reading_goes_on(tmp_path):
    with Server(tmp_path, PINCHBOARD_SAVES_PER_MINUTE="3", PINCHBOARD_WORKERS="1") as server:
        token = share(server)["edit"]
        replies = [save(server, token, base, plant(20 + base)) for base in (1, 2, 3)]
        assert [reply.status_code for reply in replies] == [200, 200, 429]
        assert "3 a minute" in replies[-1].json()["error"]
        assert ask(server, "GET", "_share/study", token).json()["version"] == 3


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_killing_the_server_during_saves_loses_none_that_was_acknowledged(tmp_path, request, kind):
    url = request.getfixturevalue("postgresql").new_database() if kind == "postgresql" else ""
    numbers, acknowledged = itertools.count(100), []

    def keep_saving(token):
        base = 1
        for number in numbers:
            try:
                reply = save(server, token, base, plant(number))
            except requests.RequestException:
                return
            assert reply.status_code in (200, 409)
            base = reply.json()["version"]
            acknowledged.append((base, number))

    with Server(tmp_path, PINCHBOARD_DATABASE_URL=url, PINCHBOARD_SAVES_PER_MINUTE="99999") as server:
        token = share(server)["edit"]
        for enough in (20, 50):
            with ThreadPoolExecutor(4) as pool:
                savers = [pool.submit(keep_saving, token) for _ in range(4)]
                try:
                    eventually(lambda enough=enough: len(acknowledged) >= enough)
                finally:
                    kill(server)
            assert [saver.exception() for saver in savers] == [None] * 4
            server.start()
        for version, number in acknowledged:
            assert (
                ask(server, "GET", f"_share/versions/{version}", token).json()["document"] == plant(number).model_dump()
            )
