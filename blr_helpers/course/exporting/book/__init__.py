"""The book, and the handouts, which are its pages with still pictures. Sphinx lays them out."""
