// A cell's text as tokens and lists. It need not be readable, since it is still being typed.

/** @import { Vocabulary } from "./messages.js" */

/**
 * @typedef {"open" | "close" | "prefix" | "comment" | "string" | "constant" | "number" | "name" | "keyword"
 *   | "magic" | "option" | "dialect"} Kind
 * @typedef {{kind: Kind, from: number, to: number, isEndless?: boolean}} Token
 * @typedef {{from: number, to: number, open?: Token, close?: Token, items: Form[]}} Form
 *   An atom or a list, with any quote mark before it.
 * @typedef {{text: string, tokens: Token[], forms: Form[], lists: Form[], unmatched: Token[], words: Words}} Reading
 *   The `lists` are all of them, in the order in which they start.
 * @typedef {(dialect: string | null) => Words} Dictionary The words of a dialect, or else those of the current one.
 */

/** A dialect's vocabulary, arranged for looking words up. */
export class Words {
  /** @param {Vocabulary} vocabulary @param {string[]} ownDialects */
  constructor({ magics, dialects, modifiers, keywords, notation }, ownDialects = []) {
    this.magics = new Map(magics);
    this.dialects = [...dialects, ...ownDialects];
    this.modifiers = modifiers;
    this.layouts = new Map(keywords.map(([name, layout]) => [name, layout]));
    this.keywords = new Set(keywords.filter(([, , isHere]) => isHere).map(([name]) => name));
    this.notation = notation;
  }

  /** @param {string} word */
  isDialect(word) {
    const [name, ...modifiers] = word.toLowerCase().split("+");
    return this.dialects.includes(name) && modifiers.every((modifier) => this.modifiers.includes(modifier));
  }
}

