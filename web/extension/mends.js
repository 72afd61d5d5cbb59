// Faults of JupyterLite and JupyterLab, apart from the drive's. tests/site/test_site_upstream.py fails when one is mended.

/** @import { JupyterFrontEndPlugin } from "@jupyterlab/application" */
/** @import { Kernel, Session } from "@jupyterlab/services" */

import { OutputArea } from "./jupyter.js";

/** @type {JupyterFrontEndPlugin<void>} */
export const mends = {
  id: "lithp-site:mends",
  autoStart: true,
  activate(app) {
    tellSessionsApartByPath(app.serviceManager.sessions);
    removeUnansweredInputBoxes();
  },
};

/**
 * JupyterLite gives a new session's place to any running one of the same name, which is the file's base name.
 * @param {Session.IManager} sessions
 */
function tellSessionsApartByPath(sessions) {
  const startNew = sessions.startNew.bind(sessions);
  sessions.startNew = async (options, connection) => {
    const session = await startNew({ ...options, name: options.path }, connection);
    await session.setName(options.name);
    return session;
  };
}

/** JupyterLab leaves an input box in place when its cell is stopped. */
function removeUnansweredInputBoxes() {
  const { onInputRequest } = OutputArea.prototype;
  /** @param {unknown} request @param {Kernel.IShellFuture} future */
  OutputArea.prototype.onInputRequest = function (request, future) {
    onInputRequest.call(this, request, future);
    const box = this.widgets.at(-1);
    const remove = () => box.hasClass("jp-OutputArea-stdin-hiding") || box.dispose();
    future.done.then(remove, remove);
  };
}
