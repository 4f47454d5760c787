// The rider's view: two places and a time in, ways between them out.

import { readAddress, writeAddress } from "../address.js";
import { Refusal } from "../api.js";
import { byId, html, problem } from "../dom.js";
import { count, localNow, sentence } from "../format.js";
import { Latest } from "../latest.js";
import { candidateCards, choiceCards } from "./cards.js";
import { findChoices, hasTimetable } from "./choices.js";
import { choicesFocus, endMarks, placesOf, plainBackdrop } from "./layers.js";
import { PlaceField } from "./place-field.js";

/** @import { Shared } from "../main.js" */
/** @import { Point } from "../map/camera.js" */
/** @import { Choices } from "./choices.js" */

/** For each notch of the slider, the minutes that degree 1 is worth against degree 0. */
const COMFORT_COSTS = [0, 10, 20, 60, 200];
const USUAL_NOTCH = 2;

export class RiderView {
  #when = byId("when", HTMLSelectElement);
  #at = byId("at", HTMLInputElement);
  #room = byId("room", HTMLInputElement);
  #choices = byId("choices", HTMLElement);
  #requests = new Latest(this.#choices);
  #shared;
  #from;
  #to;
  /** The field that a click on the map fills, once both have a place. */
  #aimed;

  /** @param {Shared} shared */
  constructor(shared) {
    this.#shared = shared;
    this.#from = new PlaceField("from", shared.city, () => this.#onPlace(this.#from));
    this.#to = this.#aimed = new PlaceField("to", shared.city, () => this.#onPlace(this.#to));
    for (const field of [this.#from, this.#to]) {
      field.input.addEventListener("focus", () => (this.#aimed = field));
    }
    this.#room.max = `${COMFORT_COSTS.length - 1}`;
    for (const control of [this.#when, this.#at, this.#room]) {
      control.addEventListener("change", () => this.#submit("replace"));
    }
    byId("query", HTMLElement).addEventListener("submit", (event) => {
      event.preventDefault();
      this.#submit("push");
    });
    byId("swap", HTMLElement).addEventListener("click", () => {
      const from = this.#from.place;
      this.#from.set(this.#to.place);
      this.#to.set(from);
      this.#submit("push");
    });
  }

  /** @returns {void} */
  show() {
    const { city, map, status } = this.#shared;
    const address = readAddress();
    this.#from.set(address.get("from") ?? "");
    this.#to.set(address.get("to") ?? "");
    const at = address.get("at") ?? "";
    const now = localNow(status.timezone);
    this.#at.value = at.length === "HH:MM".length ? `${now.slice(0, 10)}T${at}` : at;
    this.#when.value = address.get("arrive_by") === "true" ? "true" : "";
    this.#room.value = address.get("room") ?? `${USUAL_NOTCH}`;
    map.backdrop = plainBackdrop(city);
    map.pointing = {
      pick: (at, reach) => this.#pick(at, reach),
      describe: (at, reach) => {
        const stop = city.stopNear(at, reach);
        const lines = [...(stop?.lines ?? [])].map((line) => line.line_name);
        return stop && [html("strong", {}, stop.name), html("small", {}, lines.join(", "))];
      },
    };
    this.#search();
  }

  /** @returns {void} */
  hide() {
    this.#requests.cancel();
  }

  /**
   * @param {PlaceField} field
   * @returns {void}
   */
  #onPlace(field) {
    const other = field === this.#from ? this.#to : this.#from;
    if (!other.place) other.input.focus();
    this.#submit("push");
  }

  /**
   * @param {Point} at
   * @param {number} reach
   * @returns {void}
   */
  #pick(at, reach) {
    const { city, map } = this.#shared;
    const field = [this.#from, this.#to].find((field) => !field.place) ?? this.#aimed;
    field.set(city.placeAt(at, reach, map.camera));
    this.#aimed = this.#to;
    this.#submit("push");
  }

  /**
   * @param {"push" | "replace"} step
   * @returns {void}
   */
  #submit(step) {
    const room = this.#room.valueAsNumber === USUAL_NOTCH ? "" : this.#room.value;
    const [from, to] = [this.#from.place, this.#to.place];
    const at = this.#at.value;
    writeAddress({ from, to, at, arrive_by: this.#when.value, room, choice: "" }, step);
    this.#search();
  }

  /** @returns {void} */
  #search() {
    const { city, map, status } = this.#shared;
    // A field that is being typed in is empty until its date is whole.
    if (document.activeElement !== this.#at) this.#at.value ||= localNow(status.timezone);
    const [from, to] = [this.#from.place, this.#to.place];
    const at = this.#at.value || localNow(status.timezone);
    this.#when.disabled = !hasTimetable(status, at);
    if (this.#when.disabled) this.#when.value = "";
    /** @param {HTMLElement} words */
    const showOnly = (words) => {
      map.focus = { strokes: [], marks: endMarks(city.find(from), city.find(to)) };
      this.#choices.replaceChildren(words);
      this.#announce(words.textContent ?? "");
    };
    if (!from || !to) {
      this.#requests.cancel();
      const hint = `Choose where to ${from ? "go" : "start"}: type a stop's name, or click the map.`;
      return showOnly(html("p", { class: "hint" }, hint));
    }
    const comfortCost = COMFORT_COSTS[this.#room.valueAsNumber];
    const wish = { from, to, at, arriveBy: this.#when.value === "true", comfortCost };
    this.#requests.run(
      (signal) => findChoices(wish, status, signal),
      (found) => {
        if (found.choices.length === 0) return showOnly(problem(found.notes.join(". ")));
        const legs = found.choices.flatMap((choice) => choice.legs);
        map.fit(legs.flatMap((leg) => placesOf(city, leg)).map((place) => place.at));
        this.#showChoices(found, at);
        this.#announce(`${count(found.choices.length, "way")} found`);
      },
      (error) => showOnly(this.#explain(error)),
    );
  }

  /**
   * @param {Choices} found
   * @param {string} at
   * @returns {void}
   */
  #showChoices(found, at) {
    const { city, crowding, map } = this.#shared;
    const { choices, notes } = found;
    const picked = choices[Number(readAddress().get("choice"))] ?? choices[0];
    const cards = choiceCards(choices, choices.indexOf(picked), at, crowding, (index) => {
      writeAddress({ choice: index === 0 ? "" : `${index}` }, "replace");
      this.#showChoices(found, at);
      byId(`choice-${index}`, HTMLElement).focus();
    });
    const remarks = notes.map((note) => html("p", { class: "note" }, sentence(note)));
    this.#choices.replaceChildren(cards, ...remarks);
    map.focus = choicesFocus(city, crowding, choices, picked);
  }

  /**
   * Where a place was not understood, what it may have meant is offered as buttons.
   * @param {unknown} error
   * @returns {HTMLElement}
   */
  #explain(error) {
    if (!(error instanceof Refusal) || error.candidates.length === 0) return problem(error);
    const [opening] = error.message.split("\n");
    const field = [this.#from, this.#to].find(({ place }) =>
      opening.includes(JSON.stringify(place)),
    );
    if (!field) return problem(error);
    const cards = candidateCards(error.candidates, (place) => {
      field.set(place);
      this.#onPlace(field);
    });
    return html("div", {}, html("h2", {}, `Which stop do you mean by “${field.place}”?`), cards);
  }

  /**
   * @param {string} words For screen readers.
   * @returns {void}
   */
  #announce(words) {
    byId("found", HTMLElement).textContent = words;
  }
}
