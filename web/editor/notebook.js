// One notebook: what it tells its kernel, and what it shows of the answers.

/** @import { CodeCell, ICodeCellModel } from "@jupyterlab/cells" */
/** @import { CodeMirrorEditor } from "@jupyterlab/codemirror" */
/** @import { NotebookPanel } from "@jupyterlab/notebook" */
/** @import { Mark } from "./marks.js" */
/** @import { Cell, Standing, Survey } from "./messages.js" */

import { goToDefinition } from "./definitions.js";
import { LispEditor } from "./editing.js";
import { NotebookActions, Notification, Text, ToolbarButton } from "./jupyter.js";
import { Link } from "./link.js";
import { Margin } from "./marks.js";
import { rehearse } from "./reader.js";
import { DialectLabel } from "./toolbar.js";

/** So many editors are coloured again before the page is let respond. */
const EDITORS_AT_ONCE = 8;

/** The live output of a cell, if it has one. @param {ICodeCellModel} cell */
function liveOutput({ outputs }) {
  if (outputs.length !== 1 || outputs.get(0).type !== "display_data") return undefined;
  const { data } = outputs.get(0);
  const heading = /^(?:Live|Paused|Ended)\b.*/.exec(String(data["text/plain"]))?.[0];
  return heading && /● \w+<\/b>/.test(String(data["text/html"])) ? heading : undefined;
}

