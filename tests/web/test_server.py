"""Stopping work: when its client leaves, and when the server is interrupted."""

import http.client
import json
import signal
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from tests.web.conftest import EXAMPLE, upload

STREAM = {"Accept": "application/x-ndjson"}


def started(address, route, body, headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=120)
    connection.request("POST", f"/api/{route}", json.dumps(body), {"Content-Type": "application/json"} | headers)
    return connection


@pytest.mark.parametrize(
    ("route", "workflow", "body", "headers"),
    [
        ("rank", "hits.rank_file", EXAMPLE, STREAM),
        ("rank", "hits.rank_file", EXAMPLE, {}),
        ("rank.xlsx", "hits.rank_file", EXAMPLE, {}),
        ("study.xlsx", "study.study_files", {"files": [EXAMPLE["file"]]}, {}),
        ("simulate", "plan.simulate_file", {"compounds": ["linalool", "camphor"], "optimise": True}, STREAM),
    ],
)
def test_a_job_whose_client_has_left_is_cancelled(address, hold, route, workflow, body, headers):
    held = hold(workflow)
    connection = started(address, route, body, headers)
    assert held.started.acquire(timeout=60)
    connection.close()
    assert held.cancelled.wait(60)


def test_an_optimisation_reports_progress_and_so_can_be_stopped(address):
    body = {"compounds": ["CCCCCCO", "CCCCCCCCC"], "optimise": True}
    with closing(started(address, "simulate", body, STREAM)) as connection:
        assert "progress" in json.loads(connection.getresponse().readline())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send one process an interrupt")
def test_an_interrupt_stops_a_server_with_two_jobs():
    pytest.importorskip("uvicorn")
    pieces = ["C", "CC(C)", "CO", "C(=O)", "c1ccc(cc1)", "C=C", "CS"]
    structures = ["CC" + "".join(pieces[int(digit) % 7] for digit in f"{n:05}") + "C" for n in range(50_000)]
    rows = "".join(f"{n},{1000 + n / 100},{smiles}\n" for n, smiles in enumerate(structures))
    body = {"file": upload("many.csv", f"peak,ri,smiles\n{rows}".encode()), "derivatize": "tms"}
    command = [sys.executable, "-m", "gcpredict", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            replies = [each.getresponse() for each in [started(address, "rank", body, STREAM) for _ in range(2)]]
            for reply in replies * 2:
                assert "progress" in json.loads(reply.readline())
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0
            assert "Traceback" not in server.stderr.read()
            assert not any(b'"result"' in reply.fp.read() for reply in replies)
        finally:
            server.kill()
