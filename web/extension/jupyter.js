// The packages of JupyterLab and JupyterLite that the page shares with its extensions.

/**
 * @typedef {Record<string, Record<string, {get(): Promise<() => unknown>}>>} Shared Packages, by name and version.
 * @typedef {{shared: Shared, init(shared: Shared): void, get(): Promise<() => unknown>}} Container
 */

/** @type {Container} */
const { shared } = /** @type {any} */ (window)._JUPYTERLAB["lithp-site"];

/** @param {string} name @returns {Promise<any>} */
const load = async (name) => (await Object.values(shared[name])[0].get())();

/** @type {typeof import("@jupyterlab/apputils")} */
export const { ICommandPalette, Notification } = await load("@jupyterlab/apputils");
/** @type {typeof import("@jupyterlab/coreutils")} */
export const { PageConfig, PathExt } = await load("@jupyterlab/coreutils");
/** @type {typeof import("@jupyterlab/services")} */
export const { IDefaultDrive, ServerConnection } = await load("@jupyterlab/services");
/** @type {typeof import("@jupyterlite/apputils")} */
export const { IServiceWorkerManager } = await load("@jupyterlite/apputils");
/** @type {typeof import("@jupyterlite/localforage")} */
export const { ILocalForage } = await load("@jupyterlite/localforage");
/** @type {typeof import("@jupyterlite/services")} */
export const { BaseKernel, BrowserStorageDrive, IKernelClient, IKernelSpecs } = await load("@jupyterlite/services");

// The type checker does not have these packages.
export const { IMainMenu } = await load("@jupyterlab/mainmenu");
export const { NotebookActions } = await load("@jupyterlab/notebook");
export const { OutputArea } = await load("@jupyterlab/outputarea");
