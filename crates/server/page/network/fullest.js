// The list of the fullest hops.

import { uncapped } from "../crowding.js";
import { button, html } from "../dom.js";
import { count, percent } from "../format.js";

/** @import { FullHop } from "../api.js" */
/** @import { Crowding } from "../crowding.js" */

/**
 * @param {FullHop[]} hops
 * @param {Crowding} crowding
 * @param {(hop: FullHop) => void} open
 * @returns {HTMLElement[]}
 */
export function fullestHops(hops, crowding, open) {
  const title = html("h2", {}, "Fullest hops");
  if (hops.length === 0) {
    return [title, html("p", { class: "note" }, "No run was observed on such a day at this time.")];
  }
  const items = hops.map((hop) => {
    const full = uncapped(hop.occupancy, hop.load_factor);
    const share = html("span", { class: "share" }, percent(full));
    share.style.backgroundColor = crowding.level(full, "observed").tint;
    const badge = html("span", { class: "badge" }, hop.line_name);
    const detail = html("small", {}, `toward ${hop.headsign} · ${count(hop.runs, "run")}`);
    const stops = html("span", {}, `${hop.from_stop_name} → ${hop.to_stop_name}`, detail);
    return html(
      "li",
      {},
      button({ class: "hop" }, () => open(hop), badge, stops, share),
    );
  });
  const hint = html("p", { class: "hint" }, "Each line where it is fullest. Open one for its day.");
  return [title, hint, html("ol", {}, ...items)];
}
