"""Giving each work to a student, and choosing the one that counts. What is in doubt is said."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from . import groups
from .answers import data_id, entries_of, fingerprint, wordings
from .collect import absence
from .course import Course, Work, digest
from .roster import Person, Roster, words
from .senders import Sender
from .sources import Notebook, name_of, role

NOBODY = "-"  # typed under belongs_to, for a file of someone who is not in the class
_SAME_TIME = 2.0  # seconds: a zip keeps no finer time


@dataclass
class Case:
    """One student and assignment, with the work that counts first. It becomes a row."""

    person: Person
    assignment: str
    works: list[Work] = field(default_factory=list)
    unmatched: str = ""  # why the sender is not known to be on the roster
    doubts: list[str] = field(default_factory=list)
    members: list[Person] = field(default_factory=list)  # if `person` stands for a group
    group: "Case | None" = None  # whose marks this student gets

    @property
    def work(self) -> Work:
        return self.works[0]


def cases(course: Course) -> list[Case]:
    """One for each student who is expected or who handed in, by assignment and student."""
    by_assignment = defaultdict(list)
    for work in course.works.values():
        by_assignment[work.assignment].append(work)
    found, everyone = [], {}
    for name, works in by_assignment.items():
        for case in _assign(works, course.roster(name), course.settings["owners"]):
            case.works = _still_there(course, case)
            found += [case] * bool(case.works)
    for case in found:  # Moodle gives a student a new number for each assignment
        known = case.assignment and owner(course, case.work) != NOBODY
        if known and case.work.sender.system != "moodle" and not case.members:
            everyone[case.person.id] = case.person
    for name in filter(None, by_assignment):
        roster = course.roster(name)
        here = {case.person.id for case in found if case.assignment == name}
        for person in (roster.people if roster else everyone).values():
            if person.id not in here:
                found.append(Case(person, name, [absence(name, Sender("folder", person.id))]))
    group_of = {(c.assignment, member.id): c for c in found for member in c.members}
    for case in found:
        _choose(case, course.notebook("release", case.assignment))
        if not (case.work.file or case.unmatched):
            case.group = group_of.get((case.assignment, case.person.id))
    return sorted(found, key=lambda case: (case.assignment, case.person.id))


def _still_there(course: Course, case: Case) -> list[Work]:
    """A file that could not be graded may leave, unless its student would then get 0 for it."""
    if case.members and not any(work.file for work in case.works):
        return []
    nobodys = owner(course, case.work) == NOBODY
    works = [w for w in case.works if not (nobodys and w.earlier and not w.file)]  # typed in error
    kept = [work for work in works if not work.withdrawn or work.entries or work.typed]
    if nobodys or case.unmatched or not case.assignment or any(work.file for work in kept):
        return kept
    return [work for work in works if work.file or work in kept]


def owner_key(work: Work) -> str:
    """What a choice under belongs_to applies to. Anyone may call a file Untitled.ipynb."""
    sender = work.sender
    return digest(sender.system, sender.id, data_id(work.entries) * (sender.system == "file"))


def owner(course: Course, work: Work) -> str:
    return course.settings["owners"].get(owner_key(work), "")


def candidates(roster: Roster, sender: Sender) -> set[str]:
    """Those on the roster whom a sender may be. A name never overrules a system's own id."""
    if sender.system == roster.system == "moodle":  # a group's number looks like a student's
        person = roster.people.get(sender.id)
        return {sender.id} if person and _goes_by(person, sender.name) else set()
    if sender.system == roster.system:
        return {sender.id} & set(roster.people)
    if sender.plain:
        exact = {sender.id} & set(roster.people) if roster.system != "moodle" else set()
        return exact or roster.with_id(sender.id) or roster.with_name(sender.id)
    # Moodle's numbers mean nothing elsewhere, and may by chance be those of others.
    by_id = set() if sender.system == "moodle" and roster.system else roster.with_id(sender.id)
    by_name = roster.with_name(sender.name)
    return by_id & by_name or by_id | by_name


def _goes_by(person: Person, name: str) -> bool:
    """Whether a Moodle folder has this person's name, or "Participant" in anonymous marking."""
    given, own = words(name), words(person.name)
    if "".join(given).removesuffix(person.id) + person.id == "".join(words(person.aliases[0])):
        return True
    return bool(own) and (set(own) <= set(given) or "".join(own) in "".join(given))


