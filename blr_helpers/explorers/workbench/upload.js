// The browser's half of upload.py.

function render({ model, el }) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const limit = `${Math.round(model.get("most_bytes") / 2 ** 20)} MB`;
  const label = `Upload (up to ${limit})`;
  const chooser = make("input", { type: "file", hidden: true });
  const button = make("button", { className: "jupyter-button widget-button", textContent: label });
  const refusal = make("div", { className: "blr-problem", role: "alert" });
  button.style.cssText = "width: auto; margin: 2px; padding: 0 14px";
  el.append(button, chooser, refusal);

  button.addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const [file] = chooser.files;
    chooser.value = ""; // or choosing the same file again, once it is mended, would do nothing
    if (!file) return;
    if (file.size > model.get("most_bytes")) {
      refusal.textContent = `${file.name} is over ${limit}, so type its path instead.`;
      return;
    }
    refusal.textContent = "";
    model.send({ name: file.name }, undefined, [await file.arrayBuffer()]);
  });
}

export default { render };
