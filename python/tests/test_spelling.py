"""Errors and warnings name keywords and methods, and never the command line's flags."""

import datetime
import json
import re

import pytest

import elbowroom

FLAG = re.compile(r"--[a-z]|`elbowroom (run|init|status)")
ENDS = ("Harbour", "Museum")


def message(kind, call, *operands, **keywords):
    with pytest.raises(kind) as raised:
        call(*operands, **keywords)
    assert not FLAG.search(str(raised.value))
    return str(raised.value)


@pytest.mark.parametrize(
    ("method", "operands", "keywords", "named"),
    [
        ("plan", ENDS, {"max_wait": -1}, "max_wait="),
        ("plan", ENDS, {"max_wait": 2000}, "max_wait="),
        ("plan", ENDS, {"window": datetime.timedelta(seconds=90)}, "window="),
        ("plan", ENDS, {"max_transfers": True}, "max_transfers="),
        ("plan", ENDS, {"max_wait": 5, "ignore_crowding": True}, "ignore_crowding=.*max_wait="),
        ("plan", ENDS, {"at": "teatime"}, "at="),
        ("plan", ENDS, {"modes": []}, "modes="),
        ("plan", (None, "Museum"), {}, "from_="),
        ("plan", ((45.0, -15.0, 0.0), "Museum"), {}, "from_="),
        ("route", ENDS, {"length": "miles"}, "length="),
        ("route", ENDS, {"max_occupancy": float("nan")}, "max_occupancy="),
        ("reach", ("Harbour",), {"minutes": 10**30}, "minutes="),
        ("matrix", ("a.csv", "b.csv"), {"count": ["jobs", "jobs"]}, "count="),
        ("run", (), {"threads": 0}, "threads="),
        ("sql", ("SELECT 1",), {"memory_limit": "lots"}, "memory_limit="),
        ("export", ("pdf", "out"), {}, "format="),
        ("export", ("tides", "out"), {"min_count": 2}, "min_count=.*format="),
        ("export", ("od", "out"), {"zone_id": "name"}, "zone_id=.*zones="),
        ("scenario", ("feed",), {"date": "24-5-6", "to": "out"}, "date="),
    ],
)
def test_a_mistake_names_its_keyword(city, method, operands, keywords, named):
    assert re.match(
        named, message(elbowroom.UsageError, getattr(city, method), *operands, **keywords)
    )


def test_advice_about_the_data_names_keywords(city, day, tmp_path):
    feed, out = city.pipeline.parent / "gtfs", tmp_path / "out"
    assert "since=" in message(elbowroom.QueryError, city.export, "od", out, since="2199-01-01")
    assert "date=" in message(elbowroom.Error, city.scenario, feed, date="1999-01-01", to=out)
    elsewhen = {"date": day, "feed_date": "1999-01-01", "to": out}
    assert "feed_date=" in message(elbowroom.Error, city.scenario, feed, **elsewhen)
    assert "force=True" in message(elbowroom.Error, elbowroom.init, feed.parent, network=feed)
    assert "`init()`" in message(elbowroom.Error, elbowroom.open, tmp_path / "nowhere.toml")
    with pytest.warns(elbowroom.ElbowroomWarning, match="min_count="):
        city.export("od", tmp_path / "od.csv")


def test_advice_about_the_output_names_methods(new_city):
    assert "`run()`" in message(elbowroom.SnapshotError, new_city.route, *ENDS)
    new_city.run()
    min((new_city.pipeline.parent / "taps").iterdir()).unlink()
    assert "drop_missing=True" in message(elbowroom.Error, new_city.run, full=True)
    damaged = min((new_city.pipeline.parent / "derived/current/loads").iterdir())
    damaged.write_bytes(damaged.read_bytes()[::-1])
    remedy = "`run(verify=True)`"
    assert remedy in message(elbowroom.SnapshotError, new_city.status, verify=True)
    assert remedy in message(elbowroom.SnapshotError, new_city.sql, "SELECT * FROM loads")


def test_the_users_own_text_is_quoted_as_it_is(city, command, tmp_path):
    ring = [[-16, 44], [-14, 44], [-14, 46], [-16, 46], [-16, 44]]
    zone = {
        "type": "Feature",
        "properties": {"--zone-id": "all"},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    zones = tmp_path / "--since.geojson"
    zones.write_text(json.dumps({"type": "FeatureCollection", "features": [zone]}))
    with pytest.raises(elbowroom.InputError) as raised:
        city.export("od", tmp_path / "od.csv", zones=zones)
    words = ["export", city.pipeline, "--format", "od", "--to", tmp_path / "od.csv"]
    printed = command(*words, "--zones", zones, status=1)
    assert str(zones) in printed and printed.count("--zone-id") == 2
    assert f"error: {raised.value}\n" == printed.replace("with --zone-id", "with zone_id=")
