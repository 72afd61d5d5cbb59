// Runs the module off the page's thread, and carries its questions to the page.

/** @import { Answer, FromWorker, Line, Question, ToWorker } from "./messages.js" */

import { instantiate } from "./module.js";

const OUT_OF_REACH = "a running cell cannot reach the page in this browser. Reloading the page may help";

/** @type {ReturnType<typeof instantiate> | undefined} */
let instance;
/** @type {(answer: Answer) => void} */
let resume = () => {};

/** @param {FromWorker} message */
const tell = (message) => self.postMessage(message);

/**
 * @param {Line} line
 * @param {Question} question
 * @returns {Answer | Promise<Answer>}
 */
function ask(line, question) {
  if (line.by === "suspending") {
    tell({ question });
    return new Promise((resolve) => (resume = resolve));
  }
  if (line.by === "nothing") return { error: OUT_OF_REACH };
  try {
    const request = new XMLHttpRequest();
    request.open("POST", line.url, false);
    const data = { kernel: line.kernel, question };
    request.send(JSON.stringify({ browsingContextId: line.browsingContextId, data }));
    return JSON.parse(request.responseText);
  } catch {
    return { error: OUT_OF_REACH };
  }
}

/** @param {Line} line */
async function load(line) {
  const response = await fetch(new URL("lithp.wasm", import.meta.url));
  if (!response.ok) throw new Error(`its module could not be fetched: ${response.status}`);
  const suspends = line.by === "suspending";
  return instantiate(await response.arrayBuffer(), { tell, ask: (question) => ask(line, question), suspends });
}

self.onmessage = async (/** @type {MessageEvent<ToWorker>} */ { data }) => {
  if ("answer" in data) {
    resume(data.answer);
    return;
  }
  const module = await (instance ??= load(data.line)).catch((failure) => tell({ unloaded: failure.message }));
  try {
    await module?.perform(data.task);
  } catch (trap) {
    tell({ trap: String(trap) });
  }
};
