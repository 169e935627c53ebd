"""The package's version, which the build reads.

pip upgrades from a git URL only if the version differs, so each commit has a version of its own.
"""

import subprocess
from pathlib import Path

RELEASE = "0.2.0"


def version() -> str:
    """Return the release, followed in a git checkout by the number of commits: 0.2.0.post57."""
    root = Path(__file__).parent
    if not (root / ".git").exists():
        return RELEASE
    try:
        commits = subprocess.check_output(["git", "rev-list", "--count", "HEAD"], cwd=root)
    except (OSError, subprocess.CalledProcessError):
        return RELEASE
    return f"{RELEASE}.post{int(commits)}"
