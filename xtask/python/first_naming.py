"""Has the first release write selections and archives with element maps into a folder. It needs OCCT."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import released

RECORDER = Path(__file__).with_name("first_naming.rs.in")
TESTS = "crates/occt/tests/bridge/naming/mod.rs"


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        release = Path(name)
        released.unpack(release)
        with (release / TESTS).open("a", encoding="utf-8") as tests:
            tests.write(RECORDER.read_text(encoding="utf-8"))
        subprocess.run(
            ["cargo", "test", "--package=ode-occt", "--features=occt", "--test=bridge", "naming::record"],
            cwd=release,
            env={**os.environ, "ODE_RECORD": str(folder.resolve())},
            check=True,
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
