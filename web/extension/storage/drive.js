// JupyterLite's drive, which lays a student's files over the site's, with its faults mended.
// tests/site/test_site_upstream.py fails when JupyterLite mends one itself.

/** @import { Contents } from "@jupyterlab/services" */
/** @import { BrowserStorageDrive as Base } from "@jupyterlite/services" */

import { BrowserStorageDrive, PathExt, ServerConnection } from "../jupyter.js";
import { Editions } from "./editions.js";
import { notebookIn, withLinesJoined } from "./formats.js";
import * as published from "./published.js";

/** How JupyterLite's names for new things begin, by the name of the counter that numbers them. */
const UNTITLED = { directory: "Untitled Folder", notebook: "Untitled", file: "untitled" };

/** The key under which JupyterLite stores a path. @param {string} path */
const keyOf = (path) => decodeURIComponent(path.replace(/^\//, ""));

export class Drive extends BrowserStorageDrive {
  /** @param {Base.IOptions} options */
  constructor(options) {
    super(options);
    // JupyterLite's own two methods take whatever the browser's cache has.
    Object.assign(this, { _getServerDirectory: published.folder, _getServerContents: this.#published });
    this.originals = options.localforage.createInstance({ ...this.defaultStorageOptions, storeName: "originals" });
    this.editions = new Editions(this, this.storage, this.checkpoints, this.originals);
    this.foldersRestored = this.#restoreFolders().catch(console.warn);
  }

  /** Every file that is stored in this browser. @returns {Promise<Contents.IModel[]>} */
  async saved() {
    /** @type {Contents.IModel[]} */
    const files = [];
    await (await this.storage).iterate((/** @type {Contents.IModel} */ file, path) => {
      if (file.type !== "directory") files.push({ ...file, path });
    });
    return files;
  }

  /** @param {string} path @param {Contents.IFetchOptions} [options] @returns {Promise<Contents.IModel>} */
  async get(path, options) {
    await this.foldersRestored;
    if (!options?.content) return super.get(path, options);
    await this.editions.update(keyOf(path));
    const file = await super.get(path, options);
    const notebook = (options.format ?? "json") === "json" && notebookIn(file);
    if (notebook) return { ...file, format: "json", content: withLinesJoined(notebook) };
    // For these two types, JupyterLite's "Download" would give the base64 itself.
    const isMistaken = file.format === "base64" && ["text/plain", "text/json"].includes(file.mimetype);
    return isMistaken ? { ...file, mimetype: "application/octet-stream" } : file;
  }

  /** @param {string} path */
  async getDownloadUrl(path) {
    const key = keyOf(path);
    await this.editions.update(key);
    const entry = (await this.#isStored(key)) ? null : await published.entry(key);
    return entry ? published.addressOf(entry) : super.getDownloadUrl(path);
  }

  /** @param {string} path @param {Partial<Contents.IModel>} [options] */
  async save(path, options) {
    if (!(await this.#isStored(keyOf(path)))) await this.editions.noteOriginal(keyOf(path));
    return super.save(path, options);
  }

  /**
   * JupyterLite overwrites whatever has the new name. Told of a conflict, JupyterLab asks first.
   * @param {string} from
   * @param {string} to
   */
  async rename(from, to) {
    if (from === to) return this.get(from);
    if (to.includes("%")) throw new Error("A name cannot have % in it here, since the file could not be opened.");
    if (await published.entry(to)) throw new Error(`${to} is one of the site's own files. Choose another name.`);
    if (await this.#isStored(to)) {
      throw new ServerConnection.ResponseError(new Response(null, { status: 409 }), `${to} already exists.`);
    }
    return super.rename(from, to);
  }

  /**
   * JupyterLite numbers a new file by a counter, and does not look whether that name is taken.
   * @param {Contents.ICreateOptions} [options]
   */
  async newUntitled(options) {
    const type = options?.type ?? "notebook";
    const counter = type === "directory" || type === "notebook" ? type : "file";
    /** @type {Contents.IModel[]} */
    const neighbours = (await this.get(options?.path ?? "", { content: true })).content;
    const stems = new Set(neighbours.map(({ name }) => name.split(".")[0]));
    const counters = await this.counters;
    let next = Number((await counters.getItem(counter)) ?? -1) + 1;
    while (stems.has(`${UNTITLED[counter]}${next || ""}`)) await counters.setItem(counter, next++);
    return super.newUntitled(options);
  }

  async clearStorage() {
    await Promise.all([super.clearStorage(), this.originals.clear()]);
  }

  /** @param {string} key */
  async #isStored(key) {
    return (await (await this.storage).getItem(key)) !== null;
  }

  /**
   * The site's side of `get`. A file that the student has a copy of is not fetched, so the copy opens offline.
   * @param {string} key
   * @param {Contents.IFetchOptions} [options]
   */
  async #published(key, options) {
    const entry = await published.entry(key);
    if (!entry || !options?.content) return entry;
    if (entry.type === "directory") return { ...entry, content: [...(await published.folder(key)).values()] };
    return (await this.#isStored(key)) ? null : published.file(entry);
  }

  /** JupyterLite loses sight of work that was saved in one of the site's folders, once that folder is withdrawn. */
  async #restoreFolders() {
    const storage = await this.storage;
    const keys = new Set(await storage.keys());
    const now = new Date().toISOString();
    // The loop also visits the folders that it adds.
    for (const key of keys) {
      const path = PathExt.dirname(key);
      if (!path || keys.has(path)) continue;
      keys.add(path);
      const facts = { type: "directory", format: "json", mimetype: "", content: null, size: 0, writable: true };
      await storage.setItem(path, { ...facts, path, name: PathExt.basename(path), created: now, last_modified: now });
    }
  }
}
