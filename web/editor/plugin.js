// All that the extension adds to JupyterLab. It shows nothing in a notebook or a console until Lithp has answered there.

/** @import { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application" */
/** @import { ICommandPalette as Palette } from "@jupyterlab/apputils" */
/** @import { CodeCell } from "@jupyterlab/cells" */
/** @import { CodeMirrorEditor } from "@jupyterlab/codemirror" */
/** @import { ConsolePanel, IConsoleTracker as Consoles } from "@jupyterlab/console" */
/** @import { INotebookTracker as Notebooks } from "@jupyterlab/notebook" */
/** @import { Survey } from "./messages.js" */

import { LispEditor, mendCompleter } from "./editing.js";
import { ICommandPalette, IConsoleTracker, INotebookTracker, NotebookActions, PageConfig } from "./jupyter.js";
import { BRIEF_REQUESTS, Link } from "./link.js";
import { Notebook } from "./notebook.js";
import { DialectLabel } from "./toolbar.js";

/** @type {JupyterFrontEndPlugin<void>} */
export const plugin = {
  id: "lithp-editor:plugin",
  description: "Shows the state of a Lithp notebook, and edits Lisp.",
  autoStart: true,
  optional: [INotebookTracker, IConsoleTracker, ICommandPalette],
  activate,
};

/** @param {JupyterFrontEnd} app @param {Notebooks | null} notebooks @param {Consoles | null} consoles @param {Palette | null} palette */
function activate({ commands, shell }, notebooks, consoles, palette) {
  const href = new URL("style.css", import.meta.url).href;
  document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));
  const untracked = JSON.parse(PageConfig.getOption("untracked_message_types") || "[]");
  PageConfig.setOption("untracked_message_types", JSON.stringify([...untracked, ...BRIEF_REQUESTS]));
  mendCompleter();

  /** @type {WeakMap<object, Notebook>} By panel. */
  const pages = new WeakMap();
  /** @param {import("@jupyterlab/notebook").NotebookPanel} panel */
  const addNotebook = (panel) => pages.set(panel, new Notebook(panel, () => [...shell.widgets("main")]));
  notebooks?.forEach(addNotebook);
  notebooks?.widgetAdded.connect((_, panel) => addNotebook(panel));
  consoles?.forEach(addConsole);
  consoles?.widgetAdded.connect((_, panel) => addConsole(panel));
  NotebookActions.executionScheduled.connect((_, { notebook, cell }) => {
    pages.get(notebook.parent ?? notebook)?.aboutToRun(/** @type {CodeCell} */ (cell));
  });

  const current = () => [pages.get(shell.currentWidget ?? shell)].find((page) => page?.isOn);
  commands.addCommand("lithp:reindent", {
    label: "Indent the Selection or the Cell",
    isVisible: () => current() !== undefined,
    execute: () => (LispEditor.focused() ?? current())?.reindent(),
  });
  commands.addCommand("lithp:rehearse", {
    label: "Run as the Next Reader",
    isVisible: () => current() !== undefined,
    execute: () => current()?.rehearse(),
  });
  commands.addKeyBinding({ command: "lithp:reindent", keys: ["Alt Shift F"], selector: ".lithp-editor" });
  for (const command of ["lithp:reindent", "lithp:rehearse"]) palette?.addItem({ command, category: "Lithp" });
}

/**
 * A console has the dialect in its toolbar and Lisp at its prompt. It has no cells to tell of.
 * @param {ConsolePanel} panel
 */
function addConsole(panel) {
  const label = new DialectLabel();
  let isOn = false;
  /** @type {LispEditor | null} */
  let prompt = null;
  const equip = () => {
    const editor = /** @type {CodeMirrorEditor | undefined} */ (panel.console.promptCell?.editor);
    prompt = isOn && editor ? new LispEditor(editor, link.dictionary) : null;
  };
  /** @param {Survey | null} survey */
  const show = (survey) => {
    label.tell(survey);
    if (isOn) return;
    isOn = true;
    if (!label.parent) panel.toolbar.insertItem(0, "lithp-dialect", label);
    label.show();
    equip();
  };
  const stop = () => {
    isOn = false;
    label.hide();
    prompt?.remove();
  };
  const page = { node: panel.console.node, cells: () => undefined, show, stop, recolour: () => prompt?.refresh() };
  const link = new Link(panel.sessionContext, page, label.node);
  panel.console.promptCellCreated.connect(equip);
  panel.disposed.connect(() => link.dispose());
}
