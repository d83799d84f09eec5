"""Who is in the class: a list of ids, or a gradebook that Canvas, Moodle or Blackboard exported."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass

from .table import Table

# The headers of ids, squashed, from the most stable down.
_IDS = ["username", "id", "studentid", "sisloginid", "sisuserid", "idnumber", "login", "userid"]
_IDS += ["email", "emailaddress", "student"]
_NAMES = ("student", "fullname", "name", "lastname", "surname", "firstname")
# Moodle's worksheet is in the instructor's language.
_GROUP = ("group", "gruppe", "groupe", "grupo", "gruppo", "groep", "grupp", "grupa", "группа")
_DRAFT = re.compile(
    r"(Draft|Entwurf|Brouillon|Borrador|Bozza|Rascunho|Kladwerk|Utkast|Черновик|مسودة|草稿|下書き)"
    r"\s*([(（-]|$)|Reopened"
)


@dataclass(frozen=True)
class Person:
    """`row` is the person's in the file. `status` is Moodle's, and tells of lateness."""

    id: str
    name: str = ""
    aliases: tuple[str, ...] = ()
    row: int = 0
    status: str = ""
    draft: bool = False  # Moodle has a file, which the student has not submitted


class Roster:
    """`system` is "canvas", "moodle", "blackboard", "table" or, for one id a line, "".

    `groups` has the group of each id, if this is a group assignment.
    """

    def __init__(self, content: bytes) -> None:
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise ValueError("The roster or gradebook is a workbook. Save it as CSV.")
        self.table = table = Table(content)
        self._header = header = [squash(name) for name in table.header]
        self._body = [row for row in range(1, len(table.rows)) if any(table.rows[row])]
        self.maximum_column = self._moodle_maximum()
        self.groups: dict[str, str] = {}
        if header[:1] == ["identifier"] and len(header) > 1 or self.maximum_column:
            self.system, people = "moodle", self._moodle()
        elif "id" in header and ("student" in header or self._canvas_with_two_names()):
            self.system, people = "canvas", self._people("id")
            people = [person for person in people if person.id]  # not "Points Possible"
        elif known := [name for name in _IDS if name in header]:
            self.system = "blackboard" if {"username", "lastname"} <= set(header) else "table"
            people = [person for person in self._people(known[0]) if person.id]
        else:
            lines = dict.fromkeys(line.strip() for line in table.text.splitlines())
            self.system, people = "", [Person(line) for line in lines if line]
        self.people = {person.id: person for person in people}
        if len(self.people) < len(people):
            twice = next(p.id for p in people if self.people[p.id] is not p)
            raise ValueError(f"The roster or gradebook has the id {twice} twice. Keep one row.")
        self._ids: dict[str, set[str]] = defaultdict(set)
        self._names: dict[str, set[str]] = defaultdict(set)
        for person in people:
            for alias in person.id, *person.aliases:
                self._ids[fold(alias)].add(person.id)
            for name in filter(None, map(squash, (person.id, person.name, *person.aliases))):
                self._names[name].add(person.id)

    def with_id(self, text: str) -> set[str]:
        """The ids of all who go by `text`: as their own id, as another id or as their address."""
        return set(self._ids.get(fold(text), ()))

    def with_name(self, text: str) -> set[str]:
        """The same for a name, without regard to case, spaces and punctuation."""
        return set(self._names.get(squash(text), ()))

    def _canvas_with_two_names(self) -> bool:
        """Canvas can start with LastName and FirstName, but so can an instructor's own table."""
        if self._header[:3] != ["lastname", "firstname", "id"]:
            return False
        possible = any(self.table.get(row, 0) == "Points Possible" for row in self._body)
        numbered = any(re.search(r"\(\d+\)$", name) for name in self.table.header)
        return possible or numbered or "sisloginid" in self._header

    def _people(self, key: str) -> list[Person]:
        people = []
        for row in self._body:
            cells = {name: self.table.get(row, i) for i, name in enumerate(self._header)}
            name = ", ".join(cells[name] for name in _NAMES if cells.get(name) and name != key)
            others = [cells[name] for name in _IDS[:-1] if cells.get(name)]
            people.append(Person(cells[key], name, self._aliases(row, others), row))
        return people

    def _moodle(self) -> list[Person]:
        """The headers may be in any language, but "Participant 701" and the name come first."""
        people = []
        for row in self._body:
            cells = {name: self.table.get(row, i) for i, name in enumerate(self._header)}
            if found := re.search(r"\d+$", self.table.get(row, 0)):
                named = self._header[1] != "status"  # there is no name in anonymous marking
                others = [self.table.get(row, 0), *(cells[n] for n in _IDS if cells.get(n))]
                name, aliases = self.table.get(row, 1) * named, self._aliases(row, others)
                status = cells.get("status", "")
                before = self.table.rows[row][1 + named : self.maximum_column or None]
                draft = any(map(_DRAFT.match, [status] if status else before))
                people.append(Person(found[0], name, aliases, row, status, draft))
                # The worksheet has this column for a group assignment only.
                if group := next((cells[name] for name in _GROUP if name in cells), ""):
                    self.groups[found[0]] = group
        return people

    def _moodle_maximum(self) -> int:
        """The column of Moodle's maximum grade, the same number all the way down. Or else 0."""
        firsts = [re.fullmatch(r"(\D+)\d+", self.table.get(row, 0)) for row in self._body]
        if len({match and match[1] for match in firsts}) != 1 or not firsts[0]:
            return 0
        if self._header[0] != "identifier" and (len(self._header) < 6 or "id" in self._header[1:]):
            return 0
        if self._header[0] in (*_IDS, *_NAMES) and self._header[0] != "id":  # German has "ID"
            return 0
        for column in reversed(range(2, len(self._header))):
            values = {self.table.get(row, column) for row in self._body}
            if len(values) == 1 and re.fullmatch(r"\d+[.,]\d+", values.pop()):
                return column
        return 0

    def _aliases(self, row: int, ids: list[str]) -> tuple[str, ...]:
        cells = (cell.strip() for cell in self.table.rows[row])
        addresses = [cell for cell in cells if re.fullmatch(r"\S+@\S+", cell)]
        return (*ids, *addresses, *(address.split("@")[0] for address in addresses))


def fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().casefold()


def words(name: str) -> list[str]:
    """The parts of a name, without case and accents."""
    letters = (c for c in unicodedata.normalize("NFKD", fold(name)) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", "".join(letters))


def squash(text: str) -> str:
    """Letters and digits alone, with their accents and vowel signs."""
    return "".join(c for c in fold(text) if unicodedata.category(c)[0] in "LMN")
