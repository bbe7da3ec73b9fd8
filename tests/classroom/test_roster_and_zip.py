import io
import json
import re
import zipfile

import openpyxl
import pytest
from lecturer import Work, contents, demolib, new_course

from demolib.classroom import own_country
from demolib.classroom.folder import Course
from demolib.classroom.platforms import archive
from demolib.classroom.platforms.roster import Person, read_roster

CLASS = {"007": Person("Jörg", "Weiß, von", ""), "0815": Person("Zoë", "Ng", "")}
TEXT = 'Kurs: Demographie\n\nNachname;Vorname; ID \n"Weiß, von";Jörg;007\n\nNg;Zoë;0815\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("delimiter", [";", ",", "\t"])
def test_a_roster_as_universities_save_it(tmp_path, encoding, delimiter):
    path = tmp_path / "list.csv"
    path.write_bytes(TEXT.replace(";", delimiter).replace("\n", "\r\n").encode(encoding))
    assert read_roster(path) == CLASS


def test_a_workbook_keeps_the_zeros_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Liste")
    for row in (["Matrikelnummer", "Name"], [7, "A"], ["0815", "B"], [123456789012, "C"]):
        sheet.append(row)
    sheet["A2"].number_format = "000"
    book.save(tmp_path / "list.xlsx")
    assert list(read_roster(tmp_path / "list.xlsx")) == ["007", "0815", "123456789012"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\nAnna", "no column headed 'id'"),
        ("id;name\n", "no students"),
        ("id;name\n1;A\n;B", "Row 3 .* no id"),
        ("id\nab\nAB", "in row 2, too"),
        ("id\n../x", "cannot name a folder"),
        ("id\nnul", "cannot name a folder"),
        ("id;name\n1,23E+11;A", "Excel has cut"),
    ],
)
def test_a_bad_roster_is_explained(tmp_path, text, message):
    (tmp_path / "list.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_roster(tmp_path / "list.csv")


def test_a_damaged_name_is_reported_and_a_mended_roster_replaces_it(tmp_path):
    roster, course = tmp_path / "list.csv", tmp_path / "course"
    roster.write_bytes("id;name\n1;Weiß\n".encode() + "2;Jörg\n".encode("cp1252"))
    said = demolib("assign", course, "--roster", roster, "--sheets", "00")
    assert "unreadable letter is in the name or login of: 2." in said
    roster.write_bytes("id;name\n1;Weiß\n2;Jörg\n".encode())
    assert "unreadable" not in demolib("assign", course, "--roster", roster)
    assert Course(course).name("2") == "Jörg"


def test_draws_depend_on_id_and_secret_and_keep_students_apart():
    def class_of(secret, size):
        drawn = []
        for student in range(size):
            drawn.append({"country": own_country.draw_country(secret, str(student), drawn)})
        return [one["country"] for one in drawn]

    everyone = class_of(b"x", len(own_country.drawable()))
    assert sorted(everyone) == sorted(own_country.drawable())
    assert class_of(b"x", 5) == everyone[:5] != class_of(b"y", 5)
    years = range(1990, 2021)
    assert {own_country.draw_year(b"x", str(student), "07", years) for student in range(300)} == {
        *years
    }
    assert all(
        abs(own_country.draw_year(b"x", "a", "07", years, [year]) - year) >= 15 for year in years
    )


@pytest.fixture
def course(tmp_path):
    names = [
        "11;Jörg;Müller-Weiß",
        "22;Anna;Schmidt",
        "33;Anna;Schmidt",
        "jdoe;;",
        "lang;Tom;Lang",
        "44;Eva;Lang",
    ]
    return Course(new_course(tmp_path, names, "A1"))


def unpack(course, files):
    path = course.root.parent / "export.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in files.items():
            zipped.writestr(name, content)
    said = " ".join(archive.unpack(course, path))
    folder = course.root / "submitted"
    return said, sorted(path.relative_to(folder).as_posix() for path in contents(folder))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Jörg Müller-Weiß_22_assignsubmission_file_/x.ipynb", "11/x.ipynb"),
        ("Müller-Weiß Jörg_9_assignsubmission_file/x.ipynb", "11/x.ipynb"),
        ("Jorg Muller-Weiss_9_assignsubmission_file_x.ipynb", "11/x.ipynb"),
        ("Blatt_1_von_14/Abgaben/Mueller-Weiss_Joerg_jmw_22/x.ipynb", "11/x.ipynb"),
        ("Blatt\\Abgaben\\Doe_Jane_jdoe_5\\x.ipynb", "jdoe/x.ipynb"),
        ("Eva Lang_9_assignsubmission_file/x.ipynb", "44/x.ipynb"),
        ("submitted/22/A1/x.ipynb", "22/x.ipynb"),
        ("Anna Schmidt_4_assignsubmission_file/x.ipynb", "33/x.ipynb"),  # by her handout
        ("Eve Ill_4_assignsubmission_file/x.ipynb", "_Eve Ill_4_moodle/x.ipynb"),
    ],
)
def test_moodle_and_ilias_exports_find_their_students(course, name, expected):
    assert unpack(course, {name: Work(course.root, "33", "A1").text()})[1] == [expected]


