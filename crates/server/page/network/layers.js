// What the network's view draws on the map.

import { isPlaced } from "../city.js";
import { evidence, shareAt } from "../crowding.js";
import { mark } from "../map/labels.js";
import { casedStrokes, strokesOf } from "../map/paint.js";

/** @import { Hops, Occupancy, Source } from "../api.js" */
/** @import { City, Pattern } from "../city.js" */
/** @import { Crowding } from "../crowding.js" */
/** @import { Mark } from "../map/labels.js" */
/** @import { Backdrop, Focus } from "../map/map.js" */
/** @import { Hop, StyledHop } from "../map/paint.js" */
/**
 * @typedef {Hop & { pattern: Pattern, position: number, occupancy: number, source: Source }} Load
 */

/** Further apart than any two load factors. */
const WEIGHT = { observed: 2000, estimated: 1000, assumed: 0 };

/**
 * Where several lines share a hop, the fullest stands for them, among those best known.
 * @param {City} city
 * @param {Occupancy} period
 * @returns {Load[]}
 */
export function networkLoads(city, period) {
  const running = new Map(period.patterns.map((hops) => [hops.pattern_id, hops]));
  /** @param {Load} load */
  const rank = (load) => WEIGHT[evidence(load.source)] + load.occupancy;
  return city.links.flatMap((link) => {
    const loads = link.uses.flatMap(({ pattern, position }) =>
      loadAt(pattern, position, running.get(pattern.id)),
    );
    return loads.sort((a, b) => rank(b) - rank(a)).slice(0, 1);
  });
}

/**
 * @param {Pattern} pattern
 * @param {Hops | undefined} hops
 * @returns {Load[]}
 */
export function patternLoads(pattern, hops) {
  return pattern.stops.flatMap((_, position) => loadAt(pattern, position, hops));
}

/**
 * @param {Pattern} pattern
 * @param {number} position
 * @param {Hops | undefined} hops
 * @returns {Load[]} None if the hop does not run, or cannot be placed.
 */
function loadAt(pattern, position, hops) {
  if (!hops || position >= hops.occupancy.length) return [];
  const [from, to] = [pattern.stops[position].at, pattern.stops[position + 1].at];
  const occupancy = shareAt(hops, position);
  const source = hops.source[position];
  const bends = pattern.bends[position] ?? [];
  return from && to ? [{ from, to, bends, pattern, position, occupancy, source }] : [];
}

/**
 * @param {Load[]} loads
 * @param {Crowding} crowding
 * @returns {Backdrop}
 */
export function networkBackdrop(loads, crowding) {
  return { strokes: strokesOf(styled(loads, crowding)), sided: true };
}

/**
 * @param {Pattern} pattern
 * @param {Load[]} loads
 * @param {Crowding} crowding
 * @returns {Focus}
 */
export function patternFocus(pattern, loads, crowding) {
  const marks = patternMarks(pattern);
  return { strokes: casedStrokes(styled(loads, crowding)), marks, dimsBackdrop: true };
}

/**
 * @param {Pattern} pattern
 * @returns {Mark[]}
 */
export function patternMarks(pattern) {
  const stops = pattern.stops.filter(isPlaced);
  const ends = [...new Set([...stops.slice(0, 1), ...stops.slice(-1)])];
  return [
    ...ends.map((stop, index) => ({ ...mark(stop, "end"), letter: "AB"[index] })),
    ...stops.slice(1, -1).map((stop) => mark(stop, "call")),
  ];
}

/**
 * @param {Load[]} loads
 * @param {Crowding} crowding
 * @returns {StyledHop[]}
 */
function styled(loads, crowding) {
  return loads.map(({ from, to, bends, occupancy, source }) => ({
    from,
    to,
    bends,
    style: crowding.style(occupancy, source),
  }));
}
