// What a visitor sees first: a lesson, with the whole of a phone's screen to itself.

/** @import { ILabShell, JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application" */

import { PageConfig } from "./jupyter.js";

/** The width below which JupyterLab's own styles are a phone's. */
const phone = matchMedia("(max-width: 760px)");

/** @type {JupyterFrontEndPlugin<void>} */
export const opening = {
  id: "lithp-site:opening",
  autoStart: true,
  activate(app) {
    if (!/\/lab\/(index.html)?$/.test(location.pathname)) return;
    foldFileBrowserOnPhones(app);
    const path = PageConfig.getOption("lithpFirstPage");
    if (path && !new URLSearchParams(location.search).has("path")) void openUnlessAnotherIs(app, path);
  },
};

/** @param {JupyterFrontEnd} app @param {string} path */
async function openUnlessAnotherIs(app, path) {
  await app.restored;
  if ([...app.shell.widgets("main")].some((widget) => "context" in widget)) return;
  await app.commands.execute("docmanager:open", { path, factory: path.endsWith(".md") ? "Markdown Preview" : null });
}

/** @param {JupyterFrontEnd} app */
function foldFileBrowserOnPhones(app) {
  const shell = /** @type {ILabShell} */ (app.shell);
  const fold = () => phone.matches && shell.collapseLeft();
  void app.restored.then(fold);
  // JupyterLite shows a linked file in the file browser, which unfolds it.
  app.commands.commandExecuted.connect((_, { id, result }) => {
    if (id === "docmanager:show-in-file-browser") void result.then(fold);
  });
  shell.currentChanged.connect((_, { newValue }) => newValue && "context" in newValue && fold());
}
