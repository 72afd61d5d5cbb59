// The line from one notebook or console to its kernel, for as long as that kernel is Lithp.

/** @import { ISessionContext } from "@jupyterlab/apputils" */
/** @import { KernelMessage as Messages } from "@jupyterlab/services" */
/** @import { Cell, Requests, Survey, Vouching } from "./messages.js" */

import { KernelMessage, Notification } from "./jupyter.js";
import { Words } from "./syntax.js";

/** How long a pause must be before the kernel is asked again: in typing, and in a batch of cells. */
const AFTER_EDIT_MILLISECONDS = 300;
const AFTER_RUN_MILLISECONDS = 60;

/** The requests that are over too soon to be worth showing the kernel as busy. */
export const BRIEF_REQUESTS = ["survey", "vocabulary", "definition"].map((name) => `lithp_${name}_request`);

/**
 * @typedef {object} Page A notebook or a console, as its link sees it.
 * @property {HTMLElement} node
 * @property {() => Cell[] | undefined} cells
 * @property {(survey: Survey | null) => void} show `null` means that the kernel has restarted or gone.
 * @property {() => void} recolour
 * @property {() => void} stop The kernel is now another language's.
 */

/** The kernel has answered with an error. */
export class Refusal extends Error {}

export class Link {
  #context;
  #page;
  /** Holds `aria-busy` from a change until the kernel's answer to it is shown. */
  #status;
  #isLithp = false;
  /** The kernel may not know the page as it now is. */
  #isUntold = true;
  /** @type {Cell[] | undefined} The cells that it has, if those are known. */
  #told;
  /** It has said that its last run changed no mark, and has run nothing since. */
  #isVouchedFor = false;
  #isRefused = false;
  /** Counts the events that put an answer out of date while it is on its way. */
  #events = 0;
  /** @type {object | null} Stands for the last survey, until it is answered. */
  #awaited = null;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  /** @type {Survey | null} */
  #survey = null;
  /** @type {Map<string, Words | null>} By dialect. `null` is one that has been asked for, or that does not exist. */
  #words = new Map();
  /** @type {Words | null} */
  #currentWords = null;
  #watcher;
  /** @type {number | undefined} That of an output. It is measured again only when the page changes size. */
  #width;

