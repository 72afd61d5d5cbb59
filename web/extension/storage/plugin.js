// A student's work: the drive that keeps it in the browser, what the student is told of it, and how it is taken out.

/** @import { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application" */
/** @import { Contents, ServiceManagerPlugin } from "@jupyterlab/services" */

import { ICommandPalette, IDefaultDrive, ILocalForage, IMainMenu, Notification, PageConfig } from "../jupyter.js";
import { saveAll } from "../saving.js";
import { Drive } from "./drive.js";
import { bytesOf } from "./formats.js";
import { zip } from "./zip.js";

const DOWNLOAD_ALL = "lithp-site:download-all";
const DOWNLOAD_LABEL = "Download All My Work";

/**
 * Takes the place of JupyterLite's drive, which the extension's package.json disables.
 * @type {ServiceManagerPlugin<Contents.IDrive>}
 */
export const drive = {
  id: "lithp-site:drive",
  autoStart: true,
  provides: IDefaultDrive,
  requires: [ILocalForage],
  activate(_, { localforage }) {
    // Students' work is stored under this name, so it must never change.
    const usualName = `JupyterLite Storage - ${PageConfig.getOption("baseUrl")}`;
    return new Drive({ localforage, storageName: PageConfig.getOption("contentsStorageName") || usualName });
  },
};

/** @type {JupyterFrontEndPlugin<void>} */
export const work = {
  id: "lithp-site:work",
  autoStart: true,
  requires: [IDefaultDrive],
  optional: [ICommandPalette, IMainMenu],
  activate(app, /** @type {Drive} */ files, palette, menu) {
    const command = DOWNLOAD_ALL;
    app.commands.addCommand(command, { label: DOWNLOAD_LABEL, execute: () => downloadAll(files) });
    palette?.addItem({ command, category: "File Operations" });
    menu?.fileMenu.addGroup([{ command }], 6);
    files.editions.announce = (message, path) => {
      const open = { label: "Open It", callback: () => void app.commands.execute("docmanager:open", { path }) };
      Notification.info(message, { autoClose: false, actions: [open] });
    };
    void app.restored.then(() => askToPersist(app));
  },
};

/** @param {JupyterFrontEnd} app */
async function askToPersist(app) {
  if (await navigator.storage?.persist?.().catch(() => false)) return;
  const download = { label: DOWNLOAD_LABEL, callback: () => void app.commands.execute(DOWNLOAD_ALL) };
  const message = "This browser may delete your work if you stay away or space runs short. Download a copy to keep.";
  Notification.warning(message, { autoClose: false, actions: [download] });
}

/** @param {Drive} files */
async function downloadAll(files) {
  await saveAll();
  const entries = (await files.saved()).map((file) => ({
    path: file.path,
    bytes: bytesOf(file),
    modified: new Date(file.last_modified),
  }));
  if (entries.length === 0) {
    Notification.info("There is nothing to download: you have not yet run or changed anything.", { autoClose: 5000 });
    return;
  }
  const link = document.createElement("a");
  link.href = URL.createObjectURL(zip(entries));
  link.download = "lithp-work.zip";
  link.click();
}
