"""A whole term through each learning platform, on made-up exports in the platforms' layouts."""

import csv
import io
import json
import re

import pytest
from lecturer import (
    Work,
    begin_course,
    contents,
    demolib,
    grades,
    mark_in_workbook,
    totals,
    unzipped,
    zipped,
)

from demolib.classroom.folder import Course
from demolib.classroom.platforms.archive import unpack
from demolib.classroom.platforms.roster import read_roster

pytestmark = pytest.mark.slow

# first name, last name, matriculation number, login, the platform's number
CLASS = [
    ("Ayşe", "Yıldız", "1001", "ayildiz", "501"),
    ("Jörg", "O'Müller", "1002", "j_mueller", "502"),
    ("=Cy", "Ng", "1003", "cng", "503"),
]
IDS = [person[2] for person in CLASS]
GERMAN = (
    '\ufeffID,"Vollständiger Name",ID-Nummer,E-Mail-Adresse,Status,Bewertung,Bestwertung,'
    '"Bewertung kann geändert werden","Zuletzt geändert (Abgabe)","Zuletzt geändert (Bewertung)",'
    '"Feedback als Kommentar"\n'
)
ENGLISH = 'Status,Grade,"Maximum grade","Grade can be changed","Last modified (grade)"\n'


def lines(header, row):
    names = ("first", "last", "id", "login", "n")
    return header + "".join(row.format(**dict(zip(names, p, strict=True))) + "\n" for p in CLASS)


MOODLE = lines(
    GERMAN, 'Teilnehmer/in{n},"{first} {last}",{id},{login}@example.org,Abgabe,,"9,00",Ja,-,-,- gut'
)
PARTICIPANTS = lines(
    '"First name","Last name","ID number","Email address",Groups\n',
    "{first},{last},{id},{login}@example.org,Tutorial",
)
BLIND = lines("Identifier," + ENGLISH, "Participant 9{n},Submitted,,100.00,Yes,-")
CANVAS = lines(
    "Student,ID,SIS User ID,SIS Login ID,Section,Essay (76),Sheet A1 (77),Final Score\n"
    ',,,,,,Manual Posting,\n"    Points Possible",,,,,5.00,9.00,(read only)\n',
    '"{last}, {first}",{n},{id},{login},Demo,4.00,,',
) + ('"Student, Test",599,,' + "a1" * 20 + ",Demo,,,\n")
ILIAS = lines("Matrikelnummer;Benutzername;Vorname;Nachname\n", "{id};{login};{first};{last}")
STUDIP = lines(
    "Titel;Vorname;Nachname;Nutzernamen;E-Mail;Matrikelnummer\n",
    ";{first};{last};{login};{login}@example.org;{id}",
)
MEMBERS = ["Y__ld__z_Ay__e_ayildiz_501", "O_Mueller_Joerg_j_mueller_502", "Ng__Cy_cng_503"]
PATHS = {
    "moodle": [
        "Ayşe Yıldız_501_assignsubmission_file/a.ipynb",
        "Jörg OMüller_502_assignsubmission_file_/a.ipynb",
        "Tutorial-=Cy Ng_503_assignsubmission_file_a.ipynb",
    ],
    "blind": [f"Participant_9{p[4]}_assignsubmission_file/a.ipynb" for p in CLASS],
    "canvas": [
        "yıldızayşe_501_9001_A1_sheet.ipynb",
        "omüllerjörg_LATE_502_9002_A1_sheet-1.ipynb",
        "ngcy_503_9003_A1_sheet.ipynb",
    ],
    "ilias": [
        f"Blatt_A_1_2/Abgaben/{member}/{'Late Submission - ' * (i == 1)}a.ipynb"
        for i, member in enumerate(MEMBERS)
    ],
    "studip": ["A1_sheet.ipynb", "A1_sheet[1].ipynb", "ng_1003_2026_sheet.ipynb"],
}
ROSTERS = {"moodle": MOODLE, "blind": PARTICIPANTS, "canvas": CANVAS, "ilias": ILIAS}


def saved(path, text):
    path.write_text(text, "utf-8", newline="")
    return path


