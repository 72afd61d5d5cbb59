// Runs cells in the WebAssembly module under Node, with no browser: node tools/module.mjs MODULE
//
// The input is a JSON list of a dialect and some cells. The output is a list of what each cell published, with its
// seconds and the module's memory.

/** @import { Message, News } from "../web/extension/kernel/messages.js" */

import { readFileSync } from "node:fs";

import { instantiate } from "../web/extension/kernel/module.js";

const code = readFileSync(process.argv[2]);
const [dialect, ...cells] = /** @type {string[]} */ (JSON.parse(readFileSync(0, "utf8")));
/** @type {Message[]} */
const published = [];
const { perform, memory } = await instantiate(code, {
  tell: (/** @type {News} */ news) => {
    if ("iopub" in news) published.push(news.iopub);
    if ("panic" in news) console.error(news.panic);
  },
  ask: (question) => (question.ask === "wait" ? {} : { error: "there is no such file" }),
  suspends: false,
});
const runs = [];
for (const cell of cells) {
  const [start, content] = [performance.now(), JSON.stringify({ code: cell })];
  const flags = { isBehindFailure: false, isInterrupted: false };
  await perform({ kind: "execute_request", metadata: "{}", content, ...flags, dialect, kernel: "node" });
  const seconds = (performance.now() - start) / 1000;
  runs.push({ published: published.splice(0), seconds, bytes: memory.buffer.byteLength });
}
console.log(JSON.stringify(runs));
