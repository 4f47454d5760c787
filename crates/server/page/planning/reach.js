// The map of the stops that can be reached in time, with a seat or only standing.

import { rowsOf } from "../api.js";
import { gap, nearest } from "../city.js";
import { html } from "../dom.js";
import { duration } from "../format.js";
import { keyedDot } from "../legend.js";
import { endMarks, plainBackdrop } from "../rider/layers.js";
import { BLUE, pointOf } from "./scene.js";

/** @import { Scene, Subject } from "./scene.js" */

/** The dark rim tells the two apart without colour. */
const SEATED = { radius: 4.5, fill: BLUE, rim: "#fff" };
const STANDING = { radius: 3.8, fill: "#f5a623", rim: "#8a3a05" };
/** With more stops than this, the dots are smaller. */
const MANY_STOPS = 400;

/**
 * @param {Subject} subject
 * @returns {Scene}
 */
export function reachScene({ city, camera, answer, go }) {
  const knowsSeats = rowsOf(answer, "summary").every((row) => row.stops_seated !== null);
  const stops = rowsOf(answer, "stops").flatMap((row) => {
    const at = pointOf(city, row.lat, row.lon);
    const look = knowsSeats && row.minutes_seated === null ? STANDING : SEATED;
    return at ? [{ at, row, look }] : [];
  });
  const isDense = stops.length > MANY_STOPS;
  const dots = stops.map(({ at, look }) => ({ ...(isDense ? shrunk(look) : look), at })).reverse();
  const marks = endMarks(answer.chosen.from ? city.find(answer.chosen.from) : undefined, undefined);
  const legend = knowsSeats
    ? [
        keyedDot(SEATED, "In time, with a seat likely"),
        keyedDot(STANDING, "In time, but likely standing"),
      ]
    : [keyedDot(SEATED, "In time")];
  return {
    backdrop: plainBackdrop(city),
    focus: { strokes: [], marks, dots },
    pointing: {
      pick: (at, reach) => go({ origin: city.placeAt(at, reach, camera) }),
      describe: (at, reach) => {
        const row = nearest(stops, (stop) => gap(stop.at, at), reach)?.row;
        if (!row) return undefined;
        const seated =
          row.minutes_seated === null
            ? "only standing"
            : `${duration(row.minutes_seated)} with a seat likely`;
        return [
          html("strong", {}, row.stop_name),
          html("span", {}, `${duration(row.minutes)}; ${knowsSeats ? seated : "seats not known"}`),
        ];
      },
    },
    legend: stops.length > 0 ? legend : [],
    frame: stops.length > 0 ? [...stops, ...marks].map(({ at }) => at) : city.core,
  };
}

/**
 * @param {typeof SEATED} look
 * @returns {typeof SEATED} With no white rim, which would wipe out its neighbours.
 */
function shrunk(look) {
  return look === SEATED ? { radius: 1.8, fill: BLUE, rim: BLUE } : { ...look, radius: 2.6 };
}
