"""The course inside Jupyter: the launcher, and the server's and JupyterLab's extensions."""
