"""Dudel's (2014) sums as plain loops over ages. They share no code with the engine.

One factor, `evidence`, is not his. `as_printed=True` leaves it out.
"""

from functools import cache
from math import sqrt

import demolib as dl

W, M = "female", "male"
HIS_KIN = """children daughters sons grandchildren granddaughters grandsons parents mother father
grandparents grandmothers grandfathers maternal_grandmother maternal_grandfather
paternal_grandmother paternal_grandfather""".split()  # noqa: SIM905


class Sums:
    def __init__(self, demography, male_rates=None, as_printed=False):
        self.as_printed = as_printed
        self.first, self.open = demography.years[0], demography.ages[-1]
        self.fertile = range(self.open)
        self.share = {W: 100, M: demography.sex_ratio_at_birth}
        self.phi = demography.fathers
        self.male_rates = male_rates
        self.rates, self.people = demography.fertility[W].to_dict(), demography.population.to_dict()
        # The life table's p, with a copy of the open group after it so that its rate goes on.
        self.px = {}
        for sex in (W, M):
            for year in demography.years:
                mx = demography.mortality.loc[year, sex].copy()
                mx[self.open + 1] = mx[self.open]
                self.px[sex, year] = dl.life_table(mx, sex=sex)["px"].to_dict()
        for name in ("f", "F", "W", "alive", "F_star", "newborn", "phi_star", "two_parents"):
            setattr(self, name, cache(getattr(self, name)))

    def p(self, sex, x, t):
        return self.px[sex, max(t, self.first)][min(x, self.open)]

    def n(self, sex, x, t):
        return self.people[sex][max(t, self.first), x] if x >= 0 else 0

    def P(self, sex, x, t):  # (5.16)
        return (self.p(sex, x, t) + self.p(sex, x + 1, t)) / 2

    def alive(self, sex, x, t):  # (5.78)
        chance = 1
        for y in range(x):
            chance *= self.P(sex, y, t - x + y)
        return chance

    def before(self, sex, x, t):
        return self.P(sex, x, t) / 2 + 3 / 8 * (1 - self.P(sex, x, t))

    def after(self, sex, x, t):
        return self.P(sex, x, t) / 2 + 1 / 8 * (1 - self.P(sex, x, t))

    def J(self, sex, y, t):  # (5.54)
        younger = self.n(sex, y - 1, t) * self.after(sex, y - 1, t) if y else 0
        return self.n(sex, y, t) * self.before(sex, y, t) + younger

    def fathers(self, y, x):
        return self.phi.loc[x, y] if x in self.phi.index and y in self.phi.columns else 0

    def f(self, sex, x, t):
        if x >= self.open:
            return 0
        if sex == W:
            return self.rates[max(t, self.first), x]
        if self.male_rates is not None:
            return self.male_rates[max(t, self.first), x]
        births = sum(self.fathers(x, z) * self.f(W, z, t) * self.J(W, z, t) for z in self.fertile)
        return births / self.J(M, x, t)  # (5.52), (5.53)

    def newborn(self, g, t, living):
        return self.share[g] / sum(self.share.values()) * (sqrt(self.p(g, 0, t)) if living else 1)

    def F_star(self, sex, x, t):  # (5.28), before the newborn's survival
        return (self.f(sex, x, t) + self.f(sex, x + 1, t)) / 2

    def F(self, sex, x, t):  # (5.29), likewise
        dying = 3 / 8 * self.f(sex, x, t) + 1 / 8 * self.f(sex, x + 1, t)
        return self.F_star(sex, x, t) * self.P(sex, x, t) + dying * (1 - self.P(sex, x, t))

    def W(self, sex, y, t):  # (5.63)
        births = [self.n(sex, x, t) * self.F(sex, x, t) for x in self.fertile]
        return births[y] / sum(births)

    def children(self, sex, a, t, g, living=True):  # (5.77): yields (number, age)
        for x in range(a):
            number = self.F_star(sex, x, t - a + x) * self.newborn(g, t - a + x, living)
            yield number * (self.alive(g, a - x - 1, t) if living else 1), a - x - 1

    def grandchildren(self, sex, a, t, g, living=True):  # (5.56)
        for link in (W, M):
            for x in range(a):
                children = self.F_star(sex, x, t - a + x) * self.newborn(link, t - a + x, True)
                for y in range(a - x - 1):
                    then, age = t - a + x + 1 + y, a - x - y - 2
                    theirs = self.alive(link, y, then) * self.F(link, y, then)
                    theirs *= self.newborn(g, then, living)
                    yield children * theirs * (self.alive(g, age, t) if living else 1), age

    def evidence(self, sex, y, t):
        """Bayes's rule: P(survives | birth) = P(survives) P(birth | survives) / P(birth)."""
        if self.as_printed or not self.F(sex, y, t):
            return 1
        return self.F_star(sex, y, t) / self.F(sex, y, t)

    def still_alive(self, sex, y, a, t):  # (5.61)
        survives = self.alive(sex, y + a + 1, t) / self.alive(sex, y, t - a - 1)
        return survives * self.evidence(sex, y, t - a - 1)

    def parent(self, g, a, t, living=True):  # (5.62), (5.64)
        for y in self.fertile:
            yield (
                self.W(g, y, t - a - 1) * (self.still_alive(g, y, a, t) if living else 1),
                y + a + 1,
            )

    def grandparent(self, link, g, a, t, living=True):  # (5.70), (5.71)
        for x in self.fertile:
            for number, age in self.parent(g, x + a + 1, t, living):
                yield self.W(link, x, t - a - 1) * number, age

    def phi_star(self, y, x, t):  # (5.57) to (5.60)
        early = self.before(W, x, t) * self.f(W, x, t)
        late = self.after(W, x, t) * self.f(W, x + 1, t)
        if early + late == 0:
            return 0

        def phi_prime(z):
            return (early * self.fathers(z, x) + late * self.fathers(z, x + 1)) / (early + late)

        return self.n(M, y, t) * (
            phi_prime(y) * self.before(M, y, t) / self.J(M, y, t)
            + phi_prime(y + 1) * self.after(M, y, t) / self.J(M, y + 1, t)
        )

    def couples(self, a, t):
        for x in self.fertile:
            for y in self.fertile:
                if share := self.W(W, x, t - a - 1) * self.phi_star(y, x, t - a - 1):
                    yield share, x, y

    def two_parents(self, a, t):  # (5.66) to (5.69), by (mother alive, father alive)
        chances = dict.fromkeys([(1, 1), (1, 0), (0, 1), (0, 0)], 0)
        for share, x, y in self.couples(a, t):
            hers, his = self.still_alive(W, x, a, t), self.still_alive(M, y, a, t)
            for mother, father in chances:
                both = (hers if mother else 1 - hers) * (his if father else 1 - his)
                chances[mother, father] += share * both
        return chances

    def four_grandparents(self, a, t):  # (5.72), by the number alive
        chances = [0] * 5
        for share, x, y in self.couples(a, t):
            for hers, first in self.two_parents(x + a + 1, t).items():
                for his, second in self.two_parents(y + a + 1, t).items():
                    chances[sum(hers) + sum(his)] += share * first * second
        return chances

    def relatives(self, kin, sex, a, t, living=True):
        """(expected number, age) for each way in which ego can have one of Dudel's relatives."""
        both = (W, M)
        down = {"children": both, "daughters": [W], "sons": [M]}
        up = {"parents": both, "mother": [W], "father": [M]}
        if kin in down:
            return [term for g in down[kin] for term in self.children(sex, a, t, g, living)]
        if kin in up:
            return [term for g in up[kin] for term in self.parent(g, a, t, living)]
        side, _, rest = kin.partition("grand")
        if rest in down:
            return [term for g in down[rest] for term in self.grandchildren(sex, a, t, g, living)]
        links = {"maternal_": [W], "paternal_": [M], "": both}[side]
        sexes = up.get(rest) or up[rest.removesuffix("s")]
        return [term for k in links for g in sexes for term in self.grandparent(k, g, a, t, living)]

    def along(self, route, sex, a, t, living=True, ego=True):
        """The same for any route, by nesting one loop for each step."""
        (step, sexes), rest = route[0], route[1:]
        for g in ((W, M)[number] for number in sexes):
            if step == "up":
                for y in self.fertile:
                    if not (share := self.W(g, y, t - a - 1)):
                        continue
                    if rest:
                        for number, age in self.along(rest, g, y + a + 1, t, living, False):
                            yield share * number, age
                    else:
                        yield share * (self.still_alive(g, y, a, t) if living else 1), y + a + 1
                continue
            for births, then in self.births(step, sex, a, t, ego):
                births, own_age = births * self.newborn(g, then, living or bool(rest)), t - then - 1
                if births and rest:
                    for number, age in self.along(rest, g, own_age, t, living, False):
                        yield births * number, age
                elif births:
                    yield births * (self.alive(g, own_age, t) if living else 1), own_age

    def births(self, step, sex, a, t, ego):
        """(expected number, year) of someone's children, or of her mother's other children."""
        if step == "down":
            for x in range(a):
                then = t - a + x
                mortal = self.alive(sex, x, then) * self.F(sex, x, then)
                yield (self.F_star(sex, x, then) if ego else mortal), then
            return
        for y in self.fertile:  # the mother's age when she bore this person
            if share := self.W(W, y, t - a - 1):
                for z in range(min(self.open, y + a + 1)):
                    then = t - a - 1 + z - y
                    if z == y:  # she survives that year or not, with Bayes's rule as above
                        survives = self.P(W, y, then) * self.evidence(W, y, then)
                        dying = 3 / 8 * self.f(W, y, then) + 1 / 8 * self.f(W, y + 1, then)
                        births = survives * self.F_star(W, y, then) + (1 - survives) * dying
                        yield share * births * (1 if step == "side" else 0.5), then
                    if z < y and step != "younger":
                        yield share * self.F_star(W, z, then), then
                    if z > y and step != "older":
                        survives = self.alive(W, z, then) / self.alive(W, y, t - a - 1)
                        survives *= self.evidence(W, y, t - a - 1)
                        yield share * survives * self.F(W, z, then), then
