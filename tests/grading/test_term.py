"""One output folder, from batch to batch: nothing in it is lost, and changes are listed."""

import shutil
import subprocess
from pathlib import Path

import pytest

from lsopt.grading.release import handout_text
from lsopt.grading.results import Item
from lsopt.grading.summary import ProblemSummary
from tests.grading.sample import NAME, Work, edit_table, read_table, write_source

ROOT = Path(__file__).parents[2]


def changes(course):
    return [(r["student"], r["before"], r["after"]) for r in read_table(course.out / "changes.csv")]


def test_a_late_batch_is_added_and_a_namesake_has_a_page_of_their_own(course, right, wrong):
    course.grade({"liwen_4108_90008_a.ipynb": wrong})
    scores = course.grade({"liwen_LATE_4109_90009_a.ipynb": right})
    assert scores == {"liwen (4108)": "5", "liwen (4109)": "7"}
    assert list(course.column("late").values()) == ["no", "yes"]
    assert "5 of 7" in course.page("liwen (4108)") and "7 of 7" in course.page("liwen (4109)")
    assert len(list(course.out.glob("feedback/*/*"))) == 2
    assert not (course.out / "changes.csv").exists()


def test_a_later_set_is_added(course, right, tmp_path):
    course.grade({"ann/a.ipynb": right})
    course.source = write_source(tmp_path / "next", (NAME, "98-other"))
    course.source = course.source.rename(course.source.with_stem("98-other"))
    assert course.run({"ann/a.ipynb": b"{"}, "--set", "98") == 0
    rows = read_table(course.out / "grades.csv")
    assert [(r["assignment"], r["score"]) for r in rows] == [("98-other", ""), (NAME, "7")]
    assert "7 of 7" in (course.out / rows[1]["feedback"]).read_text("utf-8")


def test_the_latest_attempt_counts_and_each_change_is_listed(course, right, wrong, capsys):
    first = {"HW_ann_attempt_2026-09-14-10-00-00_a.ipynb": right}
    course.grade(first, "--due", "2026-09-14")
    assert course.column("late") == {"ann": "no"}
    late = {"HW_ann_attempt_2026-09-15-00-00-00_a.ipynb": wrong}
    assert course.grade(late, "--due", "2026-09-14 23:59") == {"ann": "5"}
    assert f"Changed: ann  {NAME}  7 -> 5" in capsys.readouterr().out
    assert course.grade(first) == course.grade(late) == {"ann": "5"}
    assert course.column("late") == {"ann": "yes"}
    assert course.grade(first, "--keep", *first) == {"ann": "7"}
    assert changes(course) == [("ann", "7", "5"), ("ann", "5", "7")]


def test_a_file_that_cannot_be_graded_never_displaces_a_grade(course, right):
    assert course.grade({"ann/a.pdf": b"%PDF"}) == {"ann": ""}
    assert course.grade({"ann/a.ipynb": right}) == {"ann": "7"}
    assert course.grade({"ann/b.ipynb": b"{"}, "--set", "99") == {"ann": "7"}
    assert "not graded: ann/b.ipynb (unreadable" in course.column("note")["ann"]


def test_a_file_of_no_known_set_is_still_named_after_a_later_one_is_graded(course, right):
    assert course.grade({"ann/week2.ipynb": b"{"}) == {"ann": ""}
    for _ in range(2):
        assert course.grade({"ann/week3.ipynb": right}) == {"ann": "7"}
        assert course.column("note")["ann"].count("ann/week2.ipynb (unreadable") == 1


def test_one_id_in_two_systems_is_refused(course, right, capsys):
    course.grade({"ann_501_90001_a.ipynb": right})
    assert course.run({"Bo_501_assignsubmission_file_a.ipynb": right}) == 1
    assert "ann and Bo both have the id 501" in capsys.readouterr().err


def test_what_comes_with_a_notebook(course, sample, right):
    demoted = Work(sample)
    demoted.cells[demoted.index("value-answer")]["cell_type"] = "raw"
    files = {
        "ann/a.ipynb": handout_text(sample).encode(),
        "ann/b.ipynb": right,
        "bo_4102_90002_a.ipynb": Work(sample, value="from helper import value").bytes(),
        "bo_4102_90003_helper-1.py": b"value = 0.75",
        "cy/a.ipynb": demoted.bytes(),
    }
    assert course.grade(files) == {"ann": "7", "bo": "7", "cy": "5"}
    assert "value was turned into text" in course.column("note")["cy"]


