// Saves a document whenever it might be lost or handed in: when a cell is run, when the page is hidden, and
// before a download.

/** @import { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application" */
/** @import { DocumentRegistry } from "@jupyterlab/docregistry" */

import { NotebookActions } from "./jupyter.js";

/** @type {Set<DocumentRegistry.Context>} */
const documents = new Set();

/** @type {JupyterFrontEndPlugin<void>} */
export const saving = {
  id: "lithp-site:saving",
  autoStart: true,
  activate(app) {
    for (const factory of ["Notebook", "Editor"]) {
      app.docRegistry.addWidgetExtension(factory, { createNew: (_, context) => track(context) });
    }
    /** @param {unknown} _ @param {{notebook: {model: unknown}}} run */
    const saveNotebook = (_, { notebook }) => saveQuietly(({ model }) => model === notebook.model);
    NotebookActions.executionScheduled.connect(saveNotebook);
    NotebookActions.executed.connect(saveNotebook);
    document.addEventListener("visibilitychange", () => document.hidden && saveQuietly(() => true));
    saveBeforeDownloads(app);
  },
};

/** Fails if an edited document could not be saved. */
export async function saveAll() {
  await Promise.all([...documents].filter(({ model }) => model.dirty).map((context) => context.save()));
}

/**
 * JupyterLab has already told the user of any failure.
 * @param {(context: DocumentRegistry.Context) => boolean} isWanted
 */
function saveQuietly(isWanted) {
  for (const context of documents) {
    if (context.model.dirty && isWanted(context)) context.save().catch(() => {});
  }
}

/**
 * Makes a document's saves take turns, since JupyterLab would take an overlapping one for a change by someone else.
 * Those that are asked for during a turn, as by "Run All Cells", share the next.
 * @param {DocumentRegistry.Context} context
 */
function track(context) {
  if (documents.has(context)) return;
  documents.add(context);
  context.disposed.connect(() => documents.delete(context));
  const save = context.save.bind(context);
  let last = Promise.resolve();
  /** @type {Promise<void> | null} */
  let waiting = null;
  const takeTurn = async () => {
    waiting = null;
    if (!context.isDisposed) await save();
  };
  context.save = () => (waiting ??= last = last.then(takeTurn, takeTurn));
}

/**
 * The file browser's "Download" takes what was last saved.
 * @param {JupyterFrontEnd} app
 */
function saveBeforeDownloads({ commands }) {
  const execute = commands.execute.bind(commands);
  commands.execute = (id, args) =>
    id === "filebrowser:download" ? saveAll().then(() => execute(id, args)) : execute(id, args);
}
