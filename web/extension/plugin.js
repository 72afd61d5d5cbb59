// Offers Lithp's kernels to JupyterLite.

/** @import { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application" */
/** @import { KernelSpec } from "@jupyterlab/services" */
/** @import { IServiceWorkerManager } from "@jupyterlite/apputils" */
/** @import { IKernel, IKernelClient, IKernelSpecs } from "@jupyterlite/services" */
/** @import { Line, Question, Shared } from "./messages.js" */

import { filesIn } from "./files.js";
import { Kernel, pause } from "./kernel.js";

/** How long a first visit waits for the service worker to take charge of the page. */
const SERVICE_WORKER_MILLISECONDS = 5000;

/** @type {Map<string, Kernel>} By JupyterLite's id. */
const kernels = new Map();

/**
 * @param {Shared} shared
 * @returns {Promise<JupyterFrontEndPlugin<void>>}
 */
export async function plugin(shared) {
  /** @param {string} name @returns {Promise<any>} */
  const load = async (name) => (await Object.values(shared[name])[0].get())();
  /** @type {typeof import("@jupyterlite/services")} */
  const services = await load("@jupyterlite/services");
  /** @type {typeof import("@jupyterlite/apputils")} */
  const apputils = await load("@jupyterlite/apputils");
  /** @type {typeof import("@jupyterlab/coreutils")} */
  const { PageConfig } = await load("@jupyterlab/coreutils");
  /** @type {{kernels: KernelSpec.ISpecModel[], firstNotebook: string | null}} */
  const site = JSON.parse(PageConfig.getOption("lithp"));

  /**
   * @param {JupyterFrontEnd} app
   * @param {IKernelSpecs} specs
   * @param {IKernelClient} client
   * @param {IServiceWorkerManager | null} serviceWorker
   */
  function activate(app, specs, client, serviceWorker) {
    serviceWorker?.registerStdinHandler("lithp", (/** @type {any} */ data) => {
      const { kernel, question } = /** @type {{kernel: string, question: Question}} */ (data);
      return /** @type {Promise<any>} */ (kernels.get(kernel)?.answer(question) ?? Promise.resolve({}));
    });
    // JupyterLite itself tells no kernel of the stop button.
    client.interrupt = async (id) => kernels.get(id)?.interrupt();

    /** @param {string} dialect @param {IKernel.IOptions} options */
    const create = async (dialect, options) => {
      const kernel = new Kernel({
        name: Math.random().toString(36).slice(2),
        dialect,
        line: lineFor(options.id, serviceWorker, PageConfig.getBaseUrl()),
        send: options.sendMessage,
        files: filesIn(app.serviceManager.contents, options.location),
      });
      // Only its name and its signal of disposal are used.
      const base = /** @type {IKernel} */ (Reflect.construct(services.BaseKernel, [options]));
      base.handleMessage = async (message) => kernel.take(message);
      base.disposed.connect(() => {
        kernel.shutDown();
        kernels.delete(options.id);
      });
      kernels.set(options.id, kernel);
      return base;
    };
    for (const spec of site.kernels) {
      const dialect = spec.argv.find((_, at) => spec.argv[at - 1] === "--dialect") ?? "";
      const resources = { "logo-svg": new URL("logo-svg.svg", import.meta.url).href };
      specs.register({ spec: { ...spec, resources }, create: (options) => create(dialect, options) });
    }
    if (site.firstNotebook) openUnlessAnotherIs(app, site.firstNotebook);
  }

  const [requires, optional] = [[services.IKernelSpecs, services.IKernelClient], [apputils.IServiceWorkerManager]];
  return { id: "lithp:kernels", autoStart: true, requires, optional, activate };
}

/**
 * @param {string} kernel
 * @param {IServiceWorkerManager | null} manager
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

/** So that the site's bare address is a lesson. @param {JupyterFrontEnd} app @param {string} path */
function openUnlessAnotherIs(app, path) {
  if (new URLSearchParams(location.search).has("path") || !/\/lab\/(index.html)?$/.test(location.pathname)) return;
  void app.restored.then(() => {
    const isBare = [...app.shell.widgets("main")].every((widget) => !("context" in widget));
    if (isBare) void app.commands.execute("docmanager:open", { path });
  });
}
