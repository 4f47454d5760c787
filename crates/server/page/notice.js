// Says on the map when its riders are not all the real ones.

import { byId, html } from "./dom.js";
import { daysUsed } from "./network/data.js";

/** @import { Settings, Status } from "./api.js" */

/**
 * @param {Settings} settings
 * @param {Status} status
 * @returns {void}
 */
export function showNotices(settings, status) {
  if (settings.simulated) notice("Simulated riders");
  if (daysUsed(status).some((day) => day.faults?.card_sample)) noticeSample();
}

/** @returns {void} */
export function noticeSample() {
  notice("Riders look like a sample");
}

/**
 * @param {string} words
 * @returns {void}
 */
function notice(words) {
  const notices = byId("notice", HTMLElement);
  if (!notices.textContent?.includes(words)) notices.append(html("span", {}, words));
}
