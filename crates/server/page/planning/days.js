// The day types, and the days that an answer rests on, in words.

import { count, dateSpan } from "../format.js";

/** @import { Answer } from "../api.js" */

/** @type {Record<string, { label: string, noun: string } | undefined>} */
export const DAY_TYPES = {
  weekday: { label: "Weekday", noun: "weekday" },
  saturday: { label: "Saturday", noun: "Saturday" },
  sunday: { label: "Sunday or holiday", noun: "Sunday" },
};

/**
 * @param {Answer & { counted_dates?: string[] | null, season?: string | null }} answer
 * @returns {string}
 */
export function periodOf({ counted_dates: dates, season, days, day_type }) {
  if (!dates || days === 0) return "";
  const kind = count(days, DAY_TYPES[day_type ?? ""]?.noun ?? "day");
  return `${kind}${season ? ` in ${season}` : ""}, ${dateSpan(dates[0], dates[1])}`;
}
