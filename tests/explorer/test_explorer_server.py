"""What the server refuses, and how it starts and ends."""

import asyncio
import json
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPConnection
from threading import Event
from urllib.parse import quote, urlsplit

import psutil
import pytest
from exploring import explorer

import evapsim
from evapsim.case.examples import example_file
from evapsim.case.reading import MAX_CASE_BYTES
from evapsim.explorer.design import opened
from evapsim.explorer.server import MAX_UPLOAD_BYTES
from evapsim.explorer.worker import Dropped, Worker

DESIGN = {
    "fluid": "R134a",
    "tube.inner_diameter": "15.9 mm",
    "tube.length": "2 m",
    "tape.twist_ratio": "4",
    "tape.thickness": "1 mm",
    "inlet.saturation_temperature": "10 degC",
    "inlet.quality": "0.1",
    "inlet.mass_flux": "180",
    "heating.heat_flux": "10 kW/m^2",
}
SPANS = [{"key": "tape.twist_ratio"}, {"key": "inlet.mass_flux"}]


def sent(address, path, body=None, headers=None):
    """A path that starts with a slash has no token."""
    parts = urlsplit(address)
    connection = HTTPConnection(parts.hostname, parts.port, timeout=180)
    content = json.dumps(body) if isinstance(body, dict) else body
    whole_path = path if path.startswith("/") else parts.path + path
    connection.request("GET" if body is None else "POST", whole_path, content, headers or {})
    return connection


def reply(*request, **options):
    with closing(sent(*request, **options)) as connection:
        response = connection.getresponse()
        return response.status, response.read().decode()


def problem(*request):
    return json.loads(reply(*request)[1])["problems"][0]["text"]


@pytest.mark.parametrize(("path", "body"), [("", None), ("page.js", None), ("plotly.js", None), ("look", {})])
def test_every_request_needs_the_token_and_our_own_host_and_origin(address, path, body):
    own = urlsplit(address)
    assert reply(address, path, body, {"Origin": f"http://{own.netloc}"})[0] == 200
    for root in ("/", f"{own.path[:-2]}/", "/%C3%A9/"):
        assert reply(address, root + path, body)[0] == 403
    for foreign in ({"Host": f"example.test:{own.port}"}, {"Origin": "http://127.0.0.1:1"}, {"Origin": "null"}):
        assert reply(address, path, body, foreign)[0] == 403


def test_the_browser_can_name_no_file(address, tmp_path):
    (path := tmp_path / "private.toml").write_bytes(example_file("starter").read_bytes())
    for name in (str(path), str(path.with_suffix("")), "../cases/starter"):
        assert "there is none called" in problem(address, "example", {"example": name})
    assert reply(address, "look", {"design": str(path)})[0] == 400
    assert "missing" in problem(address, f"upload?name={quote(str(path))}", b"")
    assert path.read_bytes() == example_file("starter").read_bytes()
    for name in ("../server.py", "..%2Fserver.py", "form.html", quote(str(path), safe="")):
        assert reply(address, name)[0] == 404


@pytest.mark.parametrize(("path", "limit"), [("look", MAX_CASE_BYTES), ("upload", MAX_UPLOAD_BYTES)])
def test_a_body_past_the_limit_is_refused_before_it_is_sent(address, path, limit):
    refusal = reply(address, path, b"", {"Content-Length": str(limit + 1)})
    assert refusal == (413, f"This request may hold at most {limit // 10**6} MB.")
    assert reply(address, path, b"", {"Transfer-Encoding": "chunked"})[0] == 411


def test_a_sweep_past_the_limits_is_refused(address):
    fine = DESIGN | {"solver.cells": "20000"}
    assert "at most 1000" in problem(address, "map", {"design": fine, "spans": SPANS})
    assert "at most 1000" in problem(address, "steps", {"design": fine, "spans": SPANS[:1]})
    assert reply(address, "map", {"design": DESIGN, "spans": [*SPANS, {"key": "tube.length"}]})[0] == 400
    assert reply(address, "steps", {"design": DESIGN, "spans": [SPANS[0] | {"count": 10**6}]})[0] == 400
    assert "one batch" in problem(address, "steps", {"design": DESIGN, "spans": [{"key": "solver.cells"}]})