def begin(tmp_path, roster):
    begin_course(course := tmp_path / "course", "A1")
    demolib("assign", course, "--roster", saved(tmp_path / "roster.csv", roster), "--sheets", "A1")
    return course


def table(path):
    text = path.read_text("utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ","))


def receivers(platform, files):
    """Who gets each file, by the rules of the platform's own import."""
    found = {}
    for path, content in files.items():
        if platform in ("moodle", "blind"):
            _, number, kind, plugin, _ = path.split("/")[0].split("_", 4)
            assert (kind, plugin) == ("assignsubmission", "file")
            found[number[-3:]] = content
        elif platform == "ilias":
            top, member, _ = path.split("/")
            assert top.startswith("multi_feedback")
            found[member.split("_")[-1]] = content
        elif "/" not in path:
            assert path in PATHS["canvas"] or "_9010_" in path
            found[next(filter(str.isdigit, path.split("_")))] = json.loads(content) and content
        else:
            found[CLASS[IDS.index(path.split("/")[0])][4]] = content
    return {p[2]: found[p[4]] for p in CLASS if p[4] in found}


@pytest.mark.parametrize("platform", PATHS)
def test_a_whole_term(tmp_path, flags, platform):
    course, out = begin(tmp_path, ROSTERS.get(platform, STUDIP)), tmp_path / "out"
    worksheet = (
        saved(tmp_path / "blind.csv", BLIND) if platform == "blind" else tmp_path / "roster.csv"
    )
    if platform == "ilias":
        tree = {f"multi_feedback_Blatt_7/{member}/": "" for member in MEMBERS}
        worksheet = zipped(tmp_path / "tree.zip", tree)
    export = ("export", course, "--sheet", "A1", "--worksheet", worksheet, "--out", out)

    if platform == "blind":
        assert "No row of the worksheet fits" in demolib(*export, "--handouts", code=1)
    else:
        demolib(*export, "--handouts")
        packed = unzipped(out / "A1_handouts.zip")
        sheets = receivers(platform, {p: c for p, c in packed.items() if p.endswith(".ipynb")})
        assert {s: json.loads(c)["metadata"]["demolib"]["student"] for s, c in sheets.items()} == {
            student: student for student in IDS
        }
        assert sum(path.endswith("extra.txt") for path in packed) == 3

    works = [Work(course, student, "A1") for student in IDS]
    right, works[0]["ratio"]["source"] = works[0]["ratio"]["source"], "ratio = 1"
    files = {path: work.text() for path, work in zip(PATHS[platform], works, strict=True)}
    files |= {"archive_filelist.csv": "Name"} if platform == "studip" else {}
    said = demolib("grade", course, "--zip", zipped(tmp_path / "1.zip", files), *flags)
    assert "No student fits" not in said
    assert [row["score"] for row in grades(course).values()] == ["3", "5", "5"]
    late = [row["student"] for row in grades(course).values() if row["late"]]
    assert late == (["1002"] if platform in ("canvas", "ilias") else [])

    marks = mark_in_workbook(course, "A1", {"1001": ("1,5", "Fine."), "1002": (4, None)})
    demolib("grade", course, "--marks", marks, *flags)
    works[0]["ratio"]["source"] = right
    del files[PATHS[platform][0]]
    files[PATHS[platform][0].replace("9001", "9010")] = works[0].text()
    second = zipped(tmp_path / "2.zip", files, day=2)
    assert "two files" in demolib("grade", course, "--zip", second, *flags)
    demolib("grade", course, "--newest", *flags)
    demolib("grade", course, "--zip", tmp_path / "1.zip", "--pass-mark", "75%", *flags)
    assert [row["score"] for row in grades(course).values()] == ["6.5", "9", "5"]
    assert [row["passed"] for row in totals(course).values()] == ["no", "yes", "open"]

    assert "2 entered, 1 pending" in demolib(*export)
    expected = {
        "moodle": (5, ["6,50", "9,00", ""]),
        "blind": (2, ["72.22", "100.00", ""]),
        "canvas": (6, ["Manual Posting", "9.00", "6.50", "9.00", "", ""]),
        "ilias": (3, ["6.50", "9.00", ""]),
        "studip": (6, ["6,50", "9,00", ""]),
    }
    column, cells = expected[platform]
    filled = table(out / "A1_marks.csv")
    assert [row[column] for row in filled[1:]] == cells
    assert not any(cell.startswith("=") for row in filled for cell in row)
    if platform != "ilias":  # all else is as it was downloaded
        rest = [[c.lstrip("'") for c in row[:column] + row[column + 1 :]] for row in filled]
        assert rest == [row[:column] + row[column + 1 :] for row in table(worksheet)]
    pages = receivers(platform, unzipped(out / "A1_feedback.zip"))
    assert [*pages] == ["1001", "1002"]
    assert "6.5 of 9 points" in pages["1001"] and "Fine." in pages["1001"]
    assert "9 of 9 points" in pages["1002"] and not re.search("Yıldız|Fine|1001", pages["1002"])

    before = contents(out)
    demolib(*export)
    assert contents(out) == before
    (out / "A1_marks.csv").write_text("mine")
    assert "A1_marks_2.csv" in demolib(*export)
    assert (out / "A1_marks.csv").read_text() == "mine"


@pytest.mark.parametrize("known_before", [True, False])
def test_a_moodle_team_shares_one_submission(tmp_path, flags, known_before):
    worksheet = lines(
        'Identifier,"Full name","ID number",Group,' + ENGLISH,
        'Participant {n},"{first} {last}",{id},Die Kohorte 1,Submitted,,9.00,Yes,-',
    ).replace("1003,Die Kohorte 1", "1003,Others")
    course = begin(tmp_path, worksheet if known_before else ILIAS)
    work = {"Die Kohorte 1_503_assignsubmission_file/a.ipynb": Work(course, "1002", "A1").text()}
    assert "run: 1." in demolib("grade", course, "--zip", zipped(tmp_path / "1.zip", work), *flags)
    assert grades(course)["1001", "A1"]["score"] == ("5" if known_before else "")
    demolib("grade", course, "--marks", mark_in_workbook(course, "A1", {"1002": (3, None)}), *flags)
    demolib("export", course, "--sheet", "A1", "--worksheet", saved(tmp_path / "w.csv", worksheet))
    assert [row[5] for row in table(course / "export/A1_marks.csv")[1:]] == ["8.00", "8.00", ""]
    assert "her partner 1002" in grades(course)["1001", "A1"]["note"]
    pages = receivers("moodle", unzipped(course / "export/A1_feedback.zip"))
    assert [*pages] == ["1001", "1002"] and "Müller" not in pages["1001"]
    assert [*unzipped(course / "export/A1_feedback_teams.zip")] == [
        "Die Kohorte 1_503_assignsubmission_file_/A1_feedback.html"
    ]


def test_an_ilias_team_is_known_from_its_folders(tmp_path):
    course = begin(tmp_path, ILIAS)
    files = {
        f"Blatt/Abgaben/Team 4/{MEMBERS[0]}/a.ipynb": Work(course, "1002", "A1").text(),
        f"Blatt/Abgaben/Team 4/{MEMBERS[1]}/": "",
        f"Blatt/Abgaben/Team 5/{MEMBERS[2]}/": "",
    }
    list(unpack(Course(course), zipped(tmp_path / "1.zip", files)))
    assert [Course(course).partners(student, "A1") for student in IDS] == [["1002"], ["1001"], []]


@pytest.fixture(scope="module")
def six(tmp_path_factory):
    people = [
        "1;Ada;Berg;ada",
        "2;Bo;Ng;bold",
        "3;Eva;Lang;",
        "4;Eva;Lang;",
        "5;Søren;Işık;",
        "6;;;",
    ]
    return begin(tmp_path_factory.mktemp("six"), "\n".join(["id;Vorname;Name;login", *people]))


@pytest.mark.parametrize(
    ("path", "handout", "owner"),
    [
        ("Group 2_77_assignsubmission_file/a", "1", "1"),
        ("Default group_assignsubmission_file/a", "1", "1"),
        ("Participant_2_assignsubmission_file/a", "1", "1"),
        ("Teilnehmerin_2_assignsubmission_file/a", None, None),
        ("Tom Bold_2_assignsubmission_file/a", None, None),
        ("Tom Bold_2_assignsubmission_file/a", "2", None),
        ("Blatt/Abgaben/Bold_Tom_tom_bold_9/a", None, None),
        ("Blatt/Abgaben/Bold_Tom_tbold_2/a", "1", None),
        ("Ada Maria Berg_8_assignsubmission_file/a", "1", "1"),
        ("Ada Maria Berg_8_assignsubmission_file/a", None, "1"),
        ("Ada Maria Berg_8_assignsubmission_file/a", "2", None),
        ("Group 2-Eva Lang_8_assignsubmission_file/a", "4", "4"),
        ("Eva Lang_3_assignsubmission_file/a", None, None),
        ("Ada Berg_8_assignsubmission_file/a", "2", "1"),
        ("Somebody New_8_assignsubmission_file/a", "6", "6"),
        ("Blatt/Abgaben/I____k_Soren_si_2/a", None, "5"),
        ("Blatt/Abgaben/Neu_Bo_bold_9/a", None, "2"),
        ("bergada_2_9001_a", None, "1"),
        ("LATE_anon_Ab3xY_9001_a", "3", "3"),
        ("Hausaufgaben/sheet 2", "5", "5"),
        ("2", None, None),
    ],
)
def test_whose_a_file_is(six, tmp_path, path, handout, owner):
    work = Work(six, handout or "1", "A1")
    work["why"]["source"] = str(tmp_path)
    if not handout:
        work.strip()
    said = " ".join(unpack(Course(six), zipped(tmp_path / "1.zip", {f"{path}.ipynb": work.text()})))
    (found,) = [
        p for p, text in contents(six / "submitted").items() if text == work.text().encode()
    ]
    assert found.parent.name == owner if owner else found.parent.name.startswith("_")
    assert ("No student fits" in said) == (owner is None)


def test_two_senders_with_one_handout_are_not_taken_for_two_versions(tmp_path, flags):
    course = begin(tmp_path, PARTICIPANTS)
    for day in (1, 2):
        work = Work(course, "1001", "A1")
        work["why"]["source"] = f"Sent on day {day}."
        files = {f"Participant_{day}_assignsubmission_file/a.ipynb": work.text()}
        demolib(
            "grade", course, "--zip", zipped(tmp_path / "1.zip", files, day), "--newest", *flags
        )
    row = grades(course)["1001", "A1"]
    assert row["status"] == "two files" and "different senders" in row["note"]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        (MOODLE, IDS),
        (CANVAS, IDS),
        (PARTICIPANTS.replace(",100", ",").replace(",1,", ",,"), ["ayildiz@example.org", "2", "3"]),
        (BLIND, ["participant9501", "participant9502", "participant9503"]),
        (STUDIP.replace("Matrikelnummer", "Semester"), [p[3] for p in CLASS]),
        ("E-Mail;dozent@example.org\n\n" + ILIAS, IDS),
        (
            lines(
                "Tunniste,Koko nimi,Sähköposti,Tila,Arvosana,Maksimi,Voi muuttaa,Muokattu\n",
                'Osallistuja {n},{first} {last},{login}+x@example.org,-,,"9,00",Kyllä,-',
            ),
            [f"{p[3]}_x@example.org" for p in CLASS],
        ),
    ],
)
def test_the_platforms_lists_are_rosters(tmp_path, text, ids):
    assert [*read_roster(saved(tmp_path / "list.csv", text))] == ids


def test_another_list_of_the_same_people_adds_nobody(tmp_path):
    course = begin(tmp_path, PARTICIPANTS.replace("ID number", "Institution"))
    said = demolib("assign", course, "--roster", saved(tmp_path / "w.csv", MOODLE))
    assert "Students: 3, of whom 0 are new." in said
    assert Course(course).students["cng@example.org"]["number"] == "1003"


def test_a_gradebook_with_several_columns_asks_which(tmp_path):
    course = begin(tmp_path, CANVAS.replace("Sheet A1", "Ratios"))
    export = ("export", course, "--sheet", "A1", "--worksheet", tmp_path / "roster.csv")
    assert "--column" in demolib(*export, code=1)
    assert "0 entered, 3 missing" in demolib(*export, "--column", "Ratios")
    assert "was not handed out" in demolib("export", course, "--sheet", "7", code=1)
