// Lists to choose from.

/** @import { City } from "./city.js" */

/**
 * @param {City} city
 * @returns {HTMLOptionElement[]}
 */
export function lineOptions(city) {
  const order = new Intl.Collator(undefined, { numeric: true });
  return [...city.lines.values()]
    .filter((line) => line.patterns.length > 0)
    .sort((a, b) => order.compare(a.line_name, b.line_name))
    .map((line) => {
      const names = new Set([line.line_name, line.long_name].filter(Boolean));
      return new Option([...names].join(" · "), line.line_id);
    });
}

/**
 * Selects the wanted option if there is one, as an old link may name a line that is gone.
 * @param {HTMLSelectElement} select
 * @param {string | null} wanted
 * @param {string} otherwise
 * @returns {string}
 */
export function choose(select, wanted, otherwise) {
  const known = [...select.options].some((option) => option.value === wanted);
  select.value = known && wanted ? wanted : otherwise;
  return select.value;
}
