// What JupyterLite loads first: a container, as webpack's module federation defines one. The rest of the
// extension is plain modules, so nothing needs bundling.

{
  const here = /** @type {HTMLScriptElement} */ (document.currentScript).src;
  /** @type {import("./messages.js").Shared} */
  let shared = {};
  (window._JUPYTERLAB ??= {}).lithp = {
    /** @param {typeof shared} scope */
    init: (scope) => void (shared = scope),
    async get() {
      /** @type {typeof import("./plugin.js")} */
      const { plugin } = await import(new URL("plugin.js", here).href);
      const made = await plugin(shared);
      return () => made;
    },
  };
}
