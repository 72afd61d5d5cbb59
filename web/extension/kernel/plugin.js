// Offers Lithp's kernels to JupyterLite.

/** @import { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application" */
/** @import { KernelSpec } from "@jupyterlab/services" */
/** @import { IServiceWorkerManager as ServiceWorkerManager } from "@jupyterlite/apputils" */
/** @import { IKernel, IKernelClient as KernelClient, IKernelSpecs as KernelSpecs } from "@jupyterlite/services" */
/** @import { Line, Question } from "./messages.js" */

import { BaseKernel, IKernelClient, IKernelSpecs, IServiceWorkerManager, Notification, PageConfig } from "../jupyter.js";
import { Files } from "./files.js";
import { Kernel, pause } from "./kernel.js";

/** How long a first visit waits for the service worker to take charge of the page. */
const SERVICE_WORKER_MILLISECONDS = 5000;

/** @type {KernelSpec.ISpecModel[]} The build makes this file from kernelspec/. */
const SPECS = await (await fetch(new URL("specs.json", import.meta.url))).json();

/** @type {Map<string, Kernel>} By JupyterLite's id. */
const running = new Map();

/** @type {JupyterFrontEndPlugin<void>} */
export const kernels = {
  id: "lithp-site:kernels",
  autoStart: true,
  requires: [IKernelSpecs, IKernelClient],
  optional: [IServiceWorkerManager],
  activate,
};

/**
 * @param {JupyterFrontEnd} app
 * @param {KernelSpecs} specs
 * @param {KernelClient} client
 * @param {ServiceWorkerManager | null} serviceWorker
 */
function activate(app, specs, client, serviceWorker) {
  serviceWorker?.registerStdinHandler("lithp", (/** @type {any} */ data) => {
    const { kernel, question } = /** @type {{kernel: string, question: Question}} */ (data);
    return /** @type {Promise<any>} */ (running.get(kernel)?.answer(question) ?? Promise.resolve({}));
  });
  // JupyterLite itself tells no kernel of the stop button.
  const interruptAnother = client.interrupt.bind(client);
  client.interrupt = (id) => running.get(id)?.interrupt() ?? interruptAnother(id);

  /** @param {string} dialect @param {IKernel.IOptions} options */
  const create = async (dialect, options) => {
    const kernel = new Kernel({
      name: Math.random().toString(36).slice(2),
      dialect,
      line: lineFor(options.id, serviceWorker, PageConfig.getBaseUrl()),
      send: options.sendMessage,
      files: new Files(app.serviceManager.contents, options.location),
      complain: (complaint) => Notification.error(complaint, { autoClose: false }),
    });
    // Only its name and its signal of disposal are used.
    const base = /** @type {IKernel} */ (Reflect.construct(BaseKernel, [options]));
    base.handleMessage = async (message) => kernel.take(message);
    base.disposed.connect(() => {
      kernel.shutDown();
      running.delete(options.id);
    });
    running.set(options.id, kernel);
    return base;
  };
  for (const spec of SPECS) {
    const dialect = spec.argv.find((_, at) => spec.argv[at - 1] === "--dialect") ?? "";
    const resources = { "logo-svg": new URL("logo-svg.svg", import.meta.url).href };
    specs.register({ spec: { ...spec, resources }, create: (options) => create(dialect, options) });
  }
}

/**
 * @param {string} kernel
 * @param {ServiceWorkerManager | null} manager
 * @param {string} base
 * @returns {Promise<Line>}
 */
async function lineFor(kernel, manager, base) {
  if ("Suspending" in WebAssembly) return { by: "suspending" };
  const workers = navigator.serviceWorker;
  if (manager && workers && !workers.controller) {
    const change = new Promise((resolve) => workers.addEventListener("controllerchange", resolve));
    await Promise.race([change, pause(SERVICE_WORKER_MILLISECONDS)]);
  }
  if (!manager || !workers?.controller) return { by: "nothing" };
  return { by: "request", url: `${base}api/stdin/lithp`, browsingContextId: manager.browsingContextId, kernel };
}
