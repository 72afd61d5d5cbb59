// Runs a notebook as its next reader would, and compares each result with the one on the page.

/** @import { ICodeCellModel } from "@jupyterlab/cells" */
/** @import { Link } from "./link.js" */
/** @import { Mark } from "./marks.js" */
/** @import { Result } from "./messages.js" */

const LONGEST_SHOWN = 2000;
/** The lines in which a drawing says what it gave up to fit its page. */
const ABRIDGEMENTS = /^(?:Left out: .*|.* shows more\.)$/gm;
/** The table of `%%time`, with its spaces evened out, and the line that heads what one column of a comparison shows. */
const TIMINGS = /time [\d.]+ m?s calls \S+ allocation \S+ bytes deepest stack \S+ frames? suspensions \S+ made, \S+ forced(?:, and \S+ small sums done at once)? ?/g;
const COLUMN_HEADINGS = /^ *In \S+:$/gm;
/** How the HTML of a note on definitions starts. */
const NOTE_BOX = /^<div [^>]*border-left:3px solid #d9a520/;

/** @typedef {Result & {drawings: string[]}} Shown A result on the page, with those of its displays that are not notes. */

/**
 * @param {Link} link @param {ICodeCellModel[]} codeCells
 * @returns {Promise<{marks: Map<string, Mark>, summary: string}>} The marks are by cell, from the top.
 */
export async function rehearse(link, codeCells) {
  /** @type {(cell: ICodeCellModel, tag: string) => boolean} */
  const hasTag = (cell, tag) => [cell.getMetadata("tags")].flat().includes(tag);
  const cells = codeCells.filter((cell) => cell.sharedModel.getSource().trim() && !hasTag(cell, "skip-execution"));
  const sent = cells.map(({ id, sharedModel, executionCount }) => ({ id, code: sharedModel.getSource(), count: executionCount }));
  const { results } = await link.ask("rehearse", { cells: sent });
  /** @type {Map<string, Mark>} */
  const marks = new Map();
  let unrun = 0;
  results.forEach((theirs, index) => {
    const cell = cells[index];
    if (cell.isDisposed) return;
    const hasRun = cell.executionCount !== null || cell.outputs.length > 0;
    const mark = markFor(hasRun ? resultOf(cell) : null, theirs, hasTag(cell, "raises-exception"));
    if (mark) marks.set(cell.id, mark);
    else if (!hasRun) unrun += 1;
  });
  return { marks, summary: summary([...marks.values()], unrun, results.at(-1)?.error?.kind === "Interrupted") };
}

/** @param {ICodeCellModel} cell @returns {Shown} */
function resultOf(cell) {
  const outputs = /** @type {any[]} */ (cell.outputs.toJSON());
  /** @param {string} type */
  const ofType = (type) => outputs.filter((output) => output.output_type === type);
  /** @param {any} output */
  const text = (output) => [output.text ?? output.data["text/plain"] ?? ""].flat().join("");
  /** A note is plain text, or in a box. @param {any} output */
  const isDrawing = ({ data }) => ("text/html" in data ? !NOTE_BOX.test([data["text/html"]].flat().join("")) : "image/svg+xml" in data);
  const [error] = ofType("error");
  return {
    printed: ofType("stream").map(text),
    displays: ofType("display_data").map(text),
    drawings: ofType("display_data").filter(isDrawing).map(text),
    value: ofType("execute_result").map(text)[0] ?? null,
    error: error ? { kind: error.ename, message: error.evalue } : null,
  };
}

