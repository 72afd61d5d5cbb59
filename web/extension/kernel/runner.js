// One worker, as the page sees it. When its module fails, it is of no more use.

/** @import { Answer, FromWorker, Line, Message, Outcome, Question, Task, ToWorker } from "./messages.js" */

/**
 * @typedef {object} Listener
 * @property {(message: Message) => void} publish
 * @property {(question: Question) => Promise<Answer>} answer
 * @property {() => void} stopped An interrupt has been felt.
 */

/** The worker or its module could not be fetched, as happens once a new build has taken their place. */
export class LoadError extends Error {}

export class Runner {
  #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module", name: "lithp" });
  /** @type {unknown} Why the worker is of no more use, if it is not. */
  #failure;
  /** @type {(failure: unknown) => void} Ends the task in hand. */
  #reject = () => {};

  constructor() {
    this.#worker.onerror = (event) => this.end(event.message ?? new LoadError("its worker could not be fetched"));
  }

  /**
   * Fails with a `LoadError`, or with the cause as a string if the module fails.
   * @param {Task} task
   * @param {Line} line
   * @param {Listener} listener
   * @returns {Promise<Outcome>}
   */
  perform(task, line, listener) {
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      this.#worker.onmessage = async (/** @type {MessageEvent<FromWorker>} */ { data }) => {
        if ("iopub" in data) listener.publish(data.iopub);
        else if ("question" in data) this.#send({ answer: await listener.answer(data.question) });
        else if ("stopped" in data) listener.stopped();
        else if ("outcome" in data) resolve(data.outcome);
        else if ("unloaded" in data) this.end(new LoadError(data.unloaded));
        else this.end("trap" in data ? data.trap : (data.panic ?? "a panic"));
      };
      this.#send({ task, line });
    });
  }

  /** @param {string | LoadError} failure */
  end(failure) {
    this.#worker.terminate();
    this.#reject((this.#failure ??= failure));
  }

  /** @param {ToWorker} message */
  #send(message) {
    this.#worker.postMessage(message);
  }
}
