// The packages that the page shares with its extensions.

/** @type {import("../extension/jupyter.js").Container} */
const { shared } = /** @type {any} */ (window)._JUPYTERLAB["lithp-editor"];

/** @param {string} name @returns {Promise<any>} */
const load = async (name) => (await Object.values(shared[name])[0].get())();

/** @type {typeof import("@codemirror/language")} */
export const { Language, bracketMatching, defineLanguageFacet, indentService, indentUnit, languageDataProp } =
  await load("@codemirror/language");
/** @type {typeof import("@codemirror/state")} */
export const { Compartment, Prec, StateEffect, StateField } = await load("@codemirror/state");
/** @type {typeof import("@codemirror/view")} */
export const { Decoration, EditorView } = await load("@codemirror/view");
/** @type {typeof import("@jupyterlab/apputils")} */
export const { ICommandPalette, Notification } = await load("@jupyterlab/apputils");
/** @type {typeof import("@jupyterlab/completer")} */
export const { CompleterModel } = await load("@jupyterlab/completer");
/** @type {typeof import("@jupyterlab/console")} */
export const { IConsoleTracker } = await load("@jupyterlab/console");
/** @type {typeof import("@jupyterlab/coreutils")} */
export const { PageConfig, Text } = await load("@jupyterlab/coreutils");
/** @type {typeof import("@jupyterlab/notebook")} */
export const { INotebookTracker, NotebookActions } = await load("@jupyterlab/notebook");
/** @type {typeof import("@jupyterlab/services")} */
export const { KernelMessage } = await load("@jupyterlab/services");
/** @type {typeof import("@jupyterlab/ui-components")} */
export const { ToolbarButton } = await load("@jupyterlab/ui-components");
/** @type {typeof import("@lezer/common")} */
export const { NodeProp, NodeSet, NodeType, Parser, Tree } = await load("@lezer/common");
/** @type {typeof import("@lezer/highlight")} */
export const { styleTags, tags } = await load("@lezer/highlight");
/** @type {typeof import("@lumino/widgets")} */
export const { Widget } = await load("@lumino/widgets");
