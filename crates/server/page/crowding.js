// How crowding looks. Width and words repeat what colour says, and dashes mark weak evidence.

import { html } from "./dom.js";
import { percent, sentence } from "./format.js";
import { keyedLine } from "./legend.js";

/** @import { Hops, Settings, Source } from "./api.js" */
/** @import { Style } from "./map/paint.js" */
/** @typedef {"observed" | "estimated" | "assumed"} Evidence */
/** @typedef {{ name: string, colour: string, tint: string, width: number }} Level */

/**
 * A look for each of the server's levels: blues to oranges, which red-green colour blindness keeps
 * apart.
 * @type {Omit<Level, "name">[]}
 */
const LOOKS = [
  { colour: "#74b3d6", tint: "#e2f0f8", width: 1 },
  { colour: "#2c74b3", tint: "#b4d2ec", width: 1.3 },
  { colour: "#eea320", tint: "#fbdc9c", width: 1.65 },
  { colour: "#cf4a0c", tint: "#f3a877", width: 2 },
  { colour: "#6b0a2e", tint: "#d98095", width: 2.4 },
];

/** @type {Level} */
const UNKNOWN = { name: "No data", colour: "#6f7985", tint: "#f1f2f4", width: 0.95 };

/** @type {Record<Evidence, number[]>} */
const DASHES = { observed: [], estimated: [2.6, 1.9], assumed: [0.5, 2] };

/**
 * @param {Source} source
 * @returns {Evidence}
 */
export function evidence(source) {
  if (source === "observed" || source === "band") return "observed";
  return source === "assumed" ? "assumed" : "estimated";
}

/**
 * Occupancy stops at 1, and a load factor does not.
 * @param {number} occupancy
 * @param {number | undefined} loadFactor
 * @returns {number}
 */
export function uncapped(occupancy, loadFactor) {
  return Math.max(occupancy, loadFactor ?? 0);
}

/**
 * @param {Hops} hops
 * @param {number} position
 * @returns {number}
 */
export function shareAt(hops, position) {
  return uncapped(hops.occupancy[position], hops.load_factor[position]);
}

export class Crowding {
  /** @param {Settings} settings */
  constructor({ crowding_levels, crowding_names }) {
    /** The occupancy at which each level after the first starts. */
    this.thresholds = crowding_levels;
    /** @type {Level[]} */
    this.levels = crowding_names.map((name, index) => ({ ...LOOKS[index], name: sentence(name) }));
  }

  /**
   * @param {number} occupancy
   * @param {Source} source
   * @returns {Level}
   */
  level(occupancy, source) {
    if (source === "assumed") return UNKNOWN;
    // By the whole per cent that is shown beside it, so that the two never disagree.
    const shown = Math.round(occupancy * 100) / 100;
    return this.levels[this.thresholds.filter((start) => shown >= start).length];
  }

  /**
   * @param {number} occupancy
   * @param {Source} source
   * @returns {Style}
   */
  style(occupancy, source) {
    const { colour, width } = this.level(occupancy, source);
    return { colour, width, dash: DASHES[evidence(source)] };
  }

  /**
   * @param {number} occupancy
   * @param {Source} source
   * @returns {string}
   */
  describe(occupancy, source) {
    const { name } = this.level(occupancy, source);
    const basis = evidence(source);
    return `${name}, ${percent(occupancy)}${basis === "observed" ? "" : ` ${basis}`}`;
  }

  /**
   * @param {number} occupancy
   * @param {Source} source
   * @returns {HTMLElement}
   */
  label(occupancy, source) {
    return keyed(this.style(occupancy, source), this.describe(occupancy, source));
  }

  /** @returns {HTMLElement[]} */
  legend() {
    const starts = ["", ...this.thresholds.map((start) => `${percent(start)}+`)];
    const levels = this.levels.map((level, index) =>
      keyed({ ...level, dash: [] }, level.name, html("small", {}, starts[index])),
    );
    return [
      ...levels,
      keyed({ ...this.levels[1], dash: DASHES.estimated }, "Estimated"),
      keyed({ ...UNKNOWN, width: 1.2, dash: DASHES.assumed }, "Assumed"),
    ];
  }
}

/**
 * Words, after a sample of the line that the map draws for them.
 * @param {Style} style
 * @param {(string | Node)[]} words
 * @returns {HTMLElement}
 */
function keyed(style, ...words) {
  return keyedLine({ ...style, width: style.width * 2.6 }, ...words);
}
