"""Keeps what a release writes: keep.py FOLDER COMMAND...

FOLDER has the models and the lists of jobs, and COMMAND starts the release's tool.
"""
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

FOLDER = Path(sys.argv[1]).resolve()
REPLICATIONS = ["--replications", "32"]


def jobs(listing: str) -> Iterator[tuple[str, list[str]]]:
    for line in (FOLDER / listing).read_text().splitlines():
        name, *words = line.split()
        (FOLDER / name).mkdir(exist_ok=True)
        yield f"../{name}", words + ([] if words[0] in ("exact", "reproduce") else ["--max-time", "none"])


def run(*words: str) -> None:
    done = subprocess.run([*sys.argv[2:], *words], cwd=FOLDER / "models", capture_output=True, text=True)
    print(done.returncode, *words, done.stderr[:200], flush=True)


def save(to: str, stage: str, *words: str) -> int:
    """Keeps a run's checkpoint and result, and returns its events."""
    run(*words, "--checkpoint", f"{to}/{stage}.checkpoint", "--out", f"{to}/{stage}.json")
    return int(json.loads((FOLDER / "models" / to / f"{stage}.json").read_text())["events"])


for to, job in jobs("estimates.txt"):
    events = save(to, "finished", *job, *REPLICATIONS)
    save(to, "unfinished", *job, "--replications", "1000", "--max-events", str(events))
    for index in range(2):
        run(*job, *REPLICATIONS, "--shard", f"{index}/2", "--out", f"{to}/share-{index}.json")

for to, job in jobs("learners.txt"):
    events = save(to, "finished", *job, "--replications", "8")
    path = json.loads((FOLDER / "models" / to / "finished.json").read_text())["path"]
    save(to, "unfinished", *job, "--replications", "8", "--max-events", str(path[-1]["events"]))

for to, job in jobs("others.txt"):
    with TemporaryDirectory() as scratch:
        run(*job, "--out", f"{to}/finished.json", "--report", f"{scratch}/report.html")
