"""What a lecturer runs: handouts, grading, marking and the seminar server."""