def test_a_wide_range_or_a_sweep_table_makes_no_more_designs(address):
    design = DESIGN | {"sweep": '{ "tube.length" = { start = 1, stop = 9, count = 1000000 } }'}
    spans = [SPANS[0] | {"start": "1", "stop": "1e9"}, SPANS[1]]
    values = json.loads(reply(address, "map", {"design": design, "spans": spans})[1])["values"]
    assert max(len(values), len(values[0])) <= 18


def test_it_opens_a_case_on_loopback_alone_and_ctrl_c_ends_it_in_mid_work(address, tmp_path):
    title = "</script><b>mine"
    (path := tmp_path / "mine.toml").write_text(example_file("starter").read_text().replace("R134a with", title))
    with explorer(path, stderr=subprocess.PIPE) as (process, own):
        page = reply(own, "")[1]
        assert title not in page
        assert json.loads(page.partition('application/json">')[2].partition("</script>")[0]) == opened(path)
        assert urlsplit(own).path != urlsplit(address).path
        listening = [each.laddr for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"]
        assert listening == [("127.0.0.1", urlsplit(own).port)]
        with closing(sent(own, "steps", {"design": DESIGN, "spans": SPANS[:1]})):
            assert reply(own, "page.css")[0] == 200
            process.send_signal(signal.SIGINT)
            out, err = process.communicate(timeout=120)
    assert (process.returncode, out, len(err.splitlines())) == (0, "", 1), err


def test_a_port_in_use_gets_one_sentence(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ran = command("explore", "--no-browser", "--port", port)
    assert ran == (2, "", f"Error: --port: {port} is in use, so choose another or leave --port out.\n")


def test_a_missing_case_is_refused_before_an_address_is_printed(command):
    ran = command("explore", "--no-browser", "absent.toml")
    assert ran == (2, "", "Error: absent.toml: no such case file. Check the path.\n")


def test_other_commands_load_no_web_library(tmp_path):
    script = (
        "import sys; from evapsim.cli.main import run; run(['--help']); run(['run', sys.argv[1]]);"
        "sys.exit(sorted({'starlette', 'uvicorn', 'plotly'} & set(sys.modules)) or 0)"
    )
    ran = subprocess.run([sys.executable, "-c", script, example_file("starter")], cwd=tmp_path, capture_output=True)
    assert (ran.returncode, (tmp_path / "results" / "starter.h5").exists()) == (0, True), ran.stderr


def test_work_that_nobody_waits_for_is_stopped_or_never_started():
    worker, has_started, finished = Worker(), Event(), []

    def long_job():
        for _ in range(300):
            evapsim.simulate(evapsim.example())
            has_started.set()
        finished.append("long")

    def ctrl_c():
        worker.has_stopped = True
        raise KeyboardInterrupt

    async def ask():
        running = worker.result(long_job, hang_up=asyncio.to_thread(has_started.wait))
        waiting = worker.result(lambda: finished.append("waiting"), hang_up=asyncio.sleep(0))
        wanted = worker.result(lambda: "answer", hang_up=asyncio.Event().wait())
        replies = await asyncio.gather(running, waiting, wanted, return_exceptions=True)
        with suppress(Dropped):
            await worker.result(ctrl_c, hang_up=asyncio.Event().wait())
        return replies

    with ThreadPoolExecutor() as thread:
        asking = thread.submit(asyncio.run, ask())
        with suppress(KeyboardInterrupt):
            worker.work()
    running, waiting, wanted = asking.result()
    assert (type(running), type(waiting), wanted, finished) == (Dropped, Dropped, "answer", [])


def test_us_units_reach_the_answer_the_sliders_and_the_report():
    with explorer("--units", "us") as (_, address):
        answer = json.loads(reply(address, "run", {"design": DESIGN})[1])
        sliders = json.loads(reply(address, "sliders", {"design": DESIGN, "spans": SPANS})[1])
        report = reply(address, "download.html", {"design": DESIGN})[1]
    assert "Btu/h" in answer["figures"] and "saturation 50 °F" in answer["checks"] and "saturation 50 °F" in report
    assert sliders["sliders"][1]["text"] == "132700 lb/(h ft²)"
