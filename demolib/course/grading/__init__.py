"""Kept for users' configuration files. Grading is in `demolib.classroom`."""
