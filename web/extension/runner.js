// One worker, as the page sees it. When its module fails, it is of no more use.

/** @import { Answer, FromWorker, Line, Message, Outcome, Question, Task, ToWorker } from "./messages.js" */

/**
 * @typedef {object} Listener
 * @property {(message: Message) => void} publish
 * @property {(question: Question) => Promise<Answer>} answer
 * @property {() => void} stopped An interrupt has been felt.
 */

export class Runner {
  #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module", name: "lithp" });
  /** @type {(cause: string) => void} */
  #fail = () => {};

  /**
   * Fails with the cause as a string, if the module does.
   * @param {Task} task
   * @param {Line} line
   * @param {Listener} listener
   * @returns {Promise<Outcome>}
   */
  perform(task, line, listener) {
    return new Promise((resolve, reject) => {
      this.#fail = reject;
      this.#worker.onerror = (event) => reject(event.message ?? "its worker could not be loaded");
      this.#worker.onmessage = async (/** @type {MessageEvent<FromWorker>} */ { data }) => {
        if ("iopub" in data) listener.publish(data.iopub);
        else if ("question" in data) this.#send({ answer: await listener.answer(data.question) });
        else if ("stopped" in data) listener.stopped();
        else if ("outcome" in data) resolve(data.outcome);
        else reject("trap" in data ? data.trap : (data.panic ?? "a panic"));
      };
      this.#send({ task, line });
    });
  }

  /** @param {string} cause */
  end(cause) {
    this.#worker.terminate();
    this.#fail(cause);
  }

  /** @param {ToWorker} message */
  #send(message) {
    this.#worker.postMessage(message);
  }
}
