"""The release that programs were written against, as git has it. As a script, it fails if the clone lacks it."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = "1.0.0"
COMMIT = "5c7ba583de83c8ceb092e74443373cc64f96395d"


def require_commit() -> None:
    found = subprocess.run(["git", "cat-file", "-e", f"{COMMIT}^{{commit}}"], cwd=ROOT, capture_output=True)
    if found.returncode != 0:
        sys.exit(
            f"The commit of release {VERSION}, {COMMIT}, is not in this clone, so there is nothing to compare with.\n"
            "If the clone is shallow, run `git fetch --unshallow`."
        )


def git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def read(path: str) -> str:
    """The text of a file, by its path from the root of the repository."""
    require_commit()
    return git("show", f"{COMMIT}:{path}").decode()


def unpack(folder: Path) -> None:
    """Writes all files of the release into an existing folder."""
    require_commit()
    subprocess.run(["tar", "-xf", "-"], cwd=folder, check=True, input=git("archive", COMMIT))


if __name__ == "__main__":
    require_commit()
