// The WebAssembly module as a function. web/src/boundary.rs is the other side.

/** @import { Answer, News, Question, Task } from "./messages.js" */

/**
 * @typedef {object} Surroundings
 * @property {(news: News) => void} tell
 * @property {(question: Question) => Answer | Promise<Answer>} ask It may promise only if `suspends`.
 * @property {boolean} suspends
 */

/**
 * @param {BufferSource} code
 * @param {Surroundings} surroundings
 * @returns {Promise<{perform: (task: Task) => Promise<void>, memory: WebAssembly.Memory}>}
 */
export async function instantiate(code, { tell, ask, suspends }) {
  let held = new Uint8Array();
  /** Keeps a message for the module to take, and gives its length. @param {Task | Answer} message */
  const hold = (message) => (held = new TextEncoder().encode(JSON.stringify(message))).length;
  /** A view lasts only until the memory grows. @param {number} start @param {number} length */
  const bytes = (start, length) => new Uint8Array(memory.buffer, start >>> 0, length >>> 0);
  /** @param {number} start @param {number} length */
  const read = (start, length) => JSON.parse(new TextDecoder().decode(bytes(start, length)));
  /** @param {number} start @param {number} length */
  const answer = (start, length) => {
    const given = ask(read(start, length));
    return given instanceof Promise ? given.then(hold) : hold(given);
  };
  const worker = {
    /** @param {number} start @param {number} length */
    tell: (start, length) => tell(read(start, length)),
    ask: suspends ? new WebAssembly.Suspending(answer) : answer,
    /** @param {number} start */
    take: (start) => bytes(start, held.length).set(held),
    now: () => performance.now(),
    date: () => Date.now(),
  };
  const { exports } = (await WebAssembly.instantiate(code, { worker })).instance;
  const memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  const exported = /** @type {(length: number) => void} */ (exports.perform);
  const perform = suspends ? WebAssembly.promising(exported) : exported;
  return { perform: async (task) => perform(hold(task)), memory };
}
