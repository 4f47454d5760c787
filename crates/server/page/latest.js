// Of the requests for one part of the page, only the latest counts, whichever is answered last.

export class Latest {
  #controller = new AbortController();

  /** @param {HTMLElement} [region] Marked as busy while a request is open. */
  constructor(region) {
    this.region = region;
  }

  /**
   * @template Answer
   * @param {(signal: AbortSignal) => Promise<Answer>} ask
   * @param {(answer: Answer) => void} show
   * @param {(error: unknown) => void} fail
   * @returns {void}
   */
  run(ask, show, fail) {
    this.cancel();
    const { signal } = (this.#controller = new AbortController());
    /** @param {() => void} finish */
    const ifLatest = (finish) => {
      if (signal.aborted) return;
      this.region?.removeAttribute("aria-busy");
      finish();
    };
    this.region?.setAttribute("aria-busy", "true");
    ask(signal).then(
      (answer) => ifLatest(() => show(answer)),
      (error) => ifLatest(() => fail(error)),
    );
  }

  /** @returns {void} */
  cancel() {
    this.#controller.abort();
    this.region?.removeAttribute("aria-busy");
  }
}
