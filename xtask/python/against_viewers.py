"""Has OCCT read our stored meshes, and the Khronos validator our glTF. Usage: against_viewers.py ODE FOLDER...

Node.js must find the package gltf-validator, through NODE_PATH for example.
"""

import math
import subprocess
import sys
import tempfile
from pathlib import Path

import brep_files
import meshes
import recording

VALIDATE = """
const { validateBytes } = require("gltf-validator");
for (const path of process.argv.slice(1)) {
  validateBytes(new Uint8Array(require("fs").readFileSync(path))).then(({ issues }) =>
    issues.messages.filter((it) => it.severity < 2).forEach((it) => console.log(path, it.code, it.pointer)));
}
"""


def main(ode: str, *folders: str) -> int:
    problems: list[str] = []
    models = sorted(model for folder in folders for model in Path(folder).iterdir())
    with tempfile.TemporaryDirectory() as scratch:
        for number, model in enumerate(models):
            archive, back, scene = (Path(scratch, f"{number}-{model.stem}.{it}") for it in ("ode", "bbrep", "glb"))
            for arguments in ([model, archive, "--mesh", "--angle=10"], [archive, back], [model, scene]):
                subprocess.run([ode, "convert", *map(str, arguments)], check=True, capture_output=True)
            if back.stat().st_size and not (shape := brep_files.read_binary(back)).IsNull():
                size = math.sqrt(recording.tight_box(shape).SquareExtent())
                flaws = set(meshes.flaws(shape, size / 1999))
                problems += (f"{model.name}: {flaw}" for flaw in flaws)
        command = ["node", "-e", VALIDATE, *map(str, Path(scratch).glob("*.glb"))]
        problems += subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    print(f"meshes: {len(models)} models read by OCCT and validated as glTF", *problems, sep="\n")
    return 1 if problems or not models else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
