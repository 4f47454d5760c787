// A field for a place, which suggests stops as the reader types. It follows ARIA's combobox pattern.

import { findStops } from "../api.js";
import { byId, html } from "../dom.js";
import { Latest } from "../latest.js";

/** @import { StopMatch } from "../api.js" */
/** @import { City } from "../city.js" */

export class PlaceField {
  /** What the API is sent: a stop's id, a name or `lat,lon`. */
  place = "";
  /** @type {StopMatch[]} */
  #suggestions = [];
  #active = -1;
  #requests = new Latest();
  #list;
  #city;
  #onChoice;

  /**
   * @param {string} id
   * @param {City} city
   * @param {(choice: StopMatch) => void} onChoice
   */
  constructor(id, city, onChoice) {
    this.input = byId(id, HTMLInputElement);
    this.#city = city;
    this.#onChoice = onChoice;
    this.#list = html("ul", { id: `${id}-stops`, role: "listbox", "aria-label": "Stops" });
    this.input.after(this.#list);
    Object.assign(this.input, { role: "combobox", ariaAutoComplete: "list" });
    this.input.setAttribute("aria-controls", this.#list.id);
    this.input.addEventListener("input", () => this.#suggest());
    this.input.addEventListener("keydown", (event) => this.#onKey(event));
    this.input.addEventListener("focus", () => this.input.select());
    this.input.addEventListener("blur", () => this.#close());
    // Keeps the focus in the field, so that the list is still there when the click ends.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
    this.#close();
  }

  /**
   * @param {string} place
   * @returns {void}
   */
  set(place) {
    this.place = place;
    this.input.value = this.#nameOf(place);
    this.#close();
  }

  /**
   * @param {string} place
   * @returns {string}
   */
  #nameOf(place) {
    return this.#city.stops.get(place)?.name ?? place;
  }

  /** @returns {void} */
  #suggest() {
    const typed = this.input.value.trim();
    this.place = typed;
    this.#highlight(-1);
    if (!typed) return this.#close();
    this.#requests.run(
      (signal) => findStops(typed, signal),
      (found) => this.#open(found.stops),
      () => this.#close(),
    );
  }

  /**
   * @param {StopMatch[]} suggestions
   * @returns {void}
   */
  #open(suggestions) {
    this.#suggestions = suggestions;
    const options = suggestions.map((suggestion, index) => {
      const attributes = { id: `${this.#list.id}-${index}`, role: "option" };
      const lines = html("small", {}, suggestion.lines.join(", ") || "No line calls here");
      const option = html("li", attributes, this.#nameOf(suggestion.place), lines);
      option.addEventListener("click", () => this.#choose(suggestion));
      return option;
    });
    this.#list.replaceChildren(...options);
    this.#list.hidden = options.length === 0;
    this.input.ariaExpanded = `${options.length > 0}`;
    this.#highlight(options.length > 0 ? 0 : -1);
  }

  /** @returns {void} */
  #close() {
    this.#requests.cancel();
    this.#open([]);
  }

  /**
   * @param {number} index -1 for none.
   * @returns {void}
   */
  #highlight(index) {
    this.#active = index;
    const options = [...this.#list.children];
    options.forEach((option, at) => option.setAttribute("aria-selected", `${at === index}`));
    if (index < 0) return this.input.removeAttribute("aria-activedescendant");
    this.input.setAttribute("aria-activedescendant", options[index].id);
    options[index].scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {StopMatch} suggestion
   * @returns {void}
   */
  #choose(suggestion) {
    this.set(suggestion.place);
    this.#onChoice(suggestion);
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  #onKey(event) {
    const total = this.#suggestions.length;
    if (total === 0 || event.isComposing) return;
    if (event.key === "ArrowDown") this.#highlight((this.#active + 1) % total);
    else if (event.key === "ArrowUp")
      this.#highlight((Math.max(this.#active, 0) + total - 1) % total);
    else if (event.key === "Escape") this.#close();
    else if (event.key === "Enter" && this.#active >= 0)
      this.#choose(this.#suggestions[this.#active]);
    else return;
    event.preventDefault();
  }
}
