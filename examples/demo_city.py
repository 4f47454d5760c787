# %% [markdown]
# # From taps to one more bus
#
# This finds the fullest bus of a generated city with simulated riders, draws where its people go,
# and tries one more bus. It needs `pip install pandas matplotlib`, and writes in the working
# folder. Run it as a script, or cell by cell in an editor that knows `# %%`.

# %%
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import elbowroom

plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False, "savefig.dpi": 110})
GREY, BLUE, RED = "#b4b9c0", "#1f63a8", "#c4391d"

city = elbowroom.demo("port-averly", today="2024-05-15")
print(city.status())

# %% [markdown]
# ## Which trips are overloaded?
#
# `trip_loads` has each scheduled trip's typical load at its fullest stop.

# %%
fullest = city.sql("""
    SELECT trip_id, pattern_id, line_name, headsign, departure, peak_stop_name,
           peak_load, capacity, load_factor, days
    FROM trip_loads WHERE day_type = 'weekday' ORDER BY load_factor DESC LIMIT 5
""").to_pandas()
print(fullest.drop(columns=["trip_id", "pattern_id"]).round(2).to_string(index=False))
trip = fullest.iloc[0]

# %% [markdown]
# ## A load profile
#
# `loads` has the riders on board as each bus left each stop.

# %%
loads = city.sql(
    """SELECT service_date, position, stop_name, load FROM loads JOIN stops USING (stop_id)
       WHERE trip_id = $1 ORDER BY service_date, position""",
    [trip.trip_id],
).to_pandas()
profile = loads.groupby(["position", "stop_name"], as_index=False)[["load"]].mean()

figure, axes = plt.subplots(figsize=(8, 4.2), layout="constrained")
for _, day in loads.groupby("service_date"):
    axes.step(day.position, day.load, where="post", color=GREY, linewidth=1)
axes.plot([], [], color=GREY, linewidth=1, label="Each day")
axes.step(profile.position, profile.load, where="post", color=BLUE, linewidth=2.5, label="Mean")
axes.axhline(trip.capacity, color=RED, linestyle="--", label="Capacity")
axes.set_xticks(profile.position, profile.stop_name, rotation=55, ha="right", fontsize=8)
axes.set_title(f"Line {trip.line_name} at {trip.departure[:5]} to {trip.headsign} (simulated)")
axes.set_ylabel("Riders on board")
axes.legend(frameon=False)
figure.savefig("load-profile.png")

# %% [markdown]
# ## A map of flows
#
# `od_pairs` has the journeys between districts. With none of its own, a city's are made from its
# stops.

# %%
districts = city.sql("""
    SELECT district_id, district_name, avg(lon) AS lon, avg(lat) AS lat
    FROM districts JOIN stops USING (stop_id) GROUP BY 1, 2
""").to_pandas()
flows = city.sql("""
    SELECT least(from_id, to_id) AS one, greatest(from_id, to_id) AS other,
           sum(journeys_per_day) AS journeys
    FROM od_pairs
    WHERE day_type = 'weekday' AND from_kind = 'district' AND to_kind = 'district'
      AND from_id <> to_id
    GROUP BY 1, 2 ORDER BY journeys DESC LIMIT 15
""").to_pandas()
network = city.sql("""
    SELECT pattern_id, lon, lat FROM patterns JOIN stops USING (stop_id) ORDER BY 1, position
""").to_pandas()

figure, axes = plt.subplots(figsize=(8, 6), layout="constrained")
for _, line in network.groupby("pattern_id"):
    axes.plot(line.lon, line.lat, color=GREY, linewidth=0.8)
for flow in flows.to_dict("records"):
    ends = districts[districts.district_id.isin([flow["one"], flow["other"]])]
    width = 14 * flow["journeys"] / flows.journeys.max()
    axes.plot(ends.lon, ends.lat, color=BLUE, alpha=0.5, linewidth=width, solid_capstyle="round")
label = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1.5}
for lon, lat, name in zip(districts.lon, districts.lat, districts.district_name, strict=True):
    axes.text(lon, lat, name, ha="center", size=8, bbox=label)
axes.set_title(
    "The 15 largest flows between districts (simulated)\n"
    f"The widest is {flows.journeys.max():,.0f} journeys a weekday, both ways together"
)
axes.set_aspect(2**0.5)  # At 45 degrees north, a degree of latitude is so much the longer.
axes.set_axis_off()
figure.savefig("flows.png")

# %% [markdown]
# ## What would one more bus do?
#
# A scenario takes another GTFS feed. This one has a copy of the fullest trip, ten minutes earlier.

# %%
feed = Path(shutil.copytree("port-averly/gtfs", "one-more-bus", dirs_exist_ok=True))
for name in ["trips.txt", "stop_times.txt"]:
    rows = pd.read_csv(feed / name, dtype=str)
    added = rows[rows.trip_id == trip.trip_id].assign(trip_id="one-more")
    for column in added.columns.intersection(["arrival_time", "departure_time"]):
        times = pd.to_datetime(added[column], format="%H:%M:%S") - pd.Timedelta(minutes=10)
        added[column] = times.dt.strftime("%H:%M:%S")
    pd.concat([rows, added]).to_csv(feed / name, index=False)

scenario = city.scenario(feed, date=loads.service_date.max(), to="tried")
print(scenario)

# %%
trips = scenario.trips.to_pandas()
trips = trips[(trips.line_name == trip.line_name) & (trips.headsign == trip.headsign)]
minutes_apart = (pd.to_timedelta(trips.departure) - pd.Timedelta(trip.departure)).abs()
trips = trips[minutes_apart <= pd.Timedelta(minutes=75)].sort_values("departure")

figure, axes = plt.subplots(figsize=(8, 3.6), layout="constrained")
departures = trips.departure.str[:5]
axes.bar(departures, trips.load_factor_before, -0.4, align="edge", color=GREY, label="Before")
axes.bar(departures, trips.load_factor_after, 0.4, align="edge", color=BLUE, label="After")
axes.axhline(1, color=RED, linestyle="--", label="Capacity")
axes.yaxis.set_major_formatter("{x:.0%}")
axes.set_title(f"Line {trip.line_name} to {trip.headsign} with one more bus (simulated)")
axes.set_ylabel("How full, at its fullest")
axes.legend(frameon=False)
figure.savefig("scenario.png")
