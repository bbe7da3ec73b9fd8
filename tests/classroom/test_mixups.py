"""Teams, namesakes, stray files and odd worksheets: nobody gets another's mark in silence."""

import csv

import openpyxl
import pytest
from lecturer import (
    OWN_SHEET,
    Work,
    begin_course,
    demolib,
    grades,
    mark_in_workbook,
    unzipped,
    write_own_sheet,
    zipped,
)

from demolib.classroom.folder import Course
from demolib.classroom.platforms.archive import unpack
from demolib.classroom.platforms.roster import read_roster

pytestmark = pytest.mark.slow

AUTOMATIC = {name: OWN_SHEET[name] for name in ("title", "imports", "first", "ratio", "test-1")}
CLASS = (
    "id,first name,last name,email,login\n1001,Ada,Adler,a@x.org,ada\n1002,Ben,Berg,b@x.org,ben\n"
    "1003,Cem,Can,c@x.org,cem\n1004,Dea,Dorn,d@x.org,dea\n"
)
PAIR = "id,name,team\n1,Ada Adler,x\n2,Ben Berg,x\n3,Cem Can,\n"
GRADE = "Grade,Maximum grade,Grade can be changed,Last modified (grade)"


def saved(course, text):
    (path := course.parent / "list.csv").write_text(text, "utf-8")
    return path


@pytest.fixture
def begin(tmp_path):
    def begin(roster, sheets="A1", *options, cells=AUTOMATIC):
        begin_course(course := tmp_path / "course", "A1")
        write_own_sheet(course, cells)
        demolib("assign", course, "--roster", saved(course, roster), "--sheets", sheets, *options)
        return course

    return begin


def work(course, student, answer=None):
    hers = Work(course, student, "A1")
    hers["ratio"]["source"] = answer or hers["ratio"]["source"]
    return hers.text()


def take(course, files, day=1):
    return " ".join(unpack(Course(course), zipped(course.parent / f"{day}.zip", files, day)))


def exported(course, worksheet, code=0):
    said = demolib(
        "export", course, "--sheet=A1", "--worksheet", saved(course, worksheet), code=code
    )
    if code:
        return said
    with (course / "export/A1_marks.csv").open(encoding="utf-8-sig") as file:
        return [row["Grade"] for row in csv.DictReader(file)]


def test_teams_hold_for_their_own_sheets_and_under_their_exact_names(begin):
    course = begin("id,name,team\n1,Al Ax,1.1\n2,Bo Ng,1.1\n3,Cy Oz,11\n4,Di Po,11\n")
    demolib("assign", course, "--sheets", "00")
    assert [Course(course).partners(who, "A1") for who in "1234"] == [["2"], ["1"], ["4"], ["3"]]
    assert Course(course).partners("1", "00") == []


def test_an_untouched_handout_in_a_teams_upload_makes_no_team(begin):
    course, team = begin(CLASS, "A1,00"), "Ex/Submissions/Team 5"
    files = {
        f"{team}/Adler_Ada_ada_11/a.ipynb": work(course, "1001"),
        f"{team}/Adler_Ada_ada_11/b.ipynb": Work(course, "1001", "00", solved=False).text(),
        f"{team}/Berg_Ben_ben_12/": "",
    }
    take(course, files)
    assert [Course(course).partners("1001", sheet) for sheet in ("A1", "00")] == [["1002"], []]


def test_the_worksheets_groups_outrank_the_rosters(begin, flags):
    rows = ["Ada,Adler,a@x.org,Red", "Ben,Berg,b@x.org,Red", "Cem,Can,c@x.org,Blue"]
    course = begin("\n".join(["First name,Last name,Email address,Groups", *rows]))
    take(course, {"Red_7_assignsubmission_file/s.ipynb": work(course, "a@x.org")})
    demolib("grade", course, *flags)
    rows = ["Ada Adler,a@x.org,Red", "Ben Berg,b@x.org,Blue", "Cem Can,c@x.org,Red"]
    worksheet = f"Identifier,Full name,Email address,Group,{GRADE}\n"
    worksheet += "".join(f"Participant {n},{row},,2.00,Yes,-\n" for n, row in enumerate(rows, 501))
    assert exported(course, worksheet) == ["2.00", "", "2.00"]


