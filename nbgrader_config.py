"""Makes this folder an nbgrader course: solutions/ is the source, exercises/ the release."""

from demolib.classroom.sheet import CODE_STUB, TEXT_STUB

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "demolib"
c.CourseDirectory.source_directory = "solutions"
c.CourseDirectory.release_directory = "exercises"
# nbgrader's own stub raises an error. With this one an untouched sheet runs to its end.
c.ClearSolutions.code_stub = {"python": CODE_STUB}
c.ClearSolutions.text_stub = TEXT_STUB
