import http.client
import io
import json
import re
import threading
from urllib.parse import urlsplit

import openpyxl
import pytest

from gcpredict import predict, workflows
from gcpredict.identification.answers import HIT_FIELDS
from gcpredict.resources import EXAMPLES
from gcpredict.web import form
from tests.web.conftest import EXAMPLE, upload


@pytest.fixture
def send(address):
    def request(path, body=None, **headers):
        connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=120)
        content = json.dumps(body) if isinstance(body, dict) else body
        connection.request(
            "GET" if body is None else "POST", path, content, {"Content-Type": "application/json"} | headers
        )
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    return request


def test_the_numbers_are_those_of_python(send):
    answer = json.loads(send("/api/predict", {"compound": "CCCCCCO", "versus": "CCCCCO"}).body)
    assert [each["ri"] for each in answer["predictions"]] == [
        predict("CCCCCCO", p["phase"]).ri for p in answer["versus"]
    ]
    ranked = workflows.rank_file(EXAMPLES / "export.txt", ladder=EXAMPLES / "alkanes.csv")
    peaks = json.loads(send("/api/rank", EXAMPLE).body)["peaks"]
    assert [(peak["ri"], peak["finding"]) for peak in peaks] == [(peak.ri, peak.finding) for peak in ranked.peaks]
    run = json.loads(send("/api/simulate", {"compounds": ["CCCCCCO"], "oven": "40:3,8:200:5"}).body)
    assert run["peaks"][0]["time"] == round(workflows.simulate_file(["CCCCCCO"], oven="40:3,8:200:5").peaks[0].time, 4)


def test_a_downloaded_page_draws_the_top_hit_and_the_likeliest_others(send, monkeypatch):
    monkeypatch.setattr("gcpredict.web.report._MOST_OTHER_HITS_DRAWN", 1)
    rows = [f"1,1000,{'C' * carbons},{score}" for carbons, score in ((7, 95), (8, 92), (10, 90), (12, 89), (13, 88))]
    export = upload("hits.csv", "\n".join(["peak,ri,smiles,score", *rows, "1,1000,CCCCCCC(C)O,80"]).encode())
    drawn = re.findall(r'"(\w[^"]*)":"\\u003csvg', send("/api/rank.html", {"file": export}).body.decode())
    assert sorted(drawn) == ["C" * 7, "CCCCCCC(C)O", "C" * 10]


def test_progress_comes_before_the_result(send):
    events = [json.loads(line) for line in send("/api/rank", EXAMPLE, Accept="application/x-ndjson").body.splitlines()]
    assert events[-2] == {"progress": {"done": 25, "total": 25}}
    assert events[-1]["result"]["counts"]["peaks"] == 14


def test_the_workbook(send):
    assert "Summary" in openpyxl.load_workbook(io.BytesIO(send("/api/rank.xlsx", EXAMPLE).body)).sheetnames


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        ("predict", {"compound": "C(C"}, "compound"),
        ("predict", {"compound": ["CCO"]}, "compound"),
        ("predict", {"compound": "CCO", "versus": "C(C"}, "versus"),
        ("predict", {"compound": "CCO", "temperature": "hot"}, "temperature"),
        ("predict", {"compound": "CCO", "temperature": 9000}, "temperature"),
        ("predict", "[1, 2", ""),
        ("rank", EXAMPLE | {"phase": "DB-624"}, "phase"),
        ("rank", EXAMPLE | {"ladder": upload("empty.csv", b"")}, "ladder"),
        ("rank", EXAMPLE | {"file": upload("a.xlsx", b"PK\x03\x04 cut short")}, "file"),
        ("rank", EXAMPLE | {"columns": {"time": "nothing"}}, "columns"),
        ("rank", EXAMPLE | {"decisions": {"first": "unknown"}}, "decisions"),
        ("rank", EXAMPLE | {"decisions": {"99": "unknown"}}, "decisions"),
        ("judge", {"compound": " ", "ri": 1000}, "compound"),
        ("simulate", {"compounds": ["CCO"], "oven": "warm"}, "oven"),
        ("simulate", {"compounds": ["CCO"], "oven": "40:3,8:200:5", "diameter": 250}, "diameter"),
        ("simulate", {"compounds": "CCO", "oven": "40:3,8:200:5"}, "compounds"),
    ],
)
def test_an_error_names_its_field(send, route, body, field):
    response = send(f"/api/{route}", body)
    assert (response.status, json.loads(response.body)["field"]) == (422, field)


