"""Group assignments. A group has one row with its file, and each member's row gets its marks."""

import re

from .roster import Roster, fold, squash, words
from .senders import Sender
from .table import Table

_GROUP = ("groupname", "group", "team", "teamname")
# Canvas's export of a group set has the first three.
_MEMBER = ("canvasuserid", "loginid", "userid", "id", "username", "student", "email", "name")


def read_groups(content: bytes, roster: Roster | None) -> dict[str, str]:
    """The group of each student on the roster, from a table with a row for each member."""
    if roster is None:
        raise ValueError("--groups needs a --roster, with everyone who is in the class.")
    table = Table(content)
    header = [squash(name) for name in table.header]
    group, member = ([header.index(n) for n in names if n in header] for names in (_GROUP, _MEMBER))
    if not (group and member):
        raise ValueError("The file of groups needs two columns, such as id and group.")
    groups: dict[str, str] = {}
    for row in range(1, len(table.rows)):
        if not (name := table.get(row, group[0])):
            continue
        given = [text for column in member if (text := table.get(row, column))]
        found = (
            {t} & set(roster.people) or roster.with_id(t) or roster.with_name(t) for t in given
        )
        if not (id_ := next((min(ids) for ids in found if len(ids) == 1), "")):
            raise ValueError(
                f"Row {row + 1} of the file of groups is not one student on the roster. "
                "Correct it, or delete it."
            )
        if groups.setdefault(id_, name) != name:
            raise ValueError(f"The file of groups has {id_} in both {groups[id_]} and {name}.")
    return groups


def named(roster: Roster, text: str) -> set[str]:
    """The groups that a name may stand for. A system drops some characters from a file's name."""
    groups = set(roster.groups.values())
    exact = {name for name in groups if fold(name).replace("_", " ") == fold(text)}
    return exact or {name for name in groups if squash(name) == squash(text) != ""}


def label(roster: Roster, group: str) -> str:
    """What a group's row has under `student`. It is never a student's id."""
    return f"group {group}" if roster.with_id(group) else group


def may_be_group(roster: Roster, sender: Sender) -> bool:
    """Canvas gives a group's file the id of one member, but the name of the group."""
    person = roster.people.get(sender.id)
    if not (person and person.name and sender.system == roster.system == "canvas"):
        return False
    name = "".join(words(sender.name))
    own = [word for word in words(person.name) if len(word) > 1] or words(person.name)
    by_id = any(name == "".join(words(re.sub("@.*", "", alias))) for alias in person.aliases)
    return bool(name) and not by_id and sum(word in name for word in own) < min(len(own), 2)
