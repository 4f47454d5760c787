"""The worked example and the manual's Python run as they stand."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

PROJECT = Path(__file__).parents[2]


def run(words, folder):
    environment = {**os.environ, "MPLBACKEND": "agg"}
    done = subprocess.run(
        words, cwd=folder, env=environment, check=False, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_worked_example_relieves_the_fullest_bus(tmp_path):
    printed = run([sys.executable, PROJECT / "examples/demo_city.py"], tmp_path)
    assert "1 trip added" in printed
    for picture in ["load-profile.png", "flows.png", "scenario.png"]:
        assert (tmp_path / picture).stat().st_size > 10_000
        assert (PROJECT / "docs/images" / picture).is_file()
    trips = pd.read_parquet(tmp_path / "tried/trips.parquet").set_index("trip_id")
    assert trips.riders_after["one-more"] > 10
    assert (trips.peak_load_before - trips.peak_load_after).max() > 10


@pytest.mark.parametrize(("page", "fewest_blocks"), [("README.md", 1), ("docs/python.md", 4)])
def test_the_blocks_of_a_page_run_in_order(tmp_path, page, fewest_blocks):
    text = (PROJECT / page).read_text()
    blocks = re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert len(blocks) >= fewest_blocks
    assert "Harbour to University" in run([sys.executable, "-c", "\n".join(blocks)], tmp_path)


def test_the_stubs_are_those_of_the_native_module(tmp_path):
    assert "Success" in run([sys.executable, "-m", "mypy.stubtest", "elbowroom._native"], tmp_path)
