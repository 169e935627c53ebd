// Adds Present to each notebook's toolbar, to the command palette, and to Alt+R.
import { lab } from "../lab.js";
import { Deck } from "./deck.js";
import { Runner } from "./runner.js";

const COMMAND = "blr-helpers:present";

function activate(app, notebooks, palette) {
  const style = document.createElement("link");
  style.rel = "stylesheet";
  style.href = new URL("deck.css", import.meta.url);
  document.head.append(style);

  const runners = new WeakMap();
  const present = (panel) => {
    if (document.querySelector(".blr-deck") || !panel.context.isReady) return;
    new Deck(panel, runners.get(panel), app.shell.node).start();
  };

  app.commands.addCommand(COMMAND, {
    label: "Present Notebook as Slides",
    isEnabled: () => notebooks.currentWidget !== null,
    execute: () => present(notebooks.currentWidget),
  });
  app.commands.addKeyBinding({ command: COMMAND, keys: ["Alt R"], selector: ".jp-Notebook" });
  palette?.addItem({ command: COMMAND, category: "Notebook Operations" });

  app.docRegistry.addWidgetExtension("Notebook", {
    createNew(panel) {
      runners.set(panel, new Runner(panel));
      const button = new lab.apputils.ToolbarButton({
        label: "Present",
        tooltip: "Run this notebook and show it as slides (Alt+R)",
        onClick: () => present(panel),
      });
      if (!panel.toolbar.insertAfter("cellType", COMMAND, button)) {
        panel.toolbar.addItem(COMMAND, button);
      }
      return button;
    },
  });
}

export default {
  id: "blr-helpers:presenter",
  autoStart: true,
  requires: [lab.notebook.INotebookTracker],
  optional: [lab.apputils.ICommandPalette],
  activate,
};
