"""Explorers that work with no kernel: their scenes are recorded here, and shown by page/."""
