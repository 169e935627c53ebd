// Keeps the points that are typed beside written answers, and adds them to the table of marks.

const table = JSON.parse(document.querySelector("#table").textContent);
const boxes = [...document.querySelectorAll("input")];
const setName = document.querySelector("main").dataset.set;

function countLeft() {
  const left = boxes.filter((box) => box.value === "" || !box.validity.valid).length;
  document.querySelector("output").textContent = `Answers left to mark: ${left}`;
}

for (const box of boxes) {
  // The answer is part of the key, so that marking the class again keeps what still holds.
  const { row, part, answer } = box.dataset;
  const key = JSON.stringify([setName, table[row][0], part, answer]);
  box.value = localStorage.getItem(key) ?? "";
  box.addEventListener("input", () => {
    localStorage.setItem(key, box.value);
    countLeft();
  });
}
countLeft();

function marksWithWriting() {
  const rows = structuredClone(table);
  const header = rows[0];
  for (const box of boxes) {
    const row = rows[box.dataset.row];
    for (const name of [`problem_${box.dataset.problem}`, "total"]) {
      const column = header.indexOf(name);
      row[column] = String(Number((Number(row[column]) + Number(box.value)).toFixed(6)));
    }
    if (box.value === "") row.push(`${row.pop()} ${box.dataset.part} is not marked yet.`.trim());
  }
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  return rows.map((row) => `${row.map(quoted).join(",")}\r\n`).join("");
}

document.querySelector("button").addEventListener("click", () => {
  if (!boxes.every((box) => box.reportValidity())) return;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([marksWithWriting()], { type: "text/csv" }));
  link.download = "marks_with_writing.csv";
  link.click();
});

globalThis.MathJax = {
  tex: {
    inlineMath: [["$", "$"], ["\\(", "\\)"]],
    // With no packages beyond these, one answer cannot define commands that change another.
    packages: ["base", "ams", "boldsymbol", "noundefined"],
  },
  options: { enableMenu: false },
  startup: {
    typeset: false,
    // A class writes thousands of formulas, so each answer waits until it is nearly in view.
    pageReady() {
      const watcher = new IntersectionObserver((entries) => {
        for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
          watcher.unobserve(target);
          MathJax.typeset([target]);
        }
      }, { rootMargin: "600px" });
      document.querySelectorAll(".maths").forEach((text) => watcher.observe(text));
    },
  },
};
