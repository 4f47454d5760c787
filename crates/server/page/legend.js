// The key under the map, and the samples that it is made of.

import { byId, html, svg } from "./dom.js";

/** @import { Dot, Style } from "./map/paint.js" */

/**
 * @param {string} subject For screen readers.
 * @param {HTMLElement[]} items
 * @returns {void}
 */
export function showLegend(subject, items) {
  const legend = byId("legend", HTMLElement);
  legend.ariaLabel = `Legend: ${subject}`;
  legend.replaceChildren(...items);
}

/**
 * @param {Style} style Its width is in pixels.
 * @param {(string | Node)[]} words
 * @returns {HTMLElement}
 */
export function keyedLine({ colour, width, dash }, ...words) {
  const line = svg("path", {
    d: `M${Math.max(3, width / 2)} 5H${23 - Math.max(3, width / 2)}`,
    stroke: colour,
    "stroke-width": width,
    "stroke-linecap": "round",
    "stroke-dasharray": dash.map((length) => length * width).join(" ") || "none",
  });
  return keyed(23, line, words);
}

/**
 * @param {Omit<Dot, "at">} dot
 * @param {(string | Node)[]} words
 * @returns {HTMLElement}
 */
export function keyedDot({ radius, fill, rim }, ...words) {
  const look = { fill, stroke: rim, "stroke-width": Math.min(radius / 2, 2) };
  return keyed(14, svg("circle", { cx: 7, cy: 5, r: radius, ...look }), words);
}

/**
 * @param {number} width
 * @param {SVGElement} shape
 * @param {(string | Node)[]} words
 * @returns {HTMLElement}
 */
function keyed(width, shape, words) {
  const sample = svg(
    "svg",
    { width, height: 10, overflow: "visible", "aria-hidden": "true" },
    shape,
  );
  return html("span", { class: "keyed" }, sample, ...words);
}