@pytest.mark.parametrize("field", ["file", "ladder", "library", "peaks"])
def test_a_path_in_a_request_is_never_opened(send, field):
    path = str(EXAMPLES / ("export.txt" if field == "file" else "alkanes.csv"))
    for value in (path, {"name": path, "data": ""}):
        assert send("/api/rank", EXAMPLE | {field: value}).status == 422


def test_only_the_pages_own_files_are_served(send):
    assert send("/static/style.css").status == 200
    assert {send(path).status for path in ("/static/../app.py", "/examples/hits.csv", "/static/%2e%2e/app.py")} == {404}


def test_other_hosts_and_origins_are_refused(send, address):
    request = {"compound": "CCO"}
    assert send("/api/predict", request, Origin=address).status == 200
    assert send("/", Host="gcpredict.invalid").status == 403
    assert {send("/api/predict", request, Origin=origin).status for origin in ("http://gcpredict.invalid", "null")} == {
        403
    }
    assert send("/api/predict", request, **{"Content-Type": "text/plain"}).status == 415
    assert "default-src 'none'" in send("/").headers["Content-Security-Policy"]


def test_a_large_request_is_refused_whether_or_not_it_says_its_size(send, monkeypatch):
    monkeypatch.setattr(form, "MOST_REQUEST_BYTES", 1000)
    assert send("/api/rank", " " * 2000).status == 413
    assert send("/api/rank", iter([b" " * 2000])).status == 413


def test_a_slow_request_does_not_hold_up_another(send, hold):
    held = hold("hits.rank_file")
    waiting = threading.Thread(target=send, args=("/api/rank", EXAMPLE))
    waiting.start()
    assert held.started.acquire(timeout=60)
    assert send("/api/predict", {"compound": "CCO"}).status == 200
    assert waiting.is_alive()
    held.released.set()
    waiting.join()


def test_a_misspelt_field_is_named_in_a_result_an_error_and_a_download(send):
    warning = "the field 'phaze' is unknown, and was ignored; did you mean 'phase'?"
    for compound in ("CCO", "C(C"):
        assert json.loads(send("/api/predict", {"compound": compound, "phaze": "wax"}).body)["warnings"] == [warning]
    assert json.loads(send("/api/rank.xlsx", EXAMPLE | {"phaze": "wax"}).headers["Gcpredict-Warnings"]) == [warning]


def test_an_error_names_the_pages_field_and_no_flag(send):
    error = json.loads(send("/api/rank", EXAMPLE | {"ladder": None}).body)["error"]
    assert "“Alkane ladder”" in error and "--" not in error


def test_a_typed_compound_is_judged_as_a_hit_would_be(send):
    peak = json.loads(send("/api/rank", EXAMPLE | {"phase": "DB-1"}).body)["peaks"][4]
    measured = {name: peak[name] for name in ("ri", "tolerance", "offset", "phase", "temperature")}
    for hit in peak["hits"]:
        typed = json.loads(send("/api/judge", measured | {"compound": hit["ri_smiles"]}).body)["hit"]
        assert (typed["verdict"], typed["difference"], typed["confidence"]) == (hit["verdict"], hit["difference"], None)


def test_the_released_fields_of_a_ranking_remain(send):
    ranking = json.loads(send("/api/rank", EXAMPLE).body)
    peak = ranking["peaks"][0]
    assert {"name", "layout", "phase", "scale", "ri_origin", "time_unit", "counts", "notes", "warnings"} < set(ranking)
    assert {"run", "peak", "time", "ri", "ri_margin", "finding", "note", "top", "best", "hits"} < set(peak)
    assert {"name", "score", "bleed", *HIT_FIELDS} < set(peak["hits"][0])


def test_a_port_that_is_taken_is_named(run, address):
    outcome = run("serve", "--no-browser", "--port", urlsplit(address).port)
    assert outcome.status == 2
    assert "choose another --port" in outcome.err


def test_without_the_extra_the_message_says_how_to_get_it(run, monkeypatch):
    monkeypatch.setattr("gcpredict.cli.serve.find_spec", lambda name: None)
    assert 'pip install ".[web]"' in run("serve").err
