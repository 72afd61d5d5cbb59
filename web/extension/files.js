// A program's files are those that JupyterLite's file browser shows.

/** @import { Contents } from "@jupyterlab/services" */
/** @import { Answer, FileQuestion } from "./messages.js" */

/** As in the native kernel. */
const LARGEST_MEGABYTES = 64;

/**
 * @param {Contents.IManager} contents
 * @param {string} folder The notebook's.
 * @returns {(question: FileQuestion) => Promise<Answer>}
 */
export function filesIn(contents, folder) {
  /** @param {string} path */
  const find = (path) => contents.get(path, { content: false }).catch(() => null);

  /** @param {Contents.IModel} file */
  async function read({ path, size = 0 }) {
    if (size > LARGEST_MEGABYTES << 20) throw new Error(`it is larger than ${LARGEST_MEGABYTES} MB`);
    // Asked for as text, a file would be taken for UTF-8.
    const url = await contents.getDownloadUrl(path);
    const response = await fetch(url).finally(() => URL.revokeObjectURL(url));
    if (!response.ok) throw new Error("it could not be fetched");
    return inBase64(await response.blob());
  }

  /** @param {FileQuestion} question @returns {Promise<Answer>} */
  async function answer(question) {
    const path = contents.resolvePath(folder, question.path);
    const file = await find(path);
    if (question.ask === "find" && file) return {};
    if (file?.type === "directory") return { error: "it is not a plain file" };
    if (question.ask === "write") {
      if (!(await find(contents.resolvePath(path, "..")))) return { error: "there is no such folder" };
      const before = file && question.appends ? atob(await read(file)) : "";
      await contents.save(path, { type: "file", format: "base64", content: btoa(before + atob(question.base64)) });
      return {};
    }
    if (!file) return { error: "there is no such file" };
    if (question.ask === "read") return { base64: await read(file) };
    await contents.delete(path);
    return (await find(path)) ? { error: "the site's own version of it stays" } : {};
  }

  return (question) => answer(question).catch((failure) => ({ error: String(failure?.message ?? failure) }));
}

/** @param {Blob} blob @returns {Promise<string>} */
function inBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}