/** @param {Shown | null} ours @param {Result} theirs @param {boolean} mayFail @returns {Mark | null} */
function markFor(ours, theirs, mayFail) {
  const doubt = theirs.error?.kind === "Interrupted" ? "the run was interrupted here" : theirs.doubt;
  if (doubt) return { kind: "unsure", sentence: `Not compared: ${doubt}.` };
  const stops = theirs.error && !mayFail ? " Run All Cells stops here." : "";
  if (!ours) {
    /** @type {[string, string][]} */
    const results = [["The next reader", written(theirs, [])]];
    return stops ? { kind: "stops", sentence: `It fails for the next reader.${stops}`, results } : null;
  }
  // The page has notes and timings among its displays, which a rehearsal leaves out.
  const [missing, extra] = [unshared(theirs, ours), unshared(ours, theirs)];
  const lost = extra.filter((display) => ours.drawings.includes(display) && essence(display));
  if (missing.length + lost.length === 0 && gist(ours) === gist(theirs)) {
    return stops ? { kind: "stops", sentence: `The next reader gets this error too.${stops}` } : null;
  }
  const isAbridged = [...missing, ...lost].some((display) => display.includes("Left out: "));
  if (gist(ours) === gist(theirs) && missing.length === lost.length && isAbridged) {
    return { kind: "unsure", sentence: "Its drawing would be another, but perhaps only in what is left out to fit the page." };
  }
  return {
    kind: "differs",
    sentence: `The next reader gets another result.${stops}`,
    results: [
      ["Here", written(ours, missing.length > 0 ? extra : lost)],
      ["The next reader", written(theirs, missing)],
    ],
  };
}

/** The numbers of runs depend on the order, and the advice after an error's first sentence on what else is defined. @param {Result} result */
const gist = ({ printed, value, error }) =>
  JSON.stringify([overprinted(printed), value, error?.kind, unnumbered(error?.message.split(/(?<=\.)\s/)[0] ?? "")]);

/** Printed text as the page keeps it, once carriage returns and backspaces have had their effect. @param {string[]} pieces */
const overprinted = (pieces) => pieces.map(overprintedPiece).join("");

/** @param {string} text */
function overprintedPiece(text) {
  return text.replace(/[^\n]+/g, (line) => {
    let [before, after] = ["", ""];
    for (const part of line.split(/([\b\r])/)) {
      if (part === "\r") [before, after] = ["", before + after];
      else if (part !== "\b") [before, after] = [before + part, after.slice(part.length)];
      else if (before) [before, after] = [before.slice(0, -1), after.slice(1)];
    }
    return before + after;
  });
}

/** @param {string} text */
const unnumbered = (text) => text.replace(/In \[\d+\]/g, "In [ ]");

/** Of a live output, only the newest result counts. @param {string} display */
function essence(display) {
  const live = /^(?:Live|Paused|Ended)\b.*\n(?:(?:now |last) ([^]*?)\nwas {2}|([^]*))/.exec(display);
  const text = unnumbered(live ? (live[1] ?? live[2]) : display).replace(ABRIDGEMENTS, "").replace(COLUMN_HEADINGS, "");
  return text.replace(/\s+/g, " ").replace(TIMINGS, "").trim();
}

/** The displays of one result that another lacks. @param {Result} one @param {Result} other */
function unshared(one, other) {
  const unmatched = other.displays.map(essence);
  return one.displays.filter((display) => {
    const place = unmatched.indexOf(essence(display));
    if (place >= 0) unmatched.splice(place, 1);
    return place < 0;
  });
}

/** @param {Result} result @param {string[]} displays */
function written({ printed, value, error }, displays) {
  const parts = [overprinted(printed).replace(/\n$/, ""), ...displays, value, error && `${error.kind}: ${error.message}`];
  const text = parts.filter(Boolean).join("\n") || "(nothing)";
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

/** @param {Mark[]} marks @param {number} unrun @param {boolean} isInterrupted */
function summary(marks, unrun, isInterrupted) {
  /** @param {number} count */
  const cells = (count) => `${count} cell${count === 1 ? "" : "s"}`;
  const [differs, stops, unsure] = ["differs", "stops", "unsure"].map((kind) => marks.filter((it) => it.kind === kind).length);
  const isWhole = !isInterrupted && unsure + unrun === 0;
  const sentences = [
    differs > 0 && `The next reader gets another result in ${cells(differs)}.`,
    differs === 0 && (isWhole ? "The next reader gets the same results." : "No result was found to differ."),
    stops > 0 && `Run All Cells would stop at an error, in ${cells(stops)}.`,
    unrun > 0 && `There is no result on the page for ${cells(unrun)}.`,
    isInterrupted ? "The run was interrupted." : unsure > 0 && `${cells(unsure)} could not be compared.`,
  ];
  return sentences.filter(Boolean).join(" ");
}
