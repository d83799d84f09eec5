"""Edit grades.csv in a real LibreOffice, in three locales, and check what kmodal takes from it.

It needs the test extra and `soffice` (apt install libreoffice-calc), and takes about a minute.
"""

import contextlib
import html
import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from kmodal_grading.sheet import Sheet

from kmodal._cli import main as kmodal

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.grading.made_up import put, tiny, type_into, write_source  # noqa: E402

# For each locale: the separator that it saves, its decimal mark, and a slip that it makes a date.
LOCALES = {"en-US": (",", ".", "6/5"), "de-DE": (";", ",", "6.5."), "fr-FR": (";", ",", "6/5")}
STUDENTS = "007", "ann", "mar01", "Łukasz"
COMMENT = "Late; 2 points off, Łukasz agrees"
UTF_8, WINDOWS_1252 = 76, 1  # LibreOffice's numbers for them
Edits = dict[tuple[str, str], str]  # (student, column): what is typed

SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale">
<value>{locale}</value></prop></item></oor:items>"""
MODULE = """<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1"
script:language="StarBasic">
Function Csv(options)
  Dim p(2) As New com.sun.star.beans.PropertyValue
  p(0).Name = "FilterName" : p(0).Value = "Text - txt - csv (StarCalc)"
  p(1).Name = "FilterOptions" : p(1).Value = options
  p(2).Name = "Hidden" : p(2).Value = True
  Csv = p()
End Function
Sub Main
{steps}
End Sub
</script:module>"""


class Desk:
    """An instructor's folder with a small graded class, and a LibreOffice profile of its own."""

    def __init__(self, home: Path, locale: str) -> None:
        self.home, self.table = home, home / "grades.csv"
        put(home, {"profile/user/registrymodifications.xcu": SETTINGS.format(locale=locale)})
        self.office("--terminate_after_init")
        put(home / "submissions", {f"{who}/a.ipynb": tiny(who=who) for who in STUDENTS})
        self.grade(write_source(home))

    def office(self, *arguments: str) -> None:
        profile = f"-env:UserInstallation={(self.home / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--norestore", *arguments]
        subprocess.run(command, check=True, capture_output=True, timeout=600)

    def grade(self, *flags: str) -> tuple[int, str]:
        said = io.StringIO()
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            status = kmodal(["grade", str(self.home / "submissions"), str(self.table), *flags])
        return status, said.getvalue()

    def column(self, name: str) -> list[str]:
        return [cells[name] for cells in Sheet(self.table.read_bytes()).lines.values()]

    def edit(self, split_at: str, separator: str, encoding: int, *saves: Edits) -> list[bytes]:
        """Open the file once, then type and save several times. Return each saved file."""
        columns = Sheet(self.table.read_bytes()).columns
        separators = "/".join(str(ord(c)) for c in split_at)
        options = f'Csv("{separators},34,{UTF_8},1,,0,false,true")'  # true: detect dates
        steps = [f'd = StarDesktop.loadComponentFromURL("{self.table.as_uri()}", "_blank", 0, ']
        steps[0] += f"{options})"
        paths = [self.home / f"saved{n}.csv" for n in range(len(saves))]
        for edits, path in zip(saves, paths, strict=True):
            path.unlink(missing_ok=True)
            for (student, column), text in edits.items():
                place = f"{columns.index(column)}, {STUDENTS.index(student) + 1}"
                steps.append(f'd.Sheets(0).getCellByPosition({place}).FormulaLocal = "{text}"')
            steps.append(f'd.storeToURL("{path.as_uri()}", Csv("{ord(separator)},34,{encoding}"))')
        module = MODULE.format(steps=html.escape("\n".join([*steps, "d.close(True)"])))
        put(self.home, {"profile/user/basic/Standard/Module1.xba": module})
        self.office("macro:///Standard.Module1.Main")
        return [path.read_bytes() for path in paths]

    def take(self, saved: bytes) -> tuple[int, str]:
        self.table.write_bytes(saved)
        return self.grade()


def check(desk: Desk, separator: str, mark: str, date: str) -> dict[str, bool]:
    results, total, half = {}, "total_points", f"5{mark}5"
    type_into(desk.table, {"mar01": {"comment": COMMENT}})
    desk.grade()

    wrong_row = {("007", total): half}
    right_row = {("007", total): "3", ("ann", total): half, ("mar01", total): "2"}
    first, second = desk.edit(",;\t", separator, UTF_8, wrong_row, right_row)
    said = desk.take(first)[1]
    results["an edit is printed"] = f"007, tiny: total_points was 3, and is now {half}" in said
    desk.take(second)
    results["a penalty is moved in the open sheet"] = desk.column(total)[:2] == ["3", "5.5"]
    row = desk.column(total)[2], desk.column("comment")[2]
    results["a row with a semicolon is edited"] = row == ("2", COMMENT)

    good = desk.table.read_bytes()
    (saved,) = desk.edit(";", ";", UTF_8, {("ann", "assignment"): "1"})
    status, said = desk.take(saved)
    refused = status == 1 and "one column" in said and desk.table.read_bytes() == saved
    results["the wrong separator is refused"] = refused

    desk.table.write_bytes(good)
    (saved,) = desk.edit(",", separator, WINDOWS_1252, {("Łukasz", total): "1"})
    said = desk.take(saved)[1]
    whole = desk.column(total) == ["3", "5.5", "2", "1"] and desk.column("comment")[2] == COMMENT
    results["lost letters are no edit"] = b"?ukasz" in saved and whole and said.count(" was ") == 1

    (saved,) = desk.edit(",", separator, UTF_8, {("ann", total): date})
    good, (status, said) = desk.table.read_bytes(), desk.take(saved)
    results["a mark that became a date is refused"] = status == 1 and "which is a date" in said

    desk.table.write_bytes(good)
    desk.grade(f"--separator={'comma' if separator == ',' else 'semicolon'}")
    (saved,) = desk.edit(separator, separator, UTF_8, {("007", total): f"2{mark}5"})
    desk.take(saved)
    wanted = [f"2{mark}5", "2", "1"]
    results["the locale's own form"] = [desk.column(total)[i] for i in (0, 2, 3)] == wanted
    return results


def main() -> int:
    if not shutil.which("soffice"):
        sys.exit("LibreOffice is not installed: there is no soffice on PATH.")
    failures = 0
    for locale, habits in LOCALES.items():
        with tempfile.TemporaryDirectory() as folder:
            for name, passed in check(Desk(Path(folder), locale), *habits).items():
                print(f"{locale}  {'ok    ' if passed else 'FAILED'}  {name}", flush=True)
                failures += not passed
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
