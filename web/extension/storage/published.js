// The site's own files. Each is fetched afresh once for each load of the page, whatever the browser's cache holds.

/** @import { Contents } from "@jupyterlab/services" */

import { PageConfig, PathExt } from "../jupyter.js";
import { base64Of } from "./formats.js";

/** @type {Map<string, Promise<Map<string, Contents.IModel>>>} By path. */
const folders = new Map();
/** @type {Map<string, Promise<Contents.IModel>>} By path. */
const files = new Map();

/**
 * A folder's entries by name. There are none while the site is out of reach.
 * @param {string} path
 * @returns {Promise<Map<string, Contents.IModel>>}
 */
export async function folder(path) {
  if (path && (await entry(path))?.type !== "directory") return new Map();
  const list = async () => {
    const response = await fetch(address(PathExt.join("api/contents", path, "all.json")), { cache: "no-store" });
    /** @type {Contents.IModel[]} */
    const entries = response.status === 404 ? [] : (await response.json()).content;
    return new Map(entries.map((each) => [each.name, each]));
  };
  return once(folders, path, list).catch(() => new Map());
}

/** What the site says of a file or folder, without its contents. @param {string} path */
export async function entry(path) {
  return (await folder(PathExt.dirname(path))).get(PathExt.basename(path)) ?? null;
}

/** @param {Contents.IModel} listed @returns {Promise<Contents.IModel>} */
export function file(listed) {
  return once(files, listed.path, async () => {
    const response = await fetch(addressOf(listed), { cache: "no-cache" });
    if (!response.ok) throw new Error(`${listed.path} could not be fetched (${response.status}). Reload the page.`);
    return listed.type === "notebook"
      ? { ...listed, format: "json", mimetype: "application/json", content: await response.json() }
      : { ...listed, format: "base64", content: await base64Of(await response.blob()) };
  });
}

/** An address that changes with each edition of the file. @param {Contents.IModel} listed */
export const addressOf = ({ path, last_modified }) =>
  `${address(`files/${path}`)}?edition=${encodeURIComponent(last_modified)}`;

/** @param {string} path */
const address = (path) => PageConfig.getBaseUrl() + path.split("/").map(encodeURIComponent).join("/");

/**
 * Remembers a result, but not a failure.
 * @template T
 * @param {Map<string, Promise<T>>} results
 * @param {string} key
 * @param {() => Promise<T>} compute
 */
export function once(results, key, compute) {
  const result = results.get(key) ?? compute();
  results.set(key, result);
  result.catch(() => results.delete(key));
  return result;
}
