"""Time `kmodal grade` and `kmodal hand-back` on a made-up class, from a Canvas download.

A quarter of the class leaves one task undone, and one student in 40 writes an endless loop.
It needs the grading extra, and takes some minutes.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from kmodal_grading.sources import CHECKOUT, SOURCES, find_sources, is_retired, read, release, role

ENDLESS = "while True:\n    pass"


def submission(blank: str, source: list[str], n: int) -> str:
    notebook = json.loads(blank.replace('\\"practice\\"', f'\\"student{n:02}\\"'))
    places = [i for i, text in enumerate(source) if text]
    code = [i for i in places if notebook["cells"][i]["cell_type"] == "code"]
    for i in places:
        if n % 4 or i != code[n // 4 % len(code)]:
            notebook["cells"][i]["source"] = source[i]
    if n % 40 == 7:
        notebook["cells"][code[-1]]["source"] = ENDLESS
    return json.dumps(notebook)


def timed(label: str, folder: Path, *arguments: str) -> float:
    """Print a command's seconds on the clock, and its CPU seconds with those of its kernels."""
    before, start = os.times(), time.monotonic()
    command = [sys.executable, "-m", "kmodal", *arguments]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    clock, cpu = time.monotonic() - start, sum(os.times()[2:4]) - sum(before[2:4])
    print(f"{label:<28}{clock:>9.0f}{cpu:>9.0f}", flush=True)
    return cpu


def main() -> None:
    sources = find_sources(CHECKOUT / SOURCES)
    current = [name for name, path in sources.items() if not is_retired(read(path))]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=80)
    parser.add_argument("--assignment", choices=sources, default=current[0])
    args = parser.parse_args()
    path, count = sources[args.assignment], args.students
    blank = json.dumps(release(path))
    answers = [cell.source * role(cell, "solution") for cell in read(path).cells]
    subprocess.run([sys.executable, "-m", "kmodal._warm"], check=True)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def hand_in(n: int) -> None:
            with zipfile.ZipFile(folder / "download.zip", "a") as archive:
                file = f"student{n:02}_{1000 + n}_{80000 + n}_{path.name}"
                archive.writestr(file, submission(blank, answers, n))

        for n in range(1, count + 1):
            hand_in(n)
        people = (f"student{n:02},{1000 + n},\n" for n in range(1, count + 2))
        (folder / "export.csv").write_text(f"Student,ID,{path.stem} (1)\n{''.join(people)}")
        grade = "grade", "download.zip", "--roster=export.csv"

        print(f"{count} submissions of {path.stem}, on {os.cpu_count()} cores")
        print(f"{'':<28}{'clock s':>9}{'CPU s':>9}")
        first = timed("grade", folder, *grade)
        hand_in(count + 1)
        again = timed("grade, with one new file", folder, *grade)
        timed("hand-back", folder, "hand-back")
        timed("hand-back, again", folder, "hand-back")
        print(f"The rerun takes {again / first:.0%} of the first run's CPU time.")
        with (folder / "grades.csv").open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        full = sum(row["auto_points"] == row["auto_max"] for row in rows)
        late = sum(row["status"] == "timeout" for row in rows)
        print(f"Of {len(rows)}, {full} have full marks for code, and {late} ran out of time.")


if __name__ == "__main__":
    main()
