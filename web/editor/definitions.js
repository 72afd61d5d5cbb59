// Goes from a name to the cell whose definition it means.

/** @import { CodeCell } from "@jupyterlab/cells" */
/** @import { NotebookPanel } from "@jupyterlab/notebook" */
/** @import { Link } from "./link.js" */
/** @import { Form } from "./syntax.js" */

import { Notification, Text } from "./jupyter.js";
import { read } from "./syntax.js";

/** @typedef {{cell: CodeCell, at: number}} Place */

/** @param {CodeCell} cell */
const codeOf = (cell) => cell.model.sharedModel.getSource();

/** @param {NotebookPanel} panel @param {Link} link @param {CodeCell[]} cells @param {Place} clicked */
export async function goToDefinition({ content, sessionContext }, link, cells, { cell, at }) {
  const code = codeOf(cell);
  const { tokens } = read(code, link.dictionary);
  const token = tokens.find(({ kind, from, to }) => ["name", "keyword"].includes(kind) && from <= at && at <= to);
  if (!token) return;
  const name = code.slice(token.from, token.to);
  const { id, executionCount: count } = cell.model;
  const question = { cell: { id, code, count }, cursor: Text.jsIndexToCharIndex(token.from, code) };
  // A busy kernel would answer only when the user had gone on to something else.
  const isIdle = sessionContext.session?.kernel?.status === "idle";
  const { origin, text, isLocal } = isIdle ? await link.ask("definition", question) : {};
  /** @param {string} sentence */
  const say = (sentence) => void Notification.info(sentence, { autoClose: 4000 });
  if (isLocal) return say(`${name} is a variable of this definition, and not of the top level.`);

  const maker = cells.find(({ model }) => origin === `In [${model.executionCount}]`);
  const holder = text && [maker, ...cells].find((other) => other && codeOf(other).includes(text));
  // A definition from a file or a deleted cell is not the one that some other cell has.
  const candidates = origin ? (maker ? [maker] : []) : nearestFirst(cells, cell);
  const place = holder ? { cell: holder, at: codeOf(holder).indexOf(text) } : byLook(name, candidates, link);
  if (!place) return say(origin ? `${name} was defined in ${origin}, and no cell holds that.` : `No cell defines ${name}.`);
  content.deselectAll();
  content.activeCellIndex = content.widgets.indexOf(place.cell);
  await content.scrollToCell(place.cell);
  await place.cell.ready;
  place.cell.editor?.focus();
  place.cell.editor?.setCursorPosition(place.cell.editor.getPositionAt(place.at) ?? { line: 0, column: 0 });
}

/** A cell, those above it, and then those below. @param {CodeCell[]} cells @param {CodeCell} cell */
function nearestFirst(cells, cell) {
  const next = cells.indexOf(cell) + 1;
  return [...cells.slice(0, next).reverse(), ...cells.slice(next)];
}

/** Finds a definition that has not been run as it stands. @param {string} name @param {CodeCell[]} cells @param {Link} link */
function byLook(name, cells, link) {
  for (const cell of cells) {
    const { text, forms } = read(codeOf(cell), link.dictionary);
    /** @type {(form: Form | undefined) => string} */
    const firstWord = (form) => (form?.open ? firstWord(form.items[0]) : text.slice(form?.from, form?.to ?? 0).toUpperCase());
    const form = forms.find((it) => firstWord(it).startsWith("DEF") && firstWord(it.items[1]) === name.toUpperCase());
    if (form) return { cell, at: form.from };
  }
  return null;
}
