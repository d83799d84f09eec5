"""The ``kmodal`` command. Each subcommand is a module with `configure` and `run`."""

import argparse
import io
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import NoReturn

from .. import __version__
from . import fit, grade, hand_back, hand_out, lab, mark, modes, scan

_COMMANDS = {"lab": lab, "fit": fit, "modes": modes, "scan": scan}
_COMMANDS |= {"hand-out": hand_out, "grade": grade, "mark": mark, "hand-back": hand_back}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        _say("error", f"{message} (see {self.prog} --help)")
        sys.exit(2)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    _escape_what_cannot_be_printed()
    parser = _Parser(prog="kmodal", description="Fit a density with at most K modes.")
    parser.add_argument("--version", action="version", version=f"kmodal {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in _COMMANDS.items():
        module.configure(
            commands.add_parser(
                name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
            )
        )
    args, unknown = parser.parse_known_args(_join_missing(sys.argv[1:] if argv is None else argv))
    if stray := [word for word in unknown if args.command != "lab" or not word.startswith("-")]:
        parser.error(f"unrecognized arguments: {' '.join(stray)}")
    args.jupyter_flags = unknown
    return attempt(_COMMANDS[args.command].run, args)


def _join_missing(words: Sequence[str]) -> list[str]:
    """Write ``--missing -3.4e38`` as one word, or argparse takes the value for another option."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == ["--missing"] and not re.match(r"--[a-z]|-k$", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def attempt(run: Callable[[argparse.Namespace], None], args: argparse.Namespace) -> int:
    """Call `run`, and return an exit status. Every error and warning is one line."""
    _escape_what_cannot_be_printed()
    try:
        # What one library deprecates in another is nothing that the user can act on.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            run(args)
    except OSError as error:
        _say("error", f"{error.filename}: {error.strerror}." if error.filename else error)
        return 1
    except (ValueError, TypeError, ModuleNotFoundError) as error:
        _say("error", error)
        return 1
    except KeyboardInterrupt:
        _say("error", "interrupted.")
        return 130
    return 0


def _escape_what_cannot_be_printed() -> None:
    """A character that the console lacks comes out as its code, such as \\u0141."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _say(kind: str, message: object) -> None:
    print(f"kmodal: {kind}:", *str(message).split(), file=sys.stderr)