def test_marks_by_hand_stay_when_the_partner_hands_in_the_same_file(begin, flags):
    course = begin(PAIR, cells=OWN_SHEET)
    (joint := Work(course, "2", "A1")).hand_in()
    demolib("grade", course, *flags)
    demolib("grade", course, "--marks", mark_in_workbook(course, "A1", {"2": (4, None)}), *flags)
    joint.hand_in(by="1")
    demolib("grade", course, *flags)
    assert [row["score"] for row in grades(course).values()] == ["9", "9", ""]


def test_a_personal_sheet_is_known_by_its_words(begin, flags):
    course = begin(PAIR, "07", "--personal")
    partners = Work(course, "1", "07")
    partners.notebook["metadata"] = {}
    partners.hand_in(by="2")
    others = Work(course, "1", "07")
    others.notebook["metadata"] = {}
    others.hand_in(by="3")
    demolib("grade", course, *flags)
    assert [grades(course)[who, "07"]["score"] for who in "12"] == ["16", "16"]
    assert "not her personal handout" in grades(course)["3", "07"]["note"]


def test_a_classmates_file_on_her_handout_is_not_her_newest_version(begin, flags):
    course = begin(CLASS)
    take(course, {"adler.ipynb": work(course, "1001")})
    files = {
        "berg.ipynb": work(course, "1001", "ratio = 3"),
        "Blatt_1_1003_Can.ipynb": work(course, "1003"),  # two names that look like Canvas's
        "Blatt_1_1004_Dorn.ipynb": work(course, "1004"),
    }
    assert "Its name fits 1002" in take(course, files, day=2)
    demolib("grade", course, "--newest", *flags)
    scores = [grades(course)[who, "A1"]["score"] for who in ("1001", "1002", "1003", "1004")]
    assert scores == ["2", "", "2", "2"]


def test_two_senders_with_one_name_are_two_people(begin, flags):
    course = begin("id,name\n1,Anna Schmidt\n2,Anna Maria Schmidt\n")
    files = {
        "Anna Schmidt_5_assignsubmission_file/s.ipynb": work(course, "1", "ratio = 1"),
        "Anna Schmidt_6_assignsubmission_file/s.ipynb": work(course, "2"),
    }
    take(course, files)
    demolib("grade", course, "--newest", *flags)
    assert [row["score"] for row in grades(course).values()] == ["0", "2"]


def test_namesakes_on_ilias_get_their_own_feedback(begin, flags):
    course = begin("id,first name,last name\n1,Jan,Müller\n2,Jan,Müller\n")
    members = ["Mueller_Jan_jm1_11", "Mueller_Jan_jm2_12"]
    sent = [work(course, "1"), work(course, "2", "ratio = 1")]
    take(
        course, {f"U/Abgaben/{who}/s.ipynb": text for who, text in zip(members, sent, strict=True)}
    )
    demolib("grade", course, *flags)
    tree = zipped(course.parent / "t.zip", {f"multi_feedback_U_9/{who}/": "" for who in members})
    demolib("export", course, "--sheet=A1", "--worksheet", tree)
    pages = {p.split("/")[1]: t for p, t in unzipped(course / "export/A1_feedback.zip").items()}
    assert "2 of 2 points" in pages[members[0]] and "0 of 2 points" in pages[members[1]]


def test_blind_senders_keep_their_numbers_and_a_shared_file_is_reported(begin, flags):
    course = begin(CLASS)
    adas, bens = work(course, "1001"), work(course, "1002", "ratio = 1")
    path = "Participant_{}_assignsubmission_file/s.ipynb".format
    take(course, {path(5): adas, path(6): bens, path(7): bens})
    take(course, {path(15): adas}, day=2)  # sent again with the next assignment
    demolib("grade", course, *flags)
    assert "have each sent work" in grades(course)["1002", "A1"]["note"]
    rows = "".join(f"Participant {n},Submitted,,2.00,Yes,-\n" for n in (5, 6, 7))
    assert exported(course, f"Identifier,Status,{GRADE}\n{rows}") == ["2.00", "", ""]


