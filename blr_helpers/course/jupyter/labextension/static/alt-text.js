// JupyterLab and Notebook 7 ignore the alt text in a picture's metadata. This plugin shows it.
// Putting the picture in HTML instead would store it twice, and double each notebook's size.
import { lab } from "./lab.js";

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

export default {
  id: "blr-helpers:alt-text",
  autoStart: true,
  requires: [lab.rendermime.IRenderMimeRegistry],
  activate: showAltText,
};
