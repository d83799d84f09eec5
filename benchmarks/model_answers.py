"""For what share of students each claim of a model answer or a rubric is true.

python benchmarks/model_answers.py [--ids 100] [ASSIGNMENT ...]

It fails if a share is not what the claim's words promise. The claims are in tests/course/claims.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

import matplotlib

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from course.claims import claims_of, verdicts  # noqa: E402
from course.students import NAMES, NEW  # noqa: E402


def study(name: str, ids: range) -> int:
    """Print each claim's share, and return how many are out of bounds."""
    held: Counter[str] = Counter()
    for number in ids:
        held.update(verdicts(name, f"student{number:03}"))
    print(f"\n{name}, {len(ids)} ids\n  true   needed     claim")
    wrong = 0
    for words, _, bounds in claims_of(name):
        if bounds:
            share = held[words[0]] / len(ids)
            mark = " " if bounds[0] <= share <= bounds[1] else "!"
            print(
                f"{mark} {share:4.0%} {bounds[0]:4.0%} to {bounds[1]:4.0%} {words[0]}", flush=True
            )
            wrong += mark == "!"
    return wrong


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=NEW + NAMES, metavar="ASSIGNMENT")
    parser.add_argument("--ids", type=int, default=100, help="default: %(default)s")
    parser.add_argument("--first", type=int, default=0, help="the number of the first id")
    args = parser.parse_args()
    matplotlib.use("Agg")
    wrong = sum(study(name, range(args.first, args.first + args.ids)) for name in args.names)
    sys.exit(f"\n{wrong} claims, marked !, are out of bounds." if wrong else 0)