def test_work_that_cannot_be_read_is_never_passed_over_in_silence(begin, flags):
    course = begin(CLASS)
    Work(course, "1001", "A1", solved=False).hand_in()
    (course / "submitted/1001/solved.pdf").write_text("%PDF")
    take(course, {"Ben Berg_6_assignsubmission_file/s.ipynb": work(course, "1002", "ratio = 1")})
    take(course, {"Ben Berg_6_assignsubmission_file/t.ipynb": work(course, "1002")[:-50]}, day=2)
    demolib("grade", course, "--newest", *flags)
    ada, ben = (grades(course)[who, "A1"] for who in ("1001", "1002"))
    assert ada["score"] == "" and "solved.pdf" in ada["note"]
    assert "A later file does not count" in ben["note"]


def test_the_workbook_shows_a_marked_answer_that_is_now_blank_and_needs_its_ids(begin, flags):
    course = begin(CLASS, cells=OWN_SHEET)
    (hers := Work(course, "1001", "A1")).hand_in()
    demolib("grade", course, *flags)
    path = mark_in_workbook(course, "A1", {"1001": (4, None)})
    demolib("grade", course, "--marks", path, *flags)
    hers["why"]["source"] = ""
    hers.hand_in()
    demolib("grade", course, *flags)
    book = openpyxl.load_workbook(path := mark_in_workbook(course, "A1", {"1001": (0, None)}))
    assert book.worksheets[0]["C5"].value == "[No answer]"
    book.worksheets[0]["A5"] = None
    book.save(path)
    assert "row 5 has points or a comment, but no id" in demolib(
        "grade", course, "--marks", path, *flags, code=1
    )


def test_worksheets_with_a_workflow_a_scale_or_a_column_that_takes_no_points(begin, flags):
    course = begin(CLASS)
    Work(course, "1001", "A1").hand_in()
    demolib("grade", course, *flags)
    moodle = (
        "Identifier,Full name,Email address,Status,Grade,{},Grade can be changed,"
        "Last modified (grade)\nParticipant 1,Ada Adler,a@x.org,Submitted,,{},Yes,-\n"
    ).format
    workflow = moodle("Maximum grade,Marking workflow state", "10.00,Not marked")
    assert exported(course, workflow) == ["10.00"]
    assert "not a scale" in exported(course, moodle("Scale", '"Fail\nPass"'), code=1)
    canvas = (
        "Student,ID,SIS User ID,SIS Login ID,Section,Sheet A1 (5)\n"
        '    Points Possible,,,,,(read only)\n"Adler, Ada",501,1001,ada,D,\n'
    )
    assert "takes no points" in exported(course, canvas, code=1)
    for empty in ("\n", "  \n", ",,,,,\n"):  # a row between the maximum and the students
        spaced = canvas.replace("only)\n", f"only)\n{empty}")
        assert "takes no points" in exported(course, spaced, code=1)
    unstated = saved(course, canvas.replace("(read only)", ""))
    assert "states no maximum" in demolib("export", course, "--sheet=A1", "--worksheet", unstated)


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("id,name,email,term,degree,note\ns10001,Al Ax,a@x.org,3,BSc,\n", ["s10001"]),
        (
            'Student,ID,Section,A1 (77)\n    Points Possible,,,2.00\n"Ax, Al",501,D,\n'
            '"Student, Test",599,D,\n',
            ["501"],
        ),
    ],
)
def test_lists_that_resemble_another_kind(tmp_path, text, ids):
    assert [*read_roster(saved(tmp_path / "course", text))] == ids


def test_points_that_are_only_kept_are_noted(begin, flags):
    lenient = "### BEGIN HIDDEN TESTS\nassert abs(ratio - 95) < 6\n### END HIDDEN TESTS"
    course = begin(CLASS, cells=AUTOMATIC | {"test-1": lenient})
    take(course, {"a.ipynb": work(course, "1001", "ratio = 100")})
    demolib("grade", course, *flags)
    write_own_sheet(course, AUTOMATIC)
    demolib("assign", course)
    demolib("grade", course, *flags)
    row = grades(course)["1001", "A1"]
    assert row["score"] == "2" and "--afresh takes them away" in row["note"]
