// The contents of a stored file, which JupyterLite may hold as JSON, as text or in base64.

/** @import { Contents } from "@jupyterlab/services" */

/**
 * @typedef {string | string[]} Lines
 * @typedef {{text?: Lines, data?: Record<string, unknown>}} Output
 * @typedef {{cell_type: string, source: Lines, outputs?: Output[], attachments?: Record<string, Output["data"]>}} Cell
 * @typedef {{cells: Cell[]}} Notebook
 */

/** @param {Contents.IModel} file */
export function bytesOf({ format, content }) {
  if (format === "base64") return Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  return new TextEncoder().encode(format === "json" ? `${JSON.stringify(content, null, 1)}\n` : content);
}

/** @param {Blob} blob @returns {Promise<string>} */
export function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/**
 * A copy of the notebook that a file holds, or null if the file is no notebook or is damaged.
 * @param {Contents.IModel} file
 * @returns {Notebook | null}
 */
export function notebookIn(file) {
  if (file.type !== "notebook") return null;
  try {
    const notebook = JSON.parse(new TextDecoder().decode(bytesOf(file)));
    return Array.isArray(notebook.cells) ? notebook : null;
  } catch {
    return null;
  }
}

/** @param {Notebook} notebook */
export const outputsOf = ({ cells }) => cells.flatMap((cell) => cell.outputs ?? []);

/**
 * A file holds each output as a list of lines. Jupyter's server joins them, and JupyterLab relies on that.
 * @param {Notebook} notebook It is changed.
 */
export function withLinesJoined(notebook) {
  const outputs = outputsOf(notebook);
  for (const output of outputs) output.text &&= joined(output.text);
  const attachments = notebook.cells.flatMap((cell) => Object.values(cell.attachments ?? {}));
  for (const bundle of [...outputs.map(({ data }) => data), ...attachments]) {
    for (const [type, value] of Object.entries(bundle ?? {})) {
      if (bundle && Array.isArray(value) && !/[/+]json$/.test(type)) bundle[type] = joined(value);
    }
  }
  return notebook;
}

/**
 * What a person wrote in a file, for comparing. Running a notebook changes its outputs and can add an empty cell,
 * so those are left out.
 * @param {Contents.IModel} file
 */
export function writingIn(file) {
  const cells = notebookIn(file)?.cells.map((cell) => [cell.cell_type, joined(cell.source)]);
  return cells ? JSON.stringify(cells.filter(([, source]) => source.trim())) : bytesOf(file).join();
}

/** @param {Lines} lines */
const joined = (lines) => [lines].flat().join("");
