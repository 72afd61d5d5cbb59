// What becomes of a student's copy of a file when the site publishes a new edition of it.
//
// Beside each copy we store its original, the edition that the student last had. A copy that says what its original
// says gives way to the new edition. An edited copy stays, and the new edition is saved beside it.

/** @import { Contents } from "@jupyterlab/services" */

import { PathExt } from "../jupyter.js";
import { notebookIn, outputsOf, writingIn } from "./formats.js";
import * as published from "./published.js";

export class Editions {
  /** @type {(message: string, path: string) => void} Tells the student of the file at this path. */
  announce = () => {};
  /** @type {Map<string, Promise<void>>} */
  #updates = new Map();

  /**
   * @param {Contents.IDrive} drive
   * @param {Promise<LocalForage>} copies
   * @param {Promise<LocalForage>} checkpoints
   * @param {LocalForage} originals
   */
  constructor(drive, copies, checkpoints, originals) {
    this.drive = drive;
    this.copies = copies;
    this.checkpoints = checkpoints;
    this.originals = originals;
  }

  /** Called when a first copy is about to be saved. @param {string} path */
  async noteOriginal(path) {
    const edition = await latest(path);
    if (edition) await this.originals.setItem(path, edition);
  }

  /**
   * Called before a file is read. It acts only the first time, so that no file changes while it is open.
   * @param {string} path
   */
  update(path) {
    // A full disk must not keep a student from opening the copy.
    return published.once(this.#updates, path, () => this.#update(path).catch(console.warn));
  }

  /** @param {string} path */
  async #update(path) {
    const copies = await this.copies;
    /** @type {Contents.IModel | null} */
    const copy = await copies.getItem(path);
    const edition = copy && copy.type !== "directory" && (await latest(path));
    if (!edition) return;
    /** @type {Contents.IModel | null} */
    const original = (await this.originals.getItem(path)) ?? (await this.#migrate(path, copy, edition));
    const isNew = original && JSON.stringify(original.content) !== JSON.stringify(edition.content);
    if (isNew && saysTheSame(copy, original)) {
      await copies.removeItem(path);
    } else if (!saysTheSame(edition, original) && !saysTheSame(edition, copy)) {
      await this.#offer(edition, original);
    }
    await this.originals.setItem(path, edition);
  }

  /**
   * Saves the edition beside the copy, in place of an earlier offer that is neither edited nor perhaps open.
   * @param {Contents.IModel} edition
   * @param {Contents.IModel | null} original Without one, the edition may be no newer than the copy.
   */
  async #offer({ path, name, type, format, content }, original) {
    const label = original ? "newer version" : "site's version";
    const ending = PathExt.extname(path);
    for (let number = 1; ; number++) {
      const place = `${path.slice(0, path.length - ending.length)} (${label}${number > 1 ? ` ${number}` : ""})${ending}`;
      /** @type {Contents.IModel | null} */
      const occupant = await (await this.copies).getItem(place);
      if (occupant && (this.#updates.has(place) || !saysTheSame(occupant, original))) continue;
      await this.drive.save(place, { type, format, content });
      const news = original ? `There is a newer version of ${name}` : `The site's ${name} is not the same as yours`;
      this.announce(`${news}. Your copy is kept, with the other beside it.`, place);
      return;
    }
  }

  /**
   * Takes over a copy that JupyterLite's own drive saved, and gives its original if that can be found.
   * @param {string} path
   * @param {Contents.IModel} copy
   * @param {Contents.IModel} edition
   */
  async #migrate(path, copy, edition) {
    /** @type {Contents.IModel[] | null} */
    const checkpoints = await (await this.checkpoints).getItem(path);
    // JupyterLab made a checkpoint when the file was first opened. It has a date written by the build, not the browser.
    const original = checkpoints?.find((each) => each && !/\.\d{3}Z$/.test(each.last_modified)) ?? null;
    const notebook = notebookIn(copy);
    if (notebook) {
      removeCommas(notebook, original ?? edition);
      await (await this.copies).setItem(path, { ...copy, format: "json", content: notebook });
    }
    return original;
  }
}

/** The site's edition of a file, if it has one and is within reach. @param {string} path */
async function latest(path) {
  const entry = await published.entry(path);
  return entry && entry.type !== "directory" ? published.file(entry).catch(() => null) : null;
}

/** @param {Contents.IModel} one @param {Contents.IModel | null} other */
const saysTheSame = (one, other) => other !== null && writingIn(one) === writingIn(other);

/**
 * Restores printed outputs whose lines JupyterLab joined with commas.
 * @param {import("./formats.js").Notebook} notebook
 * @param {Contents.IModel} original
 */
function removeCommas(notebook, original) {
  const printed = outputsOf(notebookIn(original) ?? { cells: [] }).map(({ text }) => text);
  const repairs = new Map(printed.filter(Array.isArray).map((lines) => [lines.join(","), lines.join("")]));
  for (const output of outputsOf(notebook)) {
    if (typeof output.text === "string") output.text = repairs.get(output.text) ?? output.text;
  }
}
