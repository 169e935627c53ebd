// JupyterLab's own packages, which only the container can reach. It fills this in first.
export const lab = {};

const PACKAGES = {
  apputils: "@jupyterlab/apputils",
  attachments: "@jupyterlab/attachments",
  cells: "@jupyterlab/cells",
  notebook: "@jupyterlab/notebook",
  rendermime: "@jupyterlab/rendermime",
  widgets: "@lumino/widgets",
};

export async function borrow(shared) {
  for (const [name, source] of Object.entries(PACKAGES)) {
    const [version] = Object.values(shared[source]);
    const load = await version.get();
    lab[name] = load();
  }
}
