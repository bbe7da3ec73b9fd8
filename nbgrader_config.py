"""Makes this folder an nbgrader course: solutions/ is the source, exercises/ the release."""

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "demolib"
c.CourseDirectory.source_directory = "solutions"
c.CourseDirectory.release_directory = "exercises"
# nbgrader's own stub raises an error. With this one an untouched sheet runs to its end.
c.ClearSolutions.code_stub = {
    "python": "# Write your answer in this cell, in as many lines as you need."
}
c.ClearSolutions.text_stub = "*Double-click here and write your answer.*"
