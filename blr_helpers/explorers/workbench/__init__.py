"""The Workbench, which analyses a table from menus."""
