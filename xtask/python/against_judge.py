"""Compares the `ode` command with what a judge built on OCCT reports. Usage: against_judge.py JUDGE ODE [GROUP...]"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# The most that an archive may take of a peer's bytes, by flags, peer and statistic.
SIZES = {"": {"text": {"total": 0.5, "median": 0.5, "worst": 0.8}}, "--compress": {"best_zstd19": {"total": 0.85}}}


def printed(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def wrong_sizes(judge: str, ode: str) -> Iterator[str]:
    for flags, peers in SIZES.items():
        ratios = json.loads(printed(judge, "size", ode, "samples", "imported", f"--flags={flags}"))
        for peer, bounds in peers.items():
            print(f"size {flags} over {peer}: {ratios[peer]}")
            yield from (f"{flags} {name} is over {most}" for name, most in bounds.items() if ratios[peer][name] > most)


def wrong_facts(judge: str, ode: str, group: str) -> Iterator[str]:
    folder, models = Path(printed(judge, "corpus", group).strip()), printed(judge, "facts", group).splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        for theirs in map(json.loads, models):
            model, archive = folder / theirs["model"], Path(scratch, "model.ode")
            printed(ode, "convert", model, archive, "--force")
            for path in (model, archive):
                if (counts := json.loads(printed(ode, "info", path, "--json"))["counts"]) != theirs["counts"]:
                    yield f"{model.name}: {counts} is not {theirs['counts']}"
    print(f"{group}: compared {len(models)} models")


def main(judge: str, ode: str, *groups: str) -> int:
    problems = list(wrong_sizes(judge, ode))
    for group in groups or ("kinds", "samples", "imported"):
        problems += wrong_facts(judge, ode, group)
    print(*problems, sep="\n")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