/** @type {[Kind, RegExp][]} The first that matches is taken. A group that is captured is a closing mark. */
const USUAL = [
  ["comment", /(?:;|#!\/|#lang ).*/y],
  ["open", /[([]|#(?:u8)?\(/iy],
  ["close", /[)\]]/y],
  ["prefix", /['`‘’]|,@?|#;|#\d+=|\.(?=\s)/y],
  ["string", /"(?:[^"\\]|\\[^]?)*("?)/y],
  ["string", /“[^”"]*([”"]?)/y],
  ["constant", /#\\[\s()[\]'`,";]|#(?!%)(?:\\[^])?[^\s()[\]'`,";]*/y],
  ["number", /[+-]?(?:\d+\/\d+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(?![^\s()[\]'`,";])/iy],
  ["name", /(?:[^\s()[\]'`,";|\\]|\\[^]?|\|(?:[^|\\]|\\[^]?)*\|?)+/y],
];
/** @type {[Kind, RegExp][]} Racket's names end at a brace too. */
const RACKET = [
  ["open", /\{|#hash(?:eqv?)?\(/y],
  ["close", /\}/y],
  ["prefix", /#(?:['`]|,@?|[rp]x(?="))/y],
  ["string", /#<<(.+)\n(?:[^]*?\n)?\1$/my],
  ...USUAL.map(
    ([kind, { source, flags }]) =>
      /** @type {[Kind, RegExp]} */ ([kind, new RegExp(source.replaceAll("\\s()", "\\s(){}"), flags)]),
  ),
];
/** @type {[Kind, RegExp][]} */
const FEMTO = [
  ["comment", /;.*/y],
  ["open", /\(/y],
  ["close", /\)/y],
  ["prefix", /'|\.(?=\s)/y],
  ["name", /(?:[^\s()';\\]|\\[^]?)+/y],
];

/** @param {RegExp} pattern @param {string} text @param {number} at */
function matchAt(pattern, text, at) {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** @param {string} text @param {number} from @returns {Token} */
function blockComment(text, from) {
  const marks = /#\||\|#/g;
  marks.lastIndex = from;
  for (let depth = 0, mark; (mark = marks.exec(text)); ) {
    depth += mark[0] === "#|" ? 1 : -1;
    if (depth === 0) return { kind: "comment", from, to: marks.lastIndex };
  }
  const quartoOptions = text.slice(0, from).trim() === "" && matchAt(/#\| *[a-z._-]*:.*(?:\s*#\|.*)*/y, text, from);
  if (quartoOptions) return { kind: "comment", from, to: from + quartoOptions[0].length };
  return { kind: "comment", from, to: text.length, isEndless: true };
}

/** @param {string} text @param {number} from @param {Words} words @returns {Token} */
function tokenAt(text, from, words) {
  const isFemto = words.notation === "Femto";
  if (!isFemto && text.startsWith("#|", from)) return blockComment(text, from);
  for (const [kind, pattern] of isFemto ? FEMTO : words.notation === "Racket" ? RACKET : USUAL) {
    const match = matchAt(pattern, text, from);
    if (match) return { kind, from, to: from + match[0].length, isEndless: match[1] === "" };
  }
  return { kind: "name", from, to: from + 1 };
}

/**
 * The words of a magic's line that the kernel knows.
 * @param {string} line @param {number} start @param {Words} words @returns {Token[]}
 */
function magicTokens(line, start, words) {
  const [name, ...rest] = line.matchAll(/[^\s=,]+/g);
  const options = words.magics.get(name[0].toLowerCase());
  if (!options) return [];
  /** @type {(kind: Kind, word: RegExpExecArray) => Token} */
  const token = (kind, { 0: word, index }) => ({ kind, from: start + index, to: start + index + word.length });
  const known = rest.flatMap((word) => {
    if (options.includes(word[0].toLowerCase())) return [token("option", word)];
    if (words.isDialect(word[0])) return [token("dialect", word)];
    return /^\d/.test(word[0]) ? [token("number", word)] : [];
  });
  return [token("magic", name), ...known];
}

/** @param {string} text @param {Dictionary} dictionary @returns {Reading} */
export function read(text, dictionary) {
  /** @type {Form} */
  const whole = { from: 0, to: text.length, items: [] };
  /** @type {Reading} */
  const reading = { text, tokens: [], forms: whole.items, lists: [], unmatched: [], words: dictionary(null) };
  /** The lists that are open, each with whether a `#;` has made a comment of it. */
  const stack = [{ list: whole, isDiscarded: false, discards: 0 }];
  /** @type {number | null} */
  let prefixStart = null;
  for (let at = 0, blanks; (blanks = matchAt(/\s*(?=\S)/y, text, at)); ) {
    at += blanks[0].length;
    const { words } = reading;
    const top = stack[stack.length - 1];
    if (text[at] === "%" && stack.length === 1 && (at === blanks[0].length || blanks[0].includes("\n"))) {
      const line = matchAt(/(?:[^;"\n]|"[^"\n]*"?)*/y, text, at)?.[0] ?? "%";
      const found = magicTokens(line, at, words);
      const named = /^%+(?:dialect|checks)\s/i.test(line) && found.filter(({ kind }) => kind === "dialect").at(-1);
      if (named) reading.words = dictionary(text.slice(named.from, named.to).toLowerCase());
      for (const token of found) reading.tokens.push(token);
      at += line.length;
      continue;
    }
    const token = tokenAt(text, at, words);
    const spelling = text.slice(at, token.to);
    const isDiscarded = top.isDiscarded || top.discards > 0;
    reading.tokens.push(token);
    if (token.isEndless) reading.unmatched.push({ ...token, to: at + 1 });
    at = token.to;
    const language = /^#lang +([\w-]+)/.exec(spelling)?.[1];
    if (language && words.isDialect(language)) reading.words = dictionary(language);
    if (token.kind === "comment") continue;
    if (spelling === "#;" && token.kind === "prefix") {
      top.discards += 1;
      token.kind = "comment";
      continue;
    }
    if (token.kind === "close") {
      const { open } = top.list;
      if (!open || "([{".indexOf(text[open.to - 1]) !== ")]}".indexOf(spelling)) reading.unmatched.push(token);
      if (open) {
        Object.assign(top.list, { close: token, to: at });
        stack.pop();
      }
      prefixStart = null;
    } else if (token.kind === "prefix") {
      prefixStart ??= token.from;
    } else {
      /** @type {Form} */
      const form = { from: prefixStart ?? token.from, to: at, items: [] };
      if (token.kind === "name" && words.keywords.has(spelling.toUpperCase())) token.kind = "keyword";
      if (top.discards > 0) top.discards -= 1;
      else top.list.items.push(form);
      if (token.kind === "open") {
        reading.lists.push(Object.assign(form, { open: token, to: text.length }));
        stack.push({ list: form, isDiscarded, discards: 0 });
      }
      prefixStart = null;
    }
    if (isDiscarded && token.kind !== "open" && token.kind !== "close") token.kind = "comment";
  }
  for (const { list } of stack) if (list.open) reading.unmatched.push(list.open);
  return reading;
}

/**
 * The innermost list between whose brackets a position lies.
 * @param {Reading} reading @param {number} at
 */
export function listAround({ lists }, at) {
  return lists.filter(({ open, close }) => open && open.to <= at && (!close || at <= close.from)).at(-1);
}
