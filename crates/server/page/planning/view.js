// The planning view: one question at a time, with its findings, its tables and its map.

import { readAddress, writeAddress } from "../address.js";
import { ask, spreadsheetAddress } from "../api.js";
import { button, byId, problem } from "../dom.js";
import { Latest } from "../latest.js";
import { showLegend } from "../legend.js";
import { noticeSample } from "../notice.js";
import { plainBackdrop } from "../rider/layers.js";
import { answerParts } from "./answer.js";
import { Controls } from "./controls.js";
import { PeriodFields, periodIn, periodOf } from "./days.js";
import { revealTrip } from "./grid.js";
import { QUESTIONS, queryOf } from "./questions.js";

/** @import { Answer, Query } from "../api.js" */
/** @import { Shared } from "../main.js" */
/** @import { Point } from "../map/camera.js" */
/** @import { Question } from "./questions.js" */
/** @import { Go, Scene, Subject } from "./scene.js" */

export class PlanningView {
  #section = byId("planning", HTMLElement);
  #answer = byId("answer", HTMLElement);
  #download = byId("download", HTMLAnchorElement);
  #requests = new Latest(this.#answer);
  #drawing = new Latest(byId("map", HTMLElement));
  /** @type {Map<string, Answer>} By day type, for one period. Several questions draw them, and they are large. */
  #volumes = new Map();
  #periodOfVolumes = "";
  /** @type {Point[] | undefined} What the map was last fitted to. The same frame again keeps the reader's zoom. */
  #frame;
  #buttons;
  #controls;
  #period;
  #shared;

  /** @param {Shared} shared */
  constructor(shared) {
    this.#shared = shared;
    this.#controls = new Controls(shared.city, this.#go);
    this.#period = new PeriodFields(byId("controls", HTMLElement), this.#go);
    this.#buttons = QUESTIONS.map(({ name, label }) =>
      button({}, () => this.#go({ question: name }), label),
    );
    byId("questions", HTMLElement).append(...this.#buttons);
    this.#section.classList.toggle("closed", !shared.settings.planner);
  }

  /** @returns {void} */
  show() {
    this.#frame = undefined;
    this.#clearMap();
    this.#refresh();
  }

  /** @returns {void} */
  hide() {
    this.#requests.cancel();
    this.#drawing.cancel();
  }

  /** @type {Go} */
  #go = (changes) => {
    writeAddress(changes, "push");
    this.#refresh();
  };

  /** @returns {void} */
  #refresh() {
    const address = readAddress();
    const question = QUESTIONS.find(({ name }) => name === address.get("question")) ?? QUESTIONS[0];
    const query = queryOf(question, address, this.#shared.city);
    this.#buttons.forEach((it, index) =>
      it.setAttribute("aria-pressed", `${QUESTIONS[index] === question}`),
    );
    if (this.#shared.settings.planner) this.#period.load();
    if (!this.#answer.hasChildNodes()) this.#showHeading(question, query);
    this.#drawing.cancel();
    this.#requests.run(
      (signal) => ask(question.name, query, signal),
      (answer) => {
        const { city, map } = this.#shared;
        const go = this.#go;
        const subject = { city, camera: map.camera, query, answer, go };
        if (answer.is_sample) noticeSample();
        this.#showHeading(question, query, answer);
        this.#answer.replaceChildren(...answerParts(question.name, subject));
        revealTrip(this.#answer, address.get("trip"));
        this.#draw(question, subject);
        byId("answered", HTMLElement).textContent = answer.findings[0] ?? answer.title;
      },
      (error) => {
        this.#showHeading(question, query);
        this.#answer.replaceChildren(problem(error));
        this.#clearMap();
        byId("answered", HTMLElement).textContent = this.#answer.textContent;
      },
    );
  }

  /**
   * A large network's volumes take longer than its answers, which do not wait for them.
   * @param {Question} question
   * @param {Subject} subject
   * @returns {void}
   */
  #draw(question, subject) {
    if (!question.drawsVolumes) return this.#showScene(question.scene(subject));
    this.#drawing.run(
      (signal) => this.#volumesOn(subject, signal),
      (volumes) => this.#showScene(question.scene({ ...subject, volumes })),
      (error) => {
        this.#clearMap();
        showLegend("why the map has no riders", [problem(error)]);
      },
    );
  }

  /**
   * @param {Subject} subject
   * @param {AbortSignal} signal
   * @returns {Promise<Answer>}
   */
  async #volumesOn({ query, answer: { day_type } }, signal) {
    const period = periodIn(new URLSearchParams(query));
    if (JSON.stringify(period) !== this.#periodOfVolumes) this.#volumes = new Map();
    this.#periodOfVolumes = JSON.stringify(period);
    const kept = this.#volumes;
    const volumes =
      kept.get(day_type ?? "") ??
      (await ask("volumes", day_type ? { ...period, day_type } : period, signal));
    kept.set(day_type ?? "", volumes);
    return volumes;
  }

  /**
   * @param {Question} question
   * @param {Query} query
   * @param {Answer} [answer]
   * @returns {void}
   */
  #showHeading(question, query, answer) {
    // The panel's width depends on the question.
    if (document.body.dataset.question !== question.name) this.#frame = undefined;
    document.body.dataset.question = question.name;
    this.#section.parentElement?.scrollTo(0, 0);
    byId("question", HTMLElement).textContent = answer?.title ?? question.label;
    byId("period", HTMLElement).textContent = answer ? periodOf(answer) : "";
    this.#download.hidden = !answer;
    this.#download.href = spreadsheetAddress(question.name, query);
    this.#controls.show(question, query, answer);
    this.#period.show(query);
  }

  /**
   * @param {Scene} scene
   * @returns {void}
   */
  #showScene({ backdrop, focus, pointing, legend, frame }) {
    const { map } = this.#shared;
    Object.assign(map, { backdrop, focus, pointing });
    showLegend("what the map draws for this answer", legend);
    if (frame !== this.#frame) map.fit(frame);
    this.#frame = frame;
  }

  /** @returns {void} */
  #clearMap() {
    const { city } = this.#shared;
    this.#showScene({
      backdrop: plainBackdrop(city),
      focus: { strokes: [], marks: [] },
      pointing: { pick: () => {}, describe: () => undefined },
      legend: [],
      frame: city.core,
    });
  }
}
