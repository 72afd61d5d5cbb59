// The page's half of a kernel: the queue of requests, the stop button, and typed input.
//
// JupyterLite has a queue too, but it drops every cell behind an error, even one that was meant to fail.

/** @import { KernelMessage } from "@jupyterlab/services" */
/** @import { Files } from "./files.js" */
/** @import { Answer, Line, Message, Outcome, Question } from "./messages.js" */

import { LoadError, Runner } from "./runner.js";

/** How long a failure's reply waits for the rest of a batch, such as "Run All Cells", to arrive. */
const BATCH_MILLISECONDS = 50;
const STOPPED_BY_FORCE = "this browser can stop a cell in no other way";

/** @typedef {{message: KernelMessage.IMessage, isBehindFailure: boolean, isInterrupted: boolean}} Request */

/**
 * @typedef {object} Setting
 * @property {string} name Different for each kernel.
 * @property {string} dialect Empty for the default one.
 * @property {Promise<Line>} line
 * @property {(message: KernelMessage.IMessage) => void} send
 * @property {Files} files
 * @property {(complaint: string) => void} complain Shows what no cell would.
 */

export class Kernel {
  #setting;
  /** @type {Runner | null} After a failure there is none, until the next request. */
  #runner = new Runner();
  #isShutDown = false;
  /** @type {Request[]} The first is being answered. */
  #queue = [];
  /** @type {string | undefined} */
  #typed;
  /** Ends the module's wait, if it is in one. */
  #wake = () => {};
  #sent = 0;
  #starts = 0;

  /** @param {Setting} setting */
  constructor(setting) {
    this.#setting = setting;
  }

  /** @param {KernelMessage.IMessage} message */
  take(message) {
    if (message.header.msg_type === "input_reply") {
      this.#typed = String(/** @type {{value: unknown}} */ (message.content).value);
      this.#wake();
    } else if (this.#queue.push({ message, isBehindFailure: false, isInterrupted: false }) === 1) {
      void this.#serve();
    }
  }

  /** It is meant for the first unfinished cell, whichever that is by the time it is felt. */
  async interrupt() {
    this.#mark("isInterrupted", true);
    this.#wake();
    if (this.#queue.length > 0 && (await this.#setting.line).by === "nothing") this.#runner?.end(STOPPED_BY_FORCE);
  }

  shutDown() {
    this.#runner?.end("it was shut down");
    this.#isShutDown = true;
  }

  /** @param {Question} question @returns {Promise<Answer>} */
  async answer(question) {
    const request = this.#queue[0];
    /** @type {Answer} */
    let answer = {};
    if (question.ask === "input") {
      this.#typed = undefined;
      // A question that came by the service worker may have overtaken what was printed before it.
      await pause(0);
      this.#send("stdin", question.request, request.message);
    } else if (question.ask === "wait") {
      if (question.milliseconds > 0 && !request.isInterrupted && this.#typed === undefined) {
        await Promise.race([pause(question.milliseconds), new Promise((wake) => (this.#wake = () => wake(null)))]);
      }
      [answer.line, this.#typed] = [this.#typed, undefined];
    } else {
      answer = await this.#setting.files.answer(question);
    }
    return { ...answer, isInterrupted: request.isInterrupted };
  }

  async #serve() {
    for (; !this.#isShutDown && this.#queue.length > 0; this.#queue.shift()) {
      const { message } = this.#queue[0];
      this.#send("iopub", { kind: "status", content: { execution_state: "busy" } }, message);
      const { reply, stopsQueue } = await this.#perform((this.#runner ??= new Runner()), this.#queue[0]);
      const text = await this.#setting.files.finish();
      if (text) this.#send("iopub", { kind: "stream", content: { name: "stderr", text } }, message);
      if (stopsQueue) {
        await pause(BATCH_MILLISECONDS);
        this.#mark("isBehindFailure", true);
      }
      if (reply) this.#send(message.channel, reply, message);
      this.#send("iopub", { kind: "status", content: { execution_state: "idle" } }, message);
    }
  }

  /** @param {Runner} runner @param {Request} request @returns {Promise<Outcome>} */
  async #perform(runner, request) {
    const { message } = request;
    const line = await this.#setting.line;
    const task = {
      kind: message.header.msg_type,
      metadata: JSON.stringify(message.metadata),
      content: JSON.stringify(message.content),
      isBehindFailure: request.isBehindFailure,
      isInterrupted: request.isInterrupted,
      dialect: this.#setting.dialect,
      kernel: `${this.#setting.name}-${this.#starts}`,
    };
    try {
      return await runner.perform(task, line, {
        publish: (news) => this.#send("iopub", news, message),
        answer: (question) => this.answer(question),
        stopped: () => this.#mark("isInterrupted", false),
      });
    } catch (failure) {
      return this.#startAfresh(failure, message);
    }
  }

  /** @param {unknown} failure @param {KernelMessage.IMessage} request @returns {Outcome} */
  #startAfresh(failure, request) {
    this.#runner = null;
    this.#starts += 1;
    const { ename, evalue } = explained(failure);
    if (failure instanceof LoadError && this.#starts === 1) this.#setting.complain(evalue);
    const error = { ename, evalue, traceback: [`${ename}: ${evalue}`] };
    this.#send("iopub", { kind: "error", content: error }, request);
    const kind = request.header.msg_type.replace("_request", "_reply");
    const reply = { kind, content: { status: "error", execution_count: 0, ...error } };
    return { reply: kind.endsWith("_reply") ? reply : null, stopsQueue: true };
  }

  /** @param {"isInterrupted" | "isBehindFailure"} flag @param {boolean} value */
  #mark(flag, value) {
    for (const request of this.#queue) request[flag] = value;
  }

  /** @param {KernelMessage.Channel} channel @param {Message} message @param {KernelMessage.IMessage} parent */
  #send(channel, { kind, content }, { header }) {
    const own = { msg_id: `${this.#setting.name}-${this.#sent++}`, msg_type: kind, date: new Date().toISOString() };
    const whole = { channel, header: { ...header, ...own }, parent_header: header, metadata: {}, content };
    if (!this.#isShutDown) this.#setting.send(/** @type {KernelMessage.IMessage} */ (whole));
  }
}

/** @param {unknown} failure */
function explained(failure) {
  if (failure instanceof LoadError) {
    const evalue = `Lithp could not be loaded (${failure.message}). Check the connection, and reload the page.`;
    return { ename: "KernelNotLoaded", evalue };
  }
  const evalue = `Lithp had to start afresh (${failure}). Every definition is gone: run the cells again.`;
  return { ename: "KernelRestarted", evalue };
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
