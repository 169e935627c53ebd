"""Run every benchmark, or those named: `python run.py benchmark [NAME ...]`."""

import os
import sys
from importlib import import_module

NAMES = ("explorers", "samplers", "evidence", "tables", "chapters", "book", "marking")

os.environ["TQDM_DISABLE"] = "1"
if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"No benchmark is named {unknown.pop()!r}. Choose from: {', '.join(NAMES)}.")
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n", flush=True)
    import_module(f"tests.benchmarks.{name}").run()
