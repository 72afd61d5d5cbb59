// What JupyterLab loads first: a container, as webpack's module federation defines one. The rest of the
// extension is plain modules, so nothing needs bundling.

{
  const here = /** @type {HTMLScriptElement} */ (document.currentScript).src;
  /** @type {import("../extension/jupyter.js").Container} */
  const container = {
    shared: {},
    init: (shared) => void (container.shared = shared),
    async get() {
      // Safari fails if several modules wait at once for another's top-level `await`.
      await import(new URL("jupyter.js", here).href);
      const { plugin } = await import(new URL("plugin.js", here).href);
      return () => [plugin];
    },
  };
  Object.assign((/** @type {any} */ (window)._JUPYTERLAB ??= {}), { "lithp-editor": container });
}
