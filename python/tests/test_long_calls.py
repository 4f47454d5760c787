"""Progress, Ctrl-C, threads and processes."""

import json
import logging
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import nbclient
import nbformat
import pandas as pd
import pytest

import elbowroom

# It would take days, so a test that ends has stopped it.
ENDLESS = "SELECT count(*) FROM loads a, loads b, loads c WHERE a.load + b.load + c.load = -1"


def press_ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)


def test_a_run_tells_its_steps(new_city, caplog):
    steps = []
    with caplog.at_level(logging.INFO, logger="elbowroom"):
        elbowroom.open(new_city.pipeline, progress=steps.append).run()
    inferring = [step for step in steps if step.text.startswith("Inferring")]
    assert [(step.done, step.total) for step in inferring] == [(day, 8) for day in range(8)]
    assert {step.text for step in steps} <= set(caplog.messages)


def test_ctrl_c_during_a_run_loses_nothing(city, new_city):
    before = new_city.run()["snapshot"]

    def interrupt(step):
        if step.text.startswith("Reading") and step.done == 0:
            press_ctrl_c()

    # One thread and little memory make it last, so that it is still at work when it is stopped.
    with pytest.raises(KeyboardInterrupt):
        stoppable = elbowroom.open(new_city.pipeline, progress=interrupt)
        stoppable.run(full=True, threads=1, memory_limit="1MB")
    assert new_city.status(verify=True)["snapshot"] == before
    assert new_city.run(full=True)["published"]
    legs = "SELECT count(*) FROM legs"
    assert new_city.sql(legs).to_arrow() == city.sql(legs).to_arrow()


def test_another_thread_runs_during_a_query_and_its_ctrl_c_stops_it(city):
    threading.Timer(0.3, press_ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        city.sql(ENDLESS)
    assert len(city.sql("SELECT * FROM lines")) == 10


@pytest.mark.parametrize(
    ("equality", "memory_limit"),
    [("true", None), ("a.kind = b.kind", None), ("a.kind = b.kind", "1GB")],
)
def test_ctrl_c_stops_a_join_that_finds_no_pair(city, equality, memory_limit):
    # Each kind of join would try pairs for hours before it read or gave its next batch.
    query = f"""
        WITH many AS (SELECT value % 2 AS kind, CAST(value AS TEXT) AS id FROM range(2000000))
        SELECT count(*) FROM many a JOIN many b
        ON {equality} AND repeat(a.id || b.id, 100) LIKE '%never%'"""
    threading.Timer(1, press_ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        city.sql(query, memory_limit=memory_limit)


@pytest.mark.parametrize("join", ["JOIN", "LEFT JOIN", "FULL JOIN"])
@pytest.mark.parametrize(
    ("equality", "memory_limit"),
    [("true", None), ("a.line_id = b.line_id", None), ("a.line_id = b.line_id", "1GB")],
)
def test_a_join_that_can_be_stopped_gives_the_commands_answer(
    city, command, join, equality, memory_limit
):
    query = f"""SELECT count(*) AS pairs, count(a.metres) AS ones, count(b.metres) AS others
                FROM patterns a {join} patterns b ON {equality} AND a.metres > b.metres + 100"""
    expected = json.loads(command("sql", city.pipeline, query, "--format", "json"))
    assert expected[0]["pairs"] > 0
    assert city.sql(query, memory_limit=memory_limit).to_arrow().to_pylist() == expected


def test_ctrl_c_stops_a_matrix(city):
    places = pd.DataFrame({"id": range(100_000), "stop_id": "101", "jobs": 1})
    stoppable = elbowroom.open(city.pipeline, progress=lambda step: press_ctrl_c())
    with pytest.raises(KeyboardInterrupt):
        stoppable.matrix(places, places, at="08:00", window=60, count="jobs")


def test_ctrl_c_ends_the_command(city, program):
    words = [program, "sql", city.pipeline, "-"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as running:
        # More than a pipe holds, so the command is reading by the time this has been written.
        running.stdin.write(b" " * 1_000_000)
        running.send_signal(signal.SIGINT)
        assert running.wait(timeout=60) == -signal.SIGINT
        assert running.stderr.read() == b""


def first_arrival(city, to):
    return city.plan("Harbour", to, at="08:00")["journeys"][0]["arrival"]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_processes_share_a_city(city):
    places = ["Museum", "Airport", "Northgate", "Highfield"] * 5
    expected = [first_arrival(city, to) for to in places]
    unloaded = elbowroom.open(city.pipeline)
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(first_arrival, [unloaded] * len(places), places)) == expected
    for method in ["fork", "spawn"]:
        with multiprocessing.get_context(method).Pool(2) as processes:
            answers = processes.starmap_async(first_arrival, [(city, to) for to in places])
            assert answers.get(timeout=120) == expected


def test_a_notebook_shows_progress_and_then_clears_it(city, monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    cell = f"""
import _thread, threading, elbowroom
from IPython import get_ipython

def stop_once_shown(message):
    if message["msg_type"] == "display_data":
        shown.append(message["content"]["data"]["text/plain"])
        threading.Timer(0.1, _thread.interrupt_main).start()
    return message

shown = []
get_ipython().display_pub.register_hook(stop_once_shown)
city = elbowroom.open({str(city.pipeline)!r})
try:
    city.sql({ENDLESS!r})
except KeyboardInterrupt:
    print(shown)
"""
    cells = [cell, "city.route('Harbour', 'Museum', at='08:00')"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.NotebookClient(notebook, timeout=120).execute()
    [progress, printed], [answer] = (cell.outputs for cell in notebook.cells)
    assert " s  sql" in printed.text
    assert progress.data["text/plain"] == ""
    assert answer.data["text/plain"].startswith("Harbour to Museum")
