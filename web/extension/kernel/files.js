// A program's files are those that JupyterLite's file browser shows.
//
// The drive can only replace a file whole, so what a program writes is gathered in a draft. The old text stands until
// the draft is saved, which is when the program closes the file, or at the end of the cell.

/** @import { Contents } from "@jupyterlab/services" */
/** @import { Answer, FileQuestion } from "./messages.js" */

import { base64Of } from "../storage/formats.js";

/** As in the native kernel. */
const LARGEST_MEGABYTES = 64;

/**
 * @typedef {object} Draft
 * @property {string} bytes A character for each.
 */

export class Files {
  #contents;
  #folder;
  /** @type {Map<string, Draft>} By path. */
  #drafts = new Map();

  /** @param {Contents.IManager} contents @param {string} folder The notebook's. */
  constructor(contents, folder) {
    this.#contents = contents;
    this.#folder = folder;
  }

  /** @param {FileQuestion} question @returns {Promise<Answer>} */
  answer(question) {
    return this.#answer(question).catch((failure) => ({ error: reasonFor(failure) }));
  }

  /** Saves every draft at the end of a cell. @returns {Promise<string>} What to tell the user of any failure. */
  async finish() {
    let complaints = "";
    for (const [path, draft] of this.#drafts) {
      await this.#save(path, draft).catch((why) => (complaints += `${path} could not be saved: ${reasonFor(why)}\n`));
    }
    this.#drafts.clear();
    return complaints;
  }

  /** @param {FileQuestion} question @returns {Promise<Answer>} */
  async #answer(question) {
    const path = this.#contents.resolvePath(this.#folder, question.path);
    if (question.ask === "write") return this.#write(path, atob(question.base64), question.appends);
    const draft = this.#drafts.get(path);
    if (question.ask === "close") {
      if (draft) await this.#save(path, draft);
      this.#drafts.delete(path);
      return {};
    }
    const file = await this.#find(path);
    if (!draft && !file) return { error: "there is no such file" };
    if (question.ask === "find") return {};
    if (file?.type === "directory") return { error: "it is not a plain file" };
    if (question.ask === "read") return { base64: draft ? btoa(draft.bytes) : await this.#read(path, file?.size) };
    this.#drafts.delete(path);
    await this.#contents.delete(path);
    return (await this.#find(path)) ? { error: "the site's own version of it stays" } : {};
  }

  /** @param {string} path @param {string} bytes @param {boolean} appends @returns {Promise<Answer>} */
  async #write(path, bytes, appends) {
    const draft = this.#drafts.get(path) ?? (await this.#open(path, appends));
    this.#drafts.set(path, draft);
    draft.bytes = appends ? draft.bytes + bytes : bytes;
    return {};
  }

  /** @param {string} path @param {boolean} appends @returns {Promise<Draft>} */
  async #open(path, appends) {
    const file = await this.#find(path);
    if (file?.type === "directory") throw new Error("it is not a plain file");
    const folder = await this.#find(this.#contents.resolvePath(path, ".."));
    if (folder?.type !== "directory") throw new Error("there is no such folder");
    if (path.includes("%")) throw new Error("a name cannot have % in it here");
    return { bytes: file && appends ? atob(await this.#read(path, file.size)) : "" };
  }

  /** @param {string} path @param {Draft} draft */
  #save(path, draft) {
    return this.#contents.save(path, { type: "file", format: "base64", content: btoa(draft.bytes) });
  }

  /** @param {string} path */
  #find(path) {
    return this.#contents.get(path, { content: false }).catch(() => null);
  }

  /** Gives the file in base64. @param {string} path */
  async #read(path, size = 0) {
    if (size > LARGEST_MEGABYTES << 20) throw new Error(`it is larger than ${LARGEST_MEGABYTES} MB`);
    // Asked for as text, a file would be taken for UTF-8.
    const url = await this.#contents.getDownloadUrl(path);
    const response = await fetch(url, { cache: "no-cache" }).finally(() => URL.revokeObjectURL(url));
    if (!response.ok) throw new Error("it could not be fetched");
    return base64Of(await response.blob());
  }
}

/** @param {any} failure */
const reasonFor = (failure) => String(failure?.message ?? failure);
