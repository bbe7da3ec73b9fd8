"""Answers as a student would give them, for the tests of `check`."""

import re

import numpy as np


def given_for(task):
    return dict.fromkeys(task.needs, "Brazil") | ({"year": task.usual_year} if task.years else {})


def as_answer(task, solution):
    if not task.cases:
        return solution(**given_for(task))
    # Worked out beforehand, since a student's function may not call demolib and ours may.
    results = iter([solution(*case) for case in task.cases()])
    return lambda *_: next(results)


def given_away(text, answer):
    """The numbers in a text that are part of the answer, however rounded, grouped or scaled.

    One digit alone, as in "divide by 5" or "the 1,000", tells nothing.
    """
    found = []
    text = re.sub(r"(?i)\b(task|lesson|sheet)s? \d\db?(\.\w+)?", "", text)
    for written in re.findall(r"\d+(?:[,_]\d{3})*(?:\.\d+)?", text):
        plain = re.sub("[,_]", "", written)
        digits = len(plain.replace(".", "").strip("0"))
        half_a_step = 0.5 * 10.0 ** -len(plain.partition(".")[2])
        scales = [1] if digits < 3 else [1, 100, 1000, 0.01, 0.001, 1e-6]
        near = np.abs(np.outer(scales, np.abs(np.ravel(answer))) - float(plain)) <= half_a_step
        # Among the many values of a column, some will round to an age that the text names.
        if near.any() and digits >= (2 if np.size(answer) <= 4 else 3):
            found.append(written)
    return found