def test_a_score_typed_into_the_table_is_kept(course, right, wrong):
    course.grade({"ann/a.ipynb": wrong, "bo/a.ipynb": wrong})
    edit_table(course.out / "grades.csv", lambda rows: rows[0].update(score="6,5"), "cp1252", ";")
    assert course.grade({"cy/a.ipynb": right}) == {"ann": "6.5", "bo": "5", "cy": "7"}
    assert course.grade({"ann/a.ipynb": right})["ann"] == "6.5"
    assert (
        course.column("note")["ann"] == "your total: 6.5; total was marked before the work changed"
    )
    assert changes(course) == [("ann", "5", "6.5")]


def test_the_class_page_counts_the_commonest_mistakes(course, sample, right, wrong):
    other = Work(sample, value="value = 2").bytes()
    course.grade({"ann/a.ipynb": wrong, "bo/a.ipynb": other, "<cy>/a.ipynb": right})
    page = (course.out / "class.html").read_text("utf-8")
    assert page.count("×") == 1 and "<b>2 ×</b>" in page and "0.7 / 2" in page
    assert "<cy>" not in page and "&lt;cy&gt;" in page


def test_a_mean_is_out_of_one_editions_points():
    items = [Item("a", "", 1, 0, "wrong"), Item("a", "", 2, 2, "correct")]
    assert ProblemSummary([(None, item) for item in items]).mean == 0.5


def test_git_ignores_the_output_and_the_paths_of_the_guide(course, right):
    course.grade({"ann/a.ipynb": right})
    shutil.copy(ROOT / ".gitignore", course.folder)
    subprocess.run(["git", "init", "-q"], cwd=course.folder, check=True)
    private = [
        "out/grades.csv",
        "course/week2.zip",
        "submissions/a",
        "trial/a",
        "autograder-02.zip",
    ]
    command = ["git", "check-ignore", *private, "book/01-descent.ipynb"]
    done = subprocess.run(command, cwd=course.folder, capture_output=True, text=True)
    assert done.stdout.split() == private


@pytest.fixture
def earlier(course):
    """Two batches as commit b66fbdc graded them into one folder. Never regenerate it."""
    shutil.copytree(Path(__file__).parent / "earlier/out", course.out)
    return course


EARLIER = {"'=bo": "6", "cy": "", "liwen (4108)": "5", "liwen (4109)": "3", "núñezzoë": "7"}


def test_an_earlier_folder_opens_whole(earlier):
    def tables(name):
        return [row for path in earlier.out.glob(f"{name}*.csv") for row in read_table(path)]

    grades, problems = tables("grades"), tables("problems")
    assert earlier.grade() == EARLIER
    now = {row["student_id"]: row for row in read_table(earlier.out / "grades.csv")}
    for row in grades:
        assert list(now[row["student_id"]])[: len(row)] == list(row)
        del row["student"], row["feedback"]
        assert row.items() <= now[row["student_id"]].items()
    kept = [list(row.values())[1:6] for row in read_table(earlier.out / "problems.csv")]
    assert sorted(kept) == sorted(list(row.values())[1:] for row in problems)
    assert "Where is the slope zero?" in earlier.page("'=bo")
    assert "value = 1" in earlier.page("liwen (4108)") and "abs" in earlier.page("liwen (4109)")
    assert earlier.column("late")["núñezzoë"] == "yes"
    assert not list(earlier.out.glob("*.edited-*"))


def test_an_earlier_folder_takes_new_batches_and_keeps_its_edits(earlier, right):
    edit_table(earlier.out / "grades.csv", lambda rows: rows[0].update(score="4"))
    scores = earlier.grade({"liwen_4108_90010_a.ipynb": right, "cy_4103_90011_a.ipynb": right})
    assert scores == EARLIER | {"'=bo": "4", "cy": "7", "liwen (4108)": "7"}
    assert changes(earlier) == [("'=bo", "6", "4"), ("liwen (4108)", "5", "7")]


@pytest.mark.parametrize("lost", ["records/*", "records/* problems*"])
def test_earlier_tables_open_without_their_records(earlier, lost):
    for path in [path for pattern in lost.split() for path in earlier.out.glob(pattern)]:
        path.unlink()
    assert earlier.grade() == EARLIER