  /** @param {ISessionContext} context @param {Page} page @param {HTMLElement} status */
  constructor(context, page, status) {
    this.#context = context;
    this.#page = page;
    this.#status = status;
    let width = 0;
    this.#watcher = new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width === 0 || contentRect.width === width) return;
      width = contentRect.width;
      this.#width = undefined;
      this.edited();
    });
    this.#watcher.observe(page.node);
    context.kernelChanged.connect(this.#identify, this);
    context.statusChanged.connect(this.#noteStatus, this);
    context.connectionStatusChanged.connect(this.#reconnected, this);
    context.iopubMessage.connect(this.#overhear, this);
    void this.#identify();
  }

  dispose() {
    this.#isLithp = false;
    this.#watcher.disconnect();
    this.#context.kernelChanged.disconnect(this.#identify, this);
    this.#context.statusChanged.disconnect(this.#noteStatus, this);
    this.#context.connectionStatusChanged.disconnect(this.#reconnected, this);
    this.#context.iopubMessage.disconnect(this.#overhear, this);
    this.#context.session?.kernel?.anyMessage.disconnect(this.#noteRun, this);
  }

  /**
   * @template {keyof Requests} Name
   * @param {Name} name @param {Requests[Name][0]} content @returns {Promise<Requests[Name][1]>}
   */
  async ask(name, content) {
    const kernel = this.#context.session?.kernel;
    if (!kernel || !this.#isLithp) throw new Error("The kernel is not running.");
    const { clientId: session, username } = kernel;
    const request = /** @type {any} */ ({ msgType: `lithp_${name}_request`, channel: "shell", session, username, content });
    const future = kernel.sendShellMessage(/** @type {any} */ (KernelMessage.createMessage(request)), true);
    const reply = /** @type {any} */ (await future.done).content;
    if (reply.status !== "ok") throw new Refusal(reply.evalue);
    return reply;
  }

  /** The cells or their width have changed. */
  edited() {
    this.#isUntold = true;
    this.#askLater(AFTER_EDIT_MILLISECONDS);
  }

  /** An output has come or gone. If it has gone then its cell may be running, and a survey would only get in the way. */
  ran(hasGone = false) {
    this.#askLater(hasGone ? AFTER_EDIT_MILLISECONDS : AFTER_RUN_MILLISECONDS);
  }

  /** A cell is about to be sent, and what the kernel does not yet know must go ahead of it. */
  flush() {
    if (this.#isLithp && this.#isUntold) void this.#tell();
    this.ran(true);
  }

  /**
   * A dialect that is new to the page is given the current one's words until its own have come.
   * @type {import("./syntax.js").Dictionary}
   */
  dictionary = (dialect) => {
    if (dialect && !this.#words.has(dialect)) void this.#learn(dialect).then(() => this.#page.recolour());
    return /** @type {Words} */ ((dialect && this.#words.get(dialect)) || this.#currentWords);
  };

  /** @param {string} dialect */
  async #learn(dialect) {
    this.#words.set(dialect, null);
    try {
      this.#words.set(dialect, new Words(await this.ask("vocabulary", { dialect }), this.#survey?.ownDialects));
    } catch (failure) {
      if (!(failure instanceof Refusal)) this.#words.delete(dialect);
    }
  }

  async #identify() {
    this.#noteStatus(this.#context, "restarting");
    const kernel = this.#context.session?.kernel;
    if (!kernel) return;
    this.#isLithp = false;
    const { implementation } = await kernel.info;
    if (kernel !== this.#context.session?.kernel) return;
    this.#isLithp = implementation === "lithp";
    if (this.#isLithp) kernel.anyMessage.connect(this.#noteRun, this);
    if (this.#isLithp) return this.ran();
    if (this.#currentWords) this.#page.stop();
    this.#currentWords = null;
  }

  /** @param {unknown} _ @param {string} status */
  #noteStatus(_, status) {
    if (!["restarting", "autorestarting", "dead"].includes(status)) return;
    this.#forgetTelling();
    this.#events += 1;
    if (this.#currentWords) this.#page.show(null);
  }

  #forgetTelling() {
    this.#isUntold = true;
    this.#told = undefined;
  }

  /** An answer may have been lost with the connection. @param {unknown} _ @param {string} status */
  #reconnected(_, status) {
    if (status !== "connected") return;
    this.#awaited = null;
    this.#forgetTelling();
    this.edited();
  }

  /** @param {unknown} _ @param {{msg: Messages.IMessage}} message */
  #noteRun(_, { msg: { header, content } }) {
    if (header.msg_type !== "execute_request" && header.msg_type !== "execute_reply") return;
    const { lithp, execution_count: count } = /** @type {{lithp?: Vouching, execution_count?: number}} */ (content);
    // A survey that is on its way may reach the kernel after this run, with the cell's former count.
    if (lithp && this.#awaited) this.#told = undefined;
    if (lithp && this.#told?.[lithp.place]) this.#told[lithp.place].count = count;
    this.#isVouchedFor = Boolean(lithp?.hasSameMarks);
  }

  /** Another page or a console may share the kernel. @param {unknown} _ @param {Messages.IMessage} message */
  #overhear(_, { header, parent_header: parent }) {
    if (!this.#isLithp || header.msg_type !== "status") return;
    const { msg_type: kind, session } = /** @type {{msg_type?: string, session?: string}} */ (parent);
    if (kind === "execute_request" || kind === "kernel_info_request") this.ran();
    const isAnothers = session !== this.#context.session?.kernel?.clientId;
    if (isAnothers && (kind === "lithp_survey_request" || kind === "execute_request")) this.#forgetTelling();
  }

  /** @param {number} milliseconds */
  #askLater(milliseconds) {
    if (!this.#isLithp) return;
    this.#events += 1;
    if (this.#status.ariaBusy !== "true") this.#status.ariaBusy = "true";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      // Requests would pile up behind a long cell, so one that has to wait is sent when the last is answered.
      if (!this.#awaited) void this.#tell();
    }, milliseconds);
  }

  async #tell() {
    const events = this.#events;
    this.#isUntold = false;
    const request = (this.#awaited = {});
    try {
      const survey = await this.#surveyOf(this.#page.cells());
      if (String(survey.ownDialects) !== String(this.#survey?.ownDialects)) this.#words.clear();
      this.#survey = survey;
      if (!this.#words.get(survey.row)) await this.#learn(survey.row);
      const words = this.#words.get(survey.row);
      if (events !== this.#events || !words) return;
      const isNew = words !== this.#currentWords;
      this.#currentWords = words;
      this.#page.show(survey);
      if (isNew) this.#page.recolour();
      if (events === this.#events) this.#status.ariaBusy = "false";
    } catch (failure) {
      // A request is cancelled when its kernel goes, and the next kernel is told afresh.
      this.#forgetTelling();
      console.debug(failure);
    } finally {
      if (this.#awaited === request) this.#awaited = null;
      if (events !== this.#events && this.#timer === undefined) this.ran();
    }
  }

  /**
   * If the kernel refuses the changes, it is told all the cells. If it refuses those, it is told to forget its own.
   * @param {Cell[] | undefined} cells @returns {Promise<Survey>}
   */
  async #surveyOf(cells) {
    const changed = cells && changes(this.#told, cells);
    if (this.#survey && this.#isVouchedFor && changed?.length === 0 && this.#width !== undefined) return this.#survey;
    const width = (this.#width ??= outputWidth(this.#page.node));
    this.#told = cells;
    try {
      const survey = await this.ask("survey", changed ? { width, changed } : { width, cells });
      this.#isRefused = false;
      return survey;
    } catch (failure) {
      if (!(failure instanceof Refusal)) throw failure;
      this.#told = undefined;
      if (changed) return this.#surveyOf(this.#page.cells());
      if (!this.#isRefused) Notification.warning(`No cells are marked. ${failure.message}`, { autoClose: 10_000 });
      this.#isRefused = true;
      return this.ask("survey", { width, withdraws: true });
    }
  }
}

/**
 * The cells that differ, unless some have come, gone or moved.
 * @param {Cell[] | undefined} before @param {Cell[]} now
 */
function changes(before, now) {
  if (before?.length !== now.length || now.some(({ id }, place) => id !== before[place].id)) return undefined;
  return [...now.entries()].filter(
    ([place, { code, count, live }]) => code !== before[place].code || count !== before[place].count || live !== before[place].live,
  );
}

/** An output is as wide as a cell's text, less a margin. It is not known while the page is hidden. @param {HTMLElement} node */
function outputWidth(node) {
  for (const { clientWidth } of node.querySelectorAll(".jp-InputArea-editor, .jp-MarkdownOutput")) {
    if (clientWidth > 20) return clientWidth - 20;
  }
  return undefined;
}
