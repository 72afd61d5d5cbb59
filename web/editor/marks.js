// The marks between a cell's code and its output. They are only on the page, and never in the notebook's model.

/** @import { CodeCell } from "@jupyterlab/cells" */
/** @import { PanelLayout } from "@lumino/widgets" */

import { Widget } from "./jupyter.js";

/**
 * @typedef {object} Mark
 * @property {keyof SIGNS} kind
 * @property {string} sentence Names are in backquotes.
 * @property {boolean} [runs] A click runs the cell.
 * @property {[string, string][]} [results] Each with its caption.
 */

/** Each kind has a sign and a word of its own, so that none depends on its colour. */
const SIGNS = { outdated: "↻", edited: "✎", ghost: "†", ended: "■", differs: "≠", stops: "!", unsure: "?" };

/** @type {Record<string, string>} What each kind of tag means. */
const TAGS = {
  dialects: "The dialect that this output came from",
  unknown: "The kernel cannot tell whether this output is still true. Run the cell to find out.",
};

/** @param {Element} parent @param {string} tag */
function add(parent, tag, className = "", text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

export class Margin {
  #cell;
  #run;
  /** @type {InstanceType<typeof Widget> | null} */
  #widget = null;
  #shown = "";

  /** @param {CodeCell} cell @param {() => void} run */
  constructor(cell, run) {
    this.#cell = cell;
    this.#run = run;
  }

  /** @param {Mark[]} marks @param {{kind: string, text: string}[]} tags They go in the output's corner. */
  show(marks, tags) {
    const wanted = marks.length + tags.length > 0 ? JSON.stringify([marks, tags]) : "";
    if (wanted === this.#shown) return;
    this.#shown = wanted;
    this.#widget?.dispose();
    if (!wanted) return;
    const widget = (this.#widget = new Widget());
    widget.addClass("lithp-marks");
    for (const mark of marks) this.#draw(mark, widget.node);
    const corner = add(widget.node, "span", "lithp-tags");
    for (const { kind, text } of tags) add(corner, "span", `lithp-tag lithp-${kind}`, text).title = TAGS[kind];
    const layout = /** @type {PanelLayout} */ (this.#cell.layout);
    layout.insertWidget(1 + layout.widgets.findIndex((part) => part.hasClass("jp-Cell-inputWrapper")), widget);
  }

  /** @param {Mark} mark @param {HTMLElement} parent */
  #draw({ kind, sentence, runs, results = [] }, parent) {
    const row = add(parent, runs ? "button" : "div", `lithp-mark lithp-${kind}`);
    add(row, "span", "lithp-sign", SIGNS[kind]).ariaHidden = "true";
    const body = add(row, "span", "lithp-body");
    sentence.split("`").forEach((piece, index) => (index % 2 ? add(body, "code", "", piece) : body.append(piece)));
    if (runs) Object.assign(row, { title: "Run this cell", onclick: this.#run });
    const sides = results.length > 0 ? add(body, "span", "lithp-results") : body;
    for (const [caption, text] of results) {
      const side = add(sides, "span");
      add(side, "span", "lithp-caption", caption);
      add(side, "pre", "", text);
    }
  }
}
