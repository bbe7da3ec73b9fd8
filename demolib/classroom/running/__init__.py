"""Running a student's sheet in a process of its own, within limits and in a sandbox."""
