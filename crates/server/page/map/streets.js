// The pipeline's streets, drawn faintly under everything. Those in view are fetched once the map rests.

import { streets } from "../api.js";
import { Latest } from "../latest.js";
import { clamp, unproject } from "./camera.js";
import { paintStroke } from "./paint.js";

/** @import { City } from "../city.js" */
/** @import { Camera, Point } from "./camera.js" */
/** @import { Hop } from "./paint.js" */
/** @typedef {{ topLeft: Point, bottomRight: Point, scale: number }} Area */

const COLOUR = "#dfe2de";
const REST_MILLISECONDS = 250;
/** The share of the view that is fetched beyond each edge, so that a small move needs no more. */
const MARGIN = 0.15;
/** Where some streets were left out, this much closer a look asks again. */
const CLOSER = 1.4;

export class Streets {
  /** @type {Hop[]} */
  #ways = [];
  /** @type {(Area & { complete: boolean }) | undefined} */
  #fetched;
  #requests = new Latest();
  #resting = 0;
  #city;
  #onLoad;

  /**
   * @param {City} city
   * @param {() => void} onLoad
   */
  constructor(city, onLoad) {
    this.#city = city;
    this.#onLoad = onLoad;
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Camera} camera
   * @returns {number} The streets that were in view.
   */
  paint(pen, camera) {
    clearTimeout(this.#resting);
    if (this.#has(areaOf(camera, 0))) this.#requests.cancel();
    else
      this.#resting = window.setTimeout(
        () => this.#fetch(areaOf(camera, MARGIN)),
        REST_MILLISECONDS,
      );
    const width = clamp(8 / camera.metresPerPixel(), 0.8, 5);
    return paintStroke(
      pen,
      camera,
      { style: { colour: COLOUR, width, dash: [] }, hops: this.#ways },
      1,
      false,
    );
  }

  /**
   * @param {Area} area
   * @returns {boolean}
   */
  #has({ topLeft, bottomRight, scale }) {
    const had = this.#fetched;
    if (!had || (!had.complete && scale > had.scale * CLOSER)) return false;
    const across = had.topLeft.x <= topLeft.x && bottomRight.x <= had.bottomRight.x;
    return across && had.topLeft.y <= topLeft.y && bottomRight.y <= had.bottomRight.y;
  }

  /**
   * @param {Area} area
   * @returns {void}
   */
  #fetch(area) {
    /** @type {(point: Point) => string} */
    const lat = (point) => unproject(point).lat.toFixed(5);
    /** @type {(point: Point) => string} */
    const lon = ({ x }) => clamp((x - 0.5) * 360, -180, 180).toFixed(5);
    const { topLeft, bottomRight } = area;
    const box = {
      south: lat(bottomRight),
      west: lon(topLeft),
      north: lat(topLeft),
      east: lon(bottomRight),
    };
    this.#requests.run(
      (signal) => streets(box, signal),
      (found) => {
        this.#fetched = { ...area, complete: found.complete };
        this.#ways = found.streets.map((shape) => {
          const way = this.#city.locateAll(shape);
          return { from: way[0], bends: way.slice(1, -1), to: way[way.length - 1] };
        });
        this.#onLoad();
      },
      // The map works without them, and the next move asks again.
      () => {},
    );
  }
}

/**
 * @param {Camera} camera
 * @param {number} margin
 * @returns {Area}
 */
function areaOf(camera, margin) {
  /** @param {number} share */
  const corner = (share) => camera.toWorld({ x: share * camera.width, y: share * camera.height });
  return { topLeft: corner(-margin), bottomRight: corner(1 + margin), scale: camera.scale };
}
