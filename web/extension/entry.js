// What JupyterLite loads first: a container, as webpack's module federation defines one. The rest of the
// extension is plain modules, so nothing needs bundling.

{
  const here = /** @type {HTMLScriptElement} */ (document.currentScript).src;
  /** @type {import("./jupyter.js").Container} */
  const container = {
    shared: {},
    init: (shared) => void (container.shared = shared),
    async get() {
      // An ordinary JupyterLab in the same Python environment loads this extension too, and has no use for it.
      if (!("@jupyterlite/services" in container.shared)) return () => [];
      // Safari fails if several modules wait at once for another's top-level `await`.
      await import(new URL("jupyter.js", here).href);
      const { plugins } = await import(new URL("plugins.js", here).href);
      // It carries the editor too, for a site that does not have the wheel lithp's.
      const containers = /** @type {any} */ (window)._JUPYTERLAB;
      if ((containers["lithp-editor"] ??= container) !== container) return () => plugins;
      await import(new URL("editor/jupyter.js", here).href);
      const { plugin } = await import(new URL("editor/plugin.js", here).href);
      return () => [...plugins, plugin];
    },
  };
  Object.assign((/** @type {any} */ (window)._JUPYTERLAB ??= {}), { "lithp-site": container });
}
