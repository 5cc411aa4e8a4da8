"""The output folder's memory: a row for each student and set, kept from run to run."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from lsopt.grading import GradingError
from lsopt.grading.records import Grade, grade_from, write_whole
from lsopt.grading.systems import Origin, Roster, Student

TERM_FORMAT = 1

_NOT_GRADED = "another file was not graded: "
_NO_SET = "an earlier file, of no known set, was not graded: "


@dataclass(frozen=True)
class Answer:
    """A written problem, and what the student wrote."""

    problem: str
    title: str
    points: float
    statement: str
    scheme: str
    text: str
    images: list[str]

    @property
    def given(self) -> bool:
        return bool(self.text or self.images)


@dataclass(frozen=True)
class Row:
    """A finished submission. One that was refused has no grade, and so no score."""

    origin: Origin
    assignment: str
    file: str = ""
    max_score: float | None = None
    grade: Grade | None = None
    refusal: str = ""
    seed: int | None = None
    notes: tuple[str, ...] = ()
    answers: tuple[Answer, ...] = ()

    @property
    def key(self) -> str:
        return key_of(self.origin, self.assignment)


def digest(*things: object) -> str:
    return hashlib.sha256(ascii(things).encode()).hexdigest()


def key_of(origin: Origin, assignment: str) -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    return "k" + digest(origin.identity, assignment)[:10]


class Term:
    def __init__(self, folder: Path) -> None:
        self.folder, self._records = folder, folder / "records"
        rows = [_load(path) for path in sorted(self._records.glob("rows/*.json"))]
        self.rows = {row.key: row for row in map(_row_from, rows)}
        self.rosters = {
            p.stem: _roster_from(_load(p)) for p in self._records.glob("rosters/*.json")
        }

    def check_ids(self, arrivals: Iterable[tuple[Origin, str]]) -> None:
        """Two systems may give one number to two students."""
        seen = {key: row.origin for key, row in self.rows.items()}
        for origin, assignment in arrivals:
            other = seen.setdefault(key_of(origin, assignment), origin)
            if other.system not in ("", origin.system) and other.student != origin.student:
                raise GradingError(
                    f"{other.student} and {origin.student} both have the id {origin.identity}, "
                    "in different systems. Give each system an --out of its own."
                )

    def is_outdated(self, origin: Origin, assignment: str) -> bool:
        """Whether a later attempt than this one has been graded. Canvas's file numbers grow."""
        row = self.rows.get(key_of(origin, assignment))
        if not row or not row.grade:
            return False
        if origin.file_id and row.origin.file_id:
            return int(origin.file_id) < int(row.origin.file_id)
        return "" < origin.submitted < row.origin.submitted

    def put(self, row: Row) -> Row:
        """Add or replace a row, and return what is stored. A refusal never displaces a grade."""
        before = self.rows.get(row.key)
        if before and before.grade and not row.grade:
            note = _NOT_GRADED + (f"{row.file} ({row.refusal})" if row.file else row.refusal)
            earlier = [note for note in before.notes if not note.startswith(_NOT_GRADED)]
            row = replace(before, notes=(*earlier, note))
        elif before and not row.origin.late and before.file == row.file:
            row = replace(row, origin=replace(row.origin, late=before.origin.late))
        settled = [r for r in self.rows.values() if r.key != row.key and _settles(row, r)]
        # Such a file may have been meant for another set, so it is never forgotten.
        lost = [f"{_NO_SET}{r.file} ({r.refusal})" for r in settled if r.file and not r.assignment]
        lost += [note for note in before.notes if note.startswith(_NO_SET)] if before else []
        row = replace(row, notes=tuple(dict.fromkeys([*row.notes, *lost])))
        self._save(f"rows/{row.key}.json", row)
        for other in settled:
            (self._records / f"rows/{other.key}.json").unlink(missing_ok=True)
            del self.rows[other.key]
        self.rows[row.key] = row
        return row

    def restore(self, rows: Iterable[Row]) -> None:
        """Take over the rows of an earlier format, as they are."""
        for row in rows:
            self._save(f"rows/{row.key}.json", row)
            self.rows[row.key] = row

    def put_roster(self, assignment: str, roster: Roster) -> None:
        self._save(f"rosters/{assignment}.json", roster)
        self.rosters[assignment] = roster

    def open(self) -> None:
        """Make the folder, and hide it from git: it holds names, grades and the seed."""
        if not (self.folder / ".gitignore").exists():
            write_whole(self.folder / ".gitignore", "*\n")

    def _save(self, name: str, thing: Row | Roster) -> None:
        self.open()
        write_whole(self._records / name, json.dumps({"format": TERM_FORMAT, **asdict(thing)}))


def _settles(row: Row, other: Row) -> bool:
    """Whether `other` only stood in for this row: a file of no known set, or a misread name."""
    if not other.assignment:
        return bool(row.assignment) and other.origin.identity == row.origin.identity
    same_file = (other.file, other.assignment) == (row.file, row.assignment)
    return bool(row.grade and row.origin.system and not other.origin.system and same_file)


def _load(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
        format = content.pop("format")
    except (ValueError, LookupError, TypeError, AttributeError):
        raise GradingError(f"{path} is damaged. Delete it, and grade its batch again.") from None
    if format != TERM_FORMAT:
        raise GradingError(f"{path} was written by a newer lsopt. Update the checkout.")
    return content


def _row_from(content: dict[str, Any]) -> Row:
    content["origin"] = Origin(**content["origin"])
    content["grade"] = content["grade"] and grade_from(content["grade"])
    content["notes"] = tuple(content["notes"])
    content["answers"] = tuple(Answer(**answer) for answer in content["answers"])
    return Row(**content)


def _roster_from(content: dict[str, Any]) -> Roster:
    content["students"] = [Student(**student) for student in content["students"]]
    return Roster(**content)
