"""Check build/site in Chromium, served from a subfolder on loopback. Run `make site` first.

It opens every page on a phone's screen, follows the links within the site, plays and drags the
recordings, answers the questions, searches, and looks through every file for the assignments'
solutions. A request to another host is a failure, and is stopped before it leaves.
"""

import argparse
import sys
from pathlib import Path

from _site import browser
from _site.check import check

ROOT = Path(__file__).resolve().parents[1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--screenshots", type=Path, metavar="DIR", help="of each page, at 3 sizes")
    args = parser.parse_args()
    if not (ROOT / "build/site/index.html").exists():
        sys.exit("There is no site to check. Run: make site")
    if not browser.find():
        sys.exit("This needs Chromium on PATH (apt install chromium).")
    problems = check(ROOT, args.screenshots)
    print("\n".join(problems) or "The site passes.")
    return int(bool(problems))


if __name__ == "__main__":
    sys.exit(main())
