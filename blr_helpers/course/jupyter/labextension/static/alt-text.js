// JupyterLab and Notebook 7 ignore the alt text in a picture's metadata. This extension shows it.
// Putting the picture in HTML instead would store it twice, and double each notebook's size.
(() => {
  const PNG = "image/png";

  function showAltText(_app, renderers) {
    const plain = renderers.getFactory(PNG);
    const createRenderer = (options) => {
      const renderer = plain.createRenderer(options);
      const renderPlainly = renderer.renderModel.bind(renderer);
      renderer.renderModel = async (output) => {
        await renderPlainly(output);
        const alt = output.metadata[PNG]?.alt;
        if (alt) renderer.node.querySelector("img")?.setAttribute("alt", alt);
      };
      return renderer;
    };
    renderers.addFactory({ ...plain, mimeTypes: [PNG], createRenderer }, renderers.getRank(PNG));
  }

  // JupyterLab loads an extension as a webpack "container": `init` is given the modules that
  // JupyterLab shares, and `get` returns ours. Writing those two out saves a build step.
  let shared;
  globalThis._JUPYTERLAB ??= {};
  globalThis._JUPYTERLAB["blr-helpers"] = {
    init(modules) {
      shared = modules;
    },
    async get() {
      const [rendermime] = Object.values(shared["@jupyterlab/rendermime"]);
      const load = await rendermime.get();
      return () => ({
        id: "blr-helpers:alt-text",
        autoStart: true,
        requires: [load().IRenderMimeRegistry],
        activate: showAltText,
      });
    },
  };
})();
