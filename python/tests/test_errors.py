"""Each kind of error has its exception, and warnings are Python's."""

import errno
import fcntl
import pickle
import warnings

import pandas as pd
import pytest

import elbowroom


def test_a_missing_pipeline_is_a_missing_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="no such pipeline file") as raised:
        elbowroom.open(tmp_path / "nowhere.toml")
    assert isinstance(raised.value, elbowroom.Error)


def test_the_systems_refusal_has_its_number(city, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(elbowroom.FileError) as raised:
        city.export("od", tmp_path / "file/folder/od.csv")
    assert raised.value.errno == errno.ENOTDIR


def test_a_bad_pipeline_file_is_bad_input(tmp_path):
    (tmp_path / "pipeline.toml").write_text("output = 'derived'\n[netwrok]\n")
    with pytest.raises(elbowroom.InputError, match="line 2"):
        elbowroom.open(tmp_path)


@pytest.mark.parametrize(
    "keywords",
    [{"max_occupancy": 7}, {"at": "teatime"}, {"modes": []}, {"all": True, "alternatives": 2}],
)
def test_wrong_usage_does_not_end_the_process(city, keywords):
    with pytest.raises(elbowroom.UsageError) as raised:
        city.route("Harbour", "Museum", **keywords)
    assert "--help" not in str(raised.value)


def test_an_ambiguous_place_has_candidates_that_work(city):
    with pytest.raises(elbowroom.QueryError) as raised:
        city.plan("Park", "Museum", at="08:00")
    candidates = pickle.loads(pickle.dumps(raised.value)).candidates
    assert {"Science Park", "Retail Park"} <= set(candidates)
    assert all(city.plan(place, "Museum", at="08:00")["journeys"] for place in candidates)


@pytest.mark.parametrize("query", ["SELECT nothing FROM legs", "DROP TABLE legs", "-", "((("])
def test_bad_sql_is_a_bad_query(city, query):
    with pytest.raises(elbowroom.QueryError):
        city.sql(query)


def test_missing_and_damaged_results(new_city):
    for ask in [new_city.status, lambda: new_city.route("Harbour", "Museum")]:
        with pytest.raises(elbowroom.SnapshotError, match="no snapshot here yet"):
            ask()
    new_city.run()
    damaged = min((new_city.pipeline.parent / "derived/current/loads").iterdir())
    damaged.write_bytes(damaged.read_bytes()[::-1])
    for ask in [lambda: new_city.status(verify=True), lambda: new_city.sql("SELECT * FROM loads")]:
        with pytest.raises(elbowroom.SnapshotError, match="damaged"):
            ask()


def test_a_second_run_finds_the_output_busy(new_city):
    output = new_city.pipeline.parent / "derived"
    output.mkdir()
    with (output / ".lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with pytest.raises(elbowroom.BusyError):
            new_city.run()


@pytest.mark.filterwarnings("ignore::elbowroom.ElbowroomWarning")
def test_a_night_past_a_limit_is_refused(new_city):
    with new_city.pipeline.open("a") as pipeline:
        pipeline.write("\n[quality]\nmax_share_of_rejects = 0.5\n")
    last = max((new_city.pipeline.parent / "taps").iterdir())
    pd.read_csv(last, dtype=str).assign(line_id="no such line").to_csv(last, index=False)
    with pytest.raises(elbowroom.QualityError, match="max_share_of_rejects"):
        new_city.run()
    assert new_city.run(ignore_quality=True)["published"]


def test_a_warning_points_at_the_users_line_and_is_not_printed(city, capfd):
    with pytest.warns(elbowroom.ElbowroomWarning, match="University") as caught:
        city.route("Harbour", "Universty", at="08:00")
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", elbowroom.ElbowroomWarning)
        city.route("Harbour", "Universty", at="08:00")
    assert capfd.readouterr() == ("", "")
