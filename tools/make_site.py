"""Build the lessons and the manual into build/site, a folder that any static host can serve."""

import argparse
import sys
from pathlib import Path

try:
    from _site.build import build
    from _site.repository import Repository
except ModuleNotFoundError as error:
    sys.exit(f'This needs {error.name}. In the repository, run: pip install -e ".[site]"')

ROOT = Path(__file__).resolve().parents[1]


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--repository",
        help="your public copy, as OWNER/REPO on GitHub or as an address: "
        "gives each notebook Binder and Colab buttons",
    )
    parser.add_argument("--branch", help="the branch that the buttons open (default: main)")
    args = parser.parse_args(argv)
    if args.branch and not args.repository:
        parser.error("a branch needs a repository")
    try:
        repository = Repository.parse(args.repository, args.branch) if args.repository else None
        warnings = build(ROOT, repository)
    except (ValueError, OSError) as error:
        print(f"The site was not built. {error}", file=sys.stderr)
        return 1
    if repository and not repository.colab(""):
        print("Colab opens notebooks from GitHub only, so there are buttons for Binder alone.")
    print(f"Built build/site{f', with {len(warnings)} warning(s) above' if warnings else ''}.")
    print("To see it: python -m http.server --bind 127.0.0.1 --directory build/site")
    return 0


if __name__ == "__main__":
    sys.exit(main())
