// JupyterLab loads an extension as a webpack "container": `init` is given the packages that
// JupyterLab shares, and `get` returns our plugins. Writing those two out saves a build step.
(() => {
  const here = document.currentScript.src;
  const load = (file) => import(new URL(file, here));
  let shared;

  // JupyterLab has the browser keep these files for a year, which would hide an upgrade.
  async function renewFiles() {
    const renew = (file) => fetch(new URL(`../${file}`, here), { cache: "no-cache" });
    const { files } = await (await renew("package.json")).json();
    await Promise.all(files.map(async (file) => (await renew(file)).blob()));
  }

  globalThis._JUPYTERLAB ??= {};
  globalThis._JUPYTERLAB["blr-helpers"] = {
    init(packages) {
      shared = packages;
    },
    async get() {
      await renewFiles();
      const { borrow } = await load("lab.js");
      await borrow(shared);
      const modules = await Promise.all(["alt-text.js", "presenter/plugin.js"].map(load));
      const plugins = modules.map((module) => module.default);
      return () => plugins;
    },
  };
})();