def test_unpacking_again_adds_only_what_is_new(course):
    unpack(course, {"11/x.ipynb": "first"})
    assert "0 new files" in unpack(course, {"11/x.ipynb": "first"})[0]
    assert unpack(course, {"11/x.ipynb": "second"})[1] == ["11/x (2).ipynb", "11/x.ipynb"]
    assert (course.root / "submitted/11/x.ipynb").read_text() == "first"


def test_a_students_own_zip_is_opened(course):
    with zipfile.ZipFile(inner := io.BytesIO(), "w") as zipped:
        zipped.writestr("A1/x.ipynb", "work")
        zipped.writestr("A1/.ipynb_checkpoints/x.ipynb", "older work")
    assert unpack(course, {"11/A1.zip": inner.getvalue()})[1] == ["11/x.ipynb"]


def test_nothing_is_unpacked_outside_submitted(course, tmp_path):
    before = contents(tmp_path)
    said, _ = unpack(
        course, {"../../out.txt": "a", f"{tmp_path}/out.txt": "b", "11\\..\\..\\o": "c"}
    )
    added = contents(tmp_path).keys() - before.keys() - {tmp_path / "export.zip"}
    added -= {course.private / "arrivals.json"}
    assert [path.parents[1] for path in added] == [course.root / "submitted"]
    assert said.count("Not unpacked") == 2


def test_a_zip_that_is_too_large_or_damaged_is_refused(course, monkeypatch):
    monkeypatch.setattr(archive, "ALL_BYTES", 1000)
    with pytest.raises(ValueError, match="holds more than"):
        unpack(course, {"11/x": bytes(2000)})
    with pytest.raises(ValueError, match="cannot be unpacked"):
        list(archive.unpack(course, course.root / "secret.txt"))
    assert not (course.root / "submitted").exists()


def test_handouts_hold_no_solution_hidden_test_or_secret(tmp_path):
    course = new_course(tmp_path, ["a"], ",".join(map(str, range(18))))
    drawn = json.loads((course / "course.json").read_bytes())["students"]["a"]
    handouts = contents(course / "handouts" / "a")
    assert len(handouts) == len(drawn["years"]) == 18
    for path, content in handouts.items():
        text = content.decode()
        assert not re.search("SOLUTION|HIDDEN|assert |Model answer|of your choice|]\\(\\.", text)
        assert (course / "secret.txt").read_text().strip() not in text
        own = f'my_country = "{drawn["country"]}"\nmy_year = {drawn["years"][path.parent.name]}\n'
        assert Work(course, "a", path.parent.name)["country"]["source"].startswith(own)
