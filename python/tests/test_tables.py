"""Tables go out, and come in, as Arrow."""

import datetime
import pickle

import duckdb
import geopandas
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import elbowroom

PLACES = pd.DataFrame(
    {
        "id": ["centre", "=north", "007"],
        "lat": [45.0, 45.02, 44.985],
        "lon": [-15.0, -15.0, -15.025],
        "jobs": [100, 20, 3],
    }
)


def test_each_library_takes_a_table_as_it_is(city):
    runs = city.sql("SELECT service_date, line_name, boardings FROM runs")
    riders = pytest.approx(runs.to_pandas().boardings.sum())
    assert len(runs) > 1000
    assert runs.columns == ["service_date", "line_name", "boardings"]
    assert sum(pa.table(runs)["boardings"].to_pylist()) == riders
    assert pl.DataFrame(runs)["boardings"].sum() == riders
    assert duckdb.sql("SELECT sum(boardings) FROM runs").fetchall()[0][0] == riders
    assert pickle.loads(pickle.dumps(runs)).to_arrow() == runs.to_arrow()


def test_nothing_is_copied_and_the_rows_outlive_their_table(city):
    table = city.sql("SELECT load FROM loads")
    allocated = pa.total_allocated_bytes()
    one, other = table.to_arrow(), table.to_arrow()
    assert pa.total_allocated_bytes() == allocated
    assert one[0].chunk(0).buffers()[1].address == other[0].chunk(0).buffers()[1].address
    expected = table.to_pandas().load.sum()
    del table, other
    assert sum(one[0].to_pylist()) == pytest.approx(expected)


def test_dates_compare_as_pandas_users_expect(city, day):
    runs = city.sql("SELECT service_date FROM runs").to_pandas()
    expected = len(city.sql("SELECT 1 FROM runs WHERE service_date = $1", [day]))
    assert 0 < expected < len(runs)
    assert (runs.service_date == str(day)).sum() == expected
    assert (runs.service_date.dt.date == day).sum() == expected


def test_every_table_reaches_pandas(city):
    tables = city.sql("SHOW TABLES").to_pandas().query("table_schema == 'public'").table_name
    assert len(tables) > 20
    for name in tables:
        table = city.sql(f"SELECT * FROM {name} LIMIT 3")
        assert list(table.to_pandas().columns) == table.columns


def test_a_table_with_no_rows_keeps_its_columns(city):
    empty = city.sql("-- a comment\nSELECT stop_id FROM stops WHERE stop_name = $1", ["' OR 1=1"])
    assert empty.to_pandas().shape == (0, 1)
    assert repr(empty) == "stop_id\n[0 rows x 1 columns]"


def test_a_matrix_is_the_commands(city, day, command, tmp_path):
    file, output, at = tmp_path / "places.csv", tmp_path / "times.parquet", f"{day}T08:00"
    PLACES.to_csv(file, index=False)
    command("matrix", city.pipeline, "--from", file, "--to", file, "--at", at, "--output", output)
    expected = pd.read_parquet(output).astype({"from_id": str, "to_id": str})
    assert expected.minutes.notna().all()
    shapes = geopandas.points_from_xy(PLACES.lon, PLACES.lat, crs=4326)
    for places in [
        file,
        PLACES,
        PLACES.set_index("id"),
        PLACES.astype({"id": "category"}).assign(notes=[1, "two", {"three": 3}]),
        pl.DataFrame(PLACES),
        pa.concat_tables([pa.table(PLACES).slice(0, 1), pa.table(PLACES).slice(1)]),
        duckdb.from_df(PLACES),
        geopandas.GeoDataFrame(PLACES[["id"]], geometry=shapes).to_crs(3857),
    ]:
        pd.testing.assert_frame_equal(city.matrix(places, places, at=at).to_pandas(), expected)


def test_ids_that_are_numbers_stay_numbers(city):
    homes = PLACES.assign(id=[3, 1, 2**60 + 1])
    with pytest.warns(elbowroom.ElbowroomWarning, match="walks alone"):
        reached = city.matrix(homes, PLACES, at=datetime.time(8), max_minutes=1, count="jobs")
    joined = homes.merge(reached.to_pandas(), left_on="id", right_on="from_id")
    assert joined.jobs_y.tolist() == [100, 20, 3]


def test_an_answer_can_be_the_places_of_a_matrix(city):
    stops = city.sql("SELECT stop_name AS id, stop_id FROM stops LIMIT 4")
    assert len(city.matrix(stops, stops, at="08:00")) == 16


@pytest.mark.parametrize(
    ("places", "message"),
    [
        (PLACES.drop(columns="id"), "the origins: .*id"),
        (PLACES.assign(id="same"), "the origins, row 2: row 1 has the id"),
        (PLACES.assign(lat=[45.0, None, 45.0]), "the origins, row 2: the place has neither"),
        (PLACES.iloc[:0], "the origins: there are no places"),
    ],
)
def test_bad_places_are_named(city, places, message):
    with pytest.raises(elbowroom.InputError, match=message):
        city.matrix(places, PLACES)


def test_a_matrix_too_large_to_keep_is_refused(city):
    places = pd.DataFrame({"id": range(8000), "stop_id": "101"})
    with pytest.raises(elbowroom.UsageError, match="at most 50000000 pairs"):
        city.matrix(places, places)


def test_parameters_keep_their_types(city, day):
    def count(condition, *values):
        query = f"SELECT count(*) FROM runs WHERE {condition}"
        return city.sql(query, values).to_arrow()[0][0].as_py()

    assert count("$1 < $2 AND $3", 9, 10, True) == count("true") > 0
    assert count("peak_load > capacity * $1", 0.8) == count("peak_load > capacity * 0.8") > 0
    for date in [day, str(day), pd.Timestamp(day)]:
        assert count("service_date = $1", date) == count(f"service_date = '{day}'") > 0
    assert len(city.sql("SELECT * FROM stops LIMIT $1", [5])) == 5
    for wrong in [[["5", "2"]], {"line": "5"}]:
        with pytest.raises(elbowroom.UsageError):
            city.sql("SELECT * FROM runs WHERE line_name IN ($1)", wrong)


def test_a_table_taken_for_a_data_frame_says_how_to_get_one(city):
    with pytest.raises(AttributeError, match="to_pandas"):
        city.sql("SELECT * FROM lines").head()
