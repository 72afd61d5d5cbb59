// Where a line starts. The rules are those of core/language/src/syntax/indent.rs, and tests/test_editor_syntax.py
// holds the two together.

/** @import { Form, Reading } from "./syntax.js" */

import { listAround } from "./syntax.js";

/** A list that is too wide for a page is filled like prose if it has only atoms, or more elements than a call has. */
const PAGE_COLUMNS = 78;
const LONGEST_CALL = 12;

/** @type {Record<string, number | undefined>} For each layout that has a body, the operands that come before it. */
const HEADINGS = { Steps: 0, Assignment: 1, Body: 1, Binder: 1, NamedBinder: 1, Loop: 2 };

/**
 * The column for a line that starts at a position, or `null` if it is to be left alone.
 * @param {Reading} reading @param {number} at @param {(position: number) => number} column
 */
export function indentation(reading, at, column) {
  const { text, tokens, words } = reading;
  if (tokens.some(({ from, to, isEndless }) => from < at && (at < to || isEndless))) return null;
  const list = listAround(reading, at);
  // Wise's definitions hang from their first line with no bracket around them.
  if (!list?.open) return words.notation === "Wise" ? null : 0;

  const margin = column(list.open.to);
  const [head, first] = list.items;
  const operand = list.items.filter(({ from }) => from < at).length;
  if (operand === 0) return margin;
  const underFirst = operand > 1 ? column(first.from) : margin;

  /** @param {Form} form */
  const isAtom = ({ items }) => items.length === 0;
  /** @param {Form | undefined} form */
  const isName = (form) => form && isAtom(form) && !/[\d"#([]/.test(text[form.from]);
  const layout = words.layouts.get(text.slice(head.from, head.to).toUpperCase()) ?? "Call";
  const heading = layout === "NamedBinder" && isName(first) ? 2 : HEADINGS[layout];
  if (heading !== undefined) return operand > heading ? margin + 1 : operand > 1 ? underFirst : margin + 3;
  if (layout !== "Call") return underFirst;

  const closers = text.slice(list.to).search(/[^)\]]|$/);
  const width = text.slice(list.from, list.to).replace(/\s+/g, " ").length + closers;
  const isTooWide = list.close && column(list.from) + width > PAGE_COLUMNS;
  const isData = isTooWide && (list.items.every(isAtom) || list.items.length > LONGEST_CALL);
  if (isData || !isName(head)) return margin;

  // A procedure that follows several operands is the rest of the work, and is set like a body.
  const last = list.items[list.items.length - 1];
  const isContinued = list.items.length > 3 && /^\S*\(lambda[\s(]/i.test(text.slice(last.from, last.to));
  return isContinued && operand === list.items.length - 1 ? margin + 1 : underFirst;
}

/**
 * The changes that indent each line which touches a range.
 * @param {Reading} reading @param {number} start @param {number} end
 */
export function reindentation(reading, start, end) {
  const { text } = reading;
  /** @type {{from: number, to: number, insert: string}[]} */
  const changes = [];
  /** @type {Map<number, number>} How far each line has been moved, by its start. */
  const shifts = new Map();
  /** @param {number} position */
  const column = (position) => {
    const line = position === 0 ? 0 : text.lastIndexOf("\n", position - 1) + 1;
    return position - line + (shifts.get(line) ?? 0);
  };
  for (const { 0: line, 1: blanks, index: from } of text.matchAll(/^([ \t]*).*$/gm)) {
    if (from + line.length < start || from > end) continue;
    const wanted = indentation(reading, from, column);
    if (wanted === null) continue;
    const insert = line === blanks && text[from + line.length] ? "" : " ".repeat(wanted);
    shifts.set(from, insert.length - blanks.length);
    if (insert !== blanks) changes.push({ from, to: from + blanks.length, insert });
  }
  return changes;
}