def _assign(works: list[Work], roster: Roster | None, owners: dict[str, str]) -> list[Case]:
    """One assignment's works, by the student or the group that each belongs to."""
    claims = defaultdict(set)  # two accounts of one system are two people, whatever their names
    for sender in {work.sender for work in works if not work.sender.plain}:
        for id_ in set().union(*_fits(roster, sender, "")) if roster else ():
            claims[id_, sender.system].add(sender.id)
    found: dict[tuple[str, bool], Case] = {}
    for work in works:
        sender, chosen = work.sender, owners.get(owner_key(work), "")
        case = Case(Person(chosen or sender.id, sender.name), work.assignment)
        if chosen == NOBODY or roster:
            label = sender.id if sender.plain else f"{sender.name}_{sender.id}".lstrip("_")
            case.person = Person(label, sender.name)
        if roster and chosen != NOBODY:
            ids, names = _fits(roster, sender, chosen)
            fits, who = sorted(ids or names), f"{chosen!r}" if chosen else "The sender"
            if not fits:
                case.unmatched = f"{who} is not on the roster."
            elif len(fits) > 1:
                case.unmatched = f"{who} may be {' or '.join(fits)}."
            elif len(claims[fits[0], sender.system]) > 1 and not (
                chosen or ids and ids == roster.with_id(sender.id)
            ):
                case.unmatched = f"Two senders go by the name of {fits[0]}."
            elif names or work.file and fits[0] in roster.groups:
                _give_to_group(case, roster, fits[0] if names else roster.groups[fits[0]])
            else:
                case.person = roster.people[fits[0]]
        apart = bool(case.unmatched) or chosen == NOBODY
        found.setdefault((case.person.id, apart), case).works.append(work)
    return list(found.values())


def _fits(roster: Roster, sender: Sender, chosen: str) -> tuple[set[str], set[str]]:
    """The students whom a file may belong to, or else the groups."""
    sender = Sender("folder", chosen) if chosen else sender
    names = groups.named(roster, sender.name if sender.system == "moodle" else sender.id)
    ids = set() if names and sender.system == "moodle" else candidates(roster, sender)
    return ids, set() if ids else names


def _give_to_group(case: Case, roster: Roster, group: str) -> None:
    case.members = [roster.people[id_] for id_, name in roster.groups.items() if name == group]
    names = " / ".join(member.name or member.id for member in case.members)
    # Moodle repeats the status of a group's submission for each member.
    case.person = replace(case.members[0], id=groups.label(roster, group), name=names, aliases=())


def _choose(case: Case, blank: Notebook) -> None:
    """Put the latest notebook that can be graded first, and say what speaks against it."""
    stubs = {name_of(c): c.source for c in blank.cells if role(c, "solution")} if blank else {}
    given = {form for cell in blank.cells for form in wordings(cell)} if blank else set()
    one_system = len({work.sender.system for work in case.works if work.entries}) == 1

    def order(work: Work) -> tuple[float, ...]:
        copies = re.findall(r"\((\d\d?)\)|[ _-]v(\d\d?)\b", work.file)
        copy = int("".join(copies[-1])) if copies else 0
        return work.sender.attempt * one_system, work.sender.sent or work.time, work.arrived, copy

    def later(work: Work, other: Work) -> bool:
        mine, theirs = order(work), order(other)
        if mine[0] == theirs[0] and abs(mine[1] - theirs[1]) <= _SAME_TIME:
            return mine[2:] > theirs[2:]
        return mine > theirs

    def worth(work: Work) -> tuple[bool, ...]:
        begun = bool(stubs) and any(fingerprint(e.text) not in given for e in work.entries)
        has_points = bool(work.earlier.get("auto_points")) and work.status != "missing"
        kind = bool(work.entries), has_points, bool(work.file), not work.earlier
        return *kind, not work.withdrawn, begun, work.damaged

    case.works.sort(key=lambda work: (worth(work), order(work), work.file), reverse=True)
    rivals = [work for work in case.works if worth(work) == worth(case.work)]
    latest = next((w for w in rivals if not any(later(r, w) for r in rivals)), case.work)
    case.works.sort(key=lambda work: work is not latest)
    if not latest.entries:
        return
    defaults = {"", data_id(entries_of(blank))} if blank else {""}
    for other in case.works[1:]:
        if other.withdrawn or other.earlier or not other.file:
            continue
        ids = {data_id(latest.entries), data_id(other.entries)} - defaults
        if any(other is rival for rival in rivals) and other.entries != latest.entries:
            if not later(latest, other):
                case.doubts.append(f"It is not clear that this is later than {other.file}.")
            elif case.members and other.sender.id != latest.sender.id:
                case.doubts.append(f"Another member handed in {other.file}, which is earlier.")
            elif len(ids) > 1 and latest.sender.plain:
                case.doubts.append(f"{other.file} has another data_id: is it the same student's?")
        elif latest.withdrawn or other.damaged and not later(latest, other):
            case.doubts.append(f"{other.file} may be the latest attempt. {' '.join(other.notes)}")
        elif not other.entries and other.sender.system == "blackboard" and later(other, latest):
            case.doubts.append(f"A later attempt has no notebook: {other.file}.")
