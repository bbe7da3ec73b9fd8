"""Caswell's recursion as a textbook prints it: full matrices, one line for each relative.

It shares no code with demolib. A vector holds the women by age, then the men.
"""

import numpy as np

# The names in demolib of the women among each kind, and the kinds they are made of.
WOMEN = {
    "daughters": ["d"],
    "granddaughters": ["gd"],
    "great_granddaughters": ["ggd"],
    "mother": ["m"],
    "grandmothers": ["gm"],
    "great_grandmothers": ["ggm"],
    "older_sisters": ["os"],
    "younger_sisters": ["ys"],
    "sisters": ["os", "ys"],
    "nieces": ["nos", "nys"],
    "aunts": ["oa", "ya"],
    "female_cousins": ["coa", "cya"],
}
# Kind: (whose births add to it, the kind of her parents that it starts as).
RULES = {
    "d": ("ego", None),
    "gd": ("d", None),
    "ggd": ("gd", None),
    "m": (None, "ego"),
    "gm": (None, "m"),
    "ggm": (None, "gm"),
    "os": (None, "d"),
    "ys": ("m", None),
    "nos": ("os", "gd"),
    "nys": ("ys", None),
    "oa": (None, "os"),
    "ya": ("gm", "ys"),
    "coa": ("oa", "nos"),
    "cya": ("ya", "nys"),
}


def matrices(p, f, girls):
    """U, F, and F for mothers only, from rates [sex, age]."""
    sexes, n = p.shape
    u, births = np.zeros((2, sexes * n, sexes * n))
    for s in range(sexes):
        for a in range(n):
            u[s * n + min(a + 1, n - 1), s * n + a] = p[s, a]
        births[s * n] = (girls, 1 - girls)[s] * f.ravel()
    return u, births, births * (np.arange(sexes * n) < n)


def dense_kin(p, f, girls, population=None):
    """For each year, {kind: matrix [their sex and age, ego's age]} of a woman's living kin."""
    years, sexes, n = p.shape
    ego = np.eye(sexes * n, n)

    def parents(people, t):
        births = people.reshape(sexes, n) * f[t]
        return births / births.sum(axis=1, keepdims=True)

    def newborn(kind, k, pi):
        source = RULES[kind][1]
        if source is None:
            return 0
        if source == "ego":
            return pi.ravel()
        return k[source] @ (pi[0] if source in ("d", "gd") else pi.sum(axis=0))

    def born(kind, k, ages):
        source = RULES[kind][0]
        if source is None:
            return 0
        return (of_mothers if source in ("m", "gm") else of_all) @ k[source][:, ages]

    u, of_all, of_mothers = matrices(p[0], f[0], girls)
    roots, vectors = np.linalg.eig(u + of_mothers)
    people = np.abs(vectors[:, roots.real.argmax()])
    k = {"ego": ego}
    for kind in RULES:
        k[kind] = np.zeros((sexes * n, n))
        k[kind][:, 0] = newborn(kind, k, parents(people, 0))
        for x in range(n - 1):
            k[kind][:, x + 1] = u @ k[kind][:, x] + born(kind, k, x)
    yield k

    for t in range(years - 1):
        u, of_all, of_mothers = matrices(p[t], f[t], girls)
        people = (u + of_mothers) @ people if population is None else population[t]
        last, k = k, {"ego": ego}
        for kind in RULES:
            k[kind] = np.zeros((sexes * n, n))
            k[kind][:, 0] = newborn(kind, last, parents(people, t))
            k[kind][:, 1:] = u @ last[kind][:, :-1] + born(kind, last, slice(-1))
        yield k
