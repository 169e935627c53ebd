"""The save hook's address in release 0.1, which some Jupyter configurations name."""

from .jupyter.stills import before_save as before_save