export class Notebook {
  #panel;
  #outputViews;
  #link;
  #label = new DialectLabel();
  #button = new ToolbarButton({
    label: "As next reader",
    tooltip: "Run the notebook from the top in a private session, and mark each result that would differ",
    className: "lithp-rehearse",
    onClick: () => void this.rehearse(),
  });
  /** Its kernel is Lithp, and has answered. */
  isOn = false;
  /** @type {Map<CodeCell, {editor: LispEditor, margin: Margin, isPlain: boolean} | null>} `null` is a cell that is not drawn yet. */
  #cells = new Map();
  /** @type {Map<string, Standing>} These two are by cell. */
  #standings = new Map();
  /** @type {Map<string, Mark>} */
  #differences = new Map();
  #edits = 0;

  /**
   * @param {NotebookPanel} panel
   * @param {() => any[]} outputViews The widgets that may each be showing a copy of some cell's output.
   */
  constructor(panel, outputViews) {
    this.#panel = panel;
    this.#outputViews = outputViews;
    const page = {
      node: panel.content.viewportNode,
      cells: () => this.#told(),
      show: (/** @type {Survey | null} */ survey) => this.#show(survey),
      recolour: () => void this.#recolour(),
      stop: () => this.#stop(),
    };
    this.#link = new Link(panel.sessionContext, page, this.#label.node);
    panel.context.model.cells.changed.connect(this.#rearranged, this);
    void panel.context.ready.then(() => this.#link.edited());
    panel.disposed.connect(() => {
      panel.context.model.cells?.changed.disconnect(this.#rearranged, this);
      this.#link.dispose();
      this.#cells.forEach((_, cell) => this.#letGo(cell));
    });
  }

  /** @param {CodeCell} cell */
  aboutToRun(cell) {
    this.#link.flush();
    this.#standings.delete(cell.model.id);
    this.#differences.delete(cell.model.id);
    this.#draw(cell, true);
  }

  reindent() {
    this.#cells.get(/** @type {CodeCell} */ (this.#panel.content.activeCell))?.editor.reindent();
  }

  async rehearse() {
    if (!this.#button.enabled) return;
    this.#button.enabled = false;
    try {
      const edits = this.#edits;
      const { marks, summary } = await rehearse(this.#link, this.#codeCells().map(({ model }) => model));
      if (edits !== this.#edits) throw new Error("It was edited meanwhile.");
      this.#differences = marks;
      this.#drawAll();
      Notification.emit(summary, marks.size > 0 ? "warning" : "success", { autoClose: 8000 });
      const first = this.#panel.content.widgets.findIndex(({ model }) => marks.has(model.id));
      if (first >= 0) void this.#panel.content.scrollToItem(first, "smart");
    } catch (failure) {
      const why = failure instanceof Error ? failure.message : failure;
      Notification.error(`The notebook was not compared. ${why}`, { autoClose: 8000 });
    } finally {
      this.#button.enabled = true;
    }
  }

  #codeCells() {
    return /** @type {CodeCell[]} */ (this.#panel.content.widgets.filter(({ model }) => model.type === "code"));
  }

  /** @returns {Cell[] | undefined} */
  #told() {
    if (!this.#panel.context.isReady) return undefined;
    return this.#panel.content.widgets.map(({ model }) => {
      if (model.type !== "code") return { id: model.id, code: "" };
      const cell = /** @type {ICodeCellModel} */ (model);
      return { id: cell.id, code: cell.sharedModel.getSource(), count: cell.executionCount, live: liveOutput(cell) };
    });
  }

  #edited() {
    this.#edits += 1;
    this.#link.edited();
    if (this.#differences.size === 0) return;
    this.#differences.clear();
    this.#drawAll();
  }

  /** @param {any} cell @param {import("@jupyter/ydoc").CellChange} change */
  #cellChanged(cell, change) {
    if (change.sourceChange) this.#edited();
    else if (change.executionCountChange) this.#link.ran(cell.execution_count === null);
  }

  #rearranged() {
    if (this.isOn) this.#adopt();
    this.#edited();
  }

  /** Takes up the code cells that are new, and lets go of those that have gone. */
  #adopt() {
    for (const cell of this.#cells.keys()) if (cell.isDisposed) this.#cells.delete(cell);
    for (const cell of this.#codeCells().filter((it) => !this.#cells.has(it))) {
      this.#cells.set(cell, null);
      cell.model.sharedModel.changed.connect(this.#cellChanged, this);
      void cell.ready.then(() => this.#equip(cell));
    }
  }

  /** @param {CodeCell} cell */
  #equip(cell) {
    if (cell.isDisposed || this.#cells.get(cell) !== null) return;
    const { content, sessionContext } = this.#panel;
    const follow = (/** @type {number} */ at) => goToDefinition(this.#panel, this.#link, this.#codeCells(), { cell, at });
    const editor = new LispEditor(/** @type {CodeMirrorEditor} */ (cell.editor), this.#link.dictionary, follow);
    const margin = new Margin(cell, () => NotebookActions.runCells(content, [cell], sessionContext));
    this.#cells.set(cell, { editor, margin, isPlain: true });
    this.#draw(cell);
  }

  /** @param {CodeCell} cell */
  #letGo(cell) {
    const parts = this.#cells.get(cell);
    this.#cells.delete(cell);
    if (cell.isDisposed) return;
    cell.model.sharedModel.changed.disconnect(this.#cellChanged, this);
    cell.removeClass("lithp-unfollowed");
    parts?.editor.remove();
    parts?.margin.show([], []);
  }

  #stop() {
    this.isOn = false;
    for (const item of [this.#label, this.#button]) item.hide();
    this.#cells.forEach((_, cell) => this.#letGo(cell));
  }

  /** @param {Survey | null} survey */
  #show(survey) {
    this.#label.tell(survey);
    this.#standings = new Map(survey?.cells.map((standing) => [standing.id, standing]));
    if (!this.isOn) {
      const { toolbar } = this.#panel;
      if (!this.#label.parent) {
        // A narrow toolbar hides its last items, so the dialect comes first.
        toolbar.insertItem(0, "lithp-dialect", this.#label);
        toolbar.insertAfter("cellType", "lithp-rehearse", this.#button);
      }
      for (const item of [this.#label, this.#button]) item.show();
      this.isOn = true;
      this.#adopt();
    }
    for (const { model } of this.#cells.keys()) {
      // After a reload or a move, JupyterLab no longer knows which output the kernel's updates are meant for.
      const data = this.#standings.get(model.id)?.output;
      if (data) model.outputs.set(0, { output_type: "display_data", data, metadata: {} });
    }
    this.#drawAll();
  }

  #drawAll() {
    for (const cell of this.#cells.keys()) this.#draw(cell);
    for (const view of this.#outputViews()) {
      const cell = view.content?.cell;
      if (this.#cells.has(cell)) view.toggleClass("lithp-unfollowed", cell.hasClass("lithp-unfollowed"));
    }
  }

  /** @param {CodeCell} cell */
  #draw(cell, isRunning = cell.model.executionState === "running") {
    const parts = this.#cells.get(cell);
    if (!parts) return;
    const { model } = cell;
    const standing = this.#standings.get(model.id);
    const { isEdited, cause, ghost, isUnsure, unknown, dialects = [], error, isLive } = standing ?? {};
    const hasEnded = !isLive && !isRunning && liveOutput(model)?.startsWith("Live");
    const difference = this.#differences.get(model.id);
    const isPlain = !standing && !hasEnded && !difference;
    if (isPlain && parts.isPlain) return;
    parts.isPlain = isPlain;
    const [isOutOfDate, relies] = isUnsure ? ["May be out of date", "May rely"] : ["Out of date", "Relies"];
    /** @type {Mark[]} */
    const marks = [];
    if (isEdited) marks.push({ kind: "edited", sentence: "Edited since it ran.", runs: true });
    if (cause) marks.push({ kind: "outdated", sentence: `${isOutOfDate}: ${cause}.`, runs: true });
    const [noun, definition] = ghost?.includes("` and ") ? ["ghosts", "their definitions"] : ["ghost", "its definition"];
    if (ghost) marks.push({ kind: "ghost", sentence: `${relies} on the ${noun} ${ghost}: no cell holds ${definition}.` });
    if (hasEnded) marks.push({ kind: "ended", sentence: "Ended: this kernel is not following the cell.", runs: true });
    if (difference) marks.push(difference);
    const tags = [
      ...(unknown && !hasEnded ? [{ kind: "unknown", text: unknown }] : []),
      ...(dialects.length > 0 ? [{ kind: "dialects", text: dialects.join(", ") }] : []),
    ];
    parts.margin.show(marks, model.outputs.length > 0 ? tags : []);
    cell.node.classList.toggle("lithp-unfollowed", Boolean(hasEnded));
    const index = (/** @type {number} */ at) => Text.charIndexToJsIndex(at, model.sharedModel.getSource());
    parts.editor.underline(error ? [index(error[0]), index(error[1])] : null);
  }

  async #recolour() {
    const cells = [/** @type {CodeCell} */ (this.#panel.content.activeCell), ...this.#cells.keys()];
    let count = 0;
    for (const cell of cells) {
      if (this.#cells.get(cell)?.editor.refresh() && ++count % EDITORS_AT_ONCE === 0) {
        await new Promise((resolve) => setTimeout(resolve));
      }
    }
  }
}
