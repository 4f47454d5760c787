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
 * @param {Answer} answer
 * @returns {string}
 */
export function periodOf({ period, days, day_type }) {
  if (!period || days === 0) return "";
  const span = dateSpan(period[0], period[1]);
  return `${count(days, DAY_TYPES[day_type ?? ""]?.noun ?? "day")}, ${span}`;
}
