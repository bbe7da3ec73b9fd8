"""Time the kin engine against Dudel's sums as NumPy loops: python scripts/benchmark_engine.py

Both count children, grandchildren, parents and grandparents in Germany, for both sexes, every age
and every year from 2020 to 2070. The loops run over years, ages and the generation in between.
The innermost sum is a NumPy product, and the loops make no table.
"""

import numpy as np
from benchmark_matrix_model import timed

import demolib as dl
from demolib.core.ages import FEMALE, Array
from demolib.demography import as_arrays
from demolib.demography.one_year import births_per_person, births_per_survivor, make_step

KIN = ["children", "grandchildren", "grandparents", "parents"]
YEARS = range(2020, 2071)
ORIGIN, AGES, PARENTS = 1700, 101, np.arange(60)


def dudel_loops(country: dl.Demography) -> Array:
    """Living kin as [kin, ego's sex, year, age]. Years t are counted from ORIGIN."""
    rows = np.maximum(np.arange(ORIGIN, YEARS.stop) - country.years[0], 0)
    mortality, fertility, population = (part[rows] for part in as_arrays(country)[:3])
    P, _, newborn = make_step(
        mortality, fertility[:, FEMALE], country.sex_ratios_at_birth.to_numpy()[rows]
    )
    F_star, F = births_per_survivor(fertility), births_per_person(fertility, P)
    per_birth = population / (population * F).sum(axis=-1, keepdims=True)
    ages = np.arange(AGES + 2 * len(PARENTS) + 2)
    alive = np.ones((len(rows), 2, len(ages)))  # (5.78)
    for t in range(1, len(rows)):
        alive[t, :, 1:] = alive[t - 1, :, :-1] * P[t - 1][:, np.minimum(ages[:-1], AGES - 1)]

    def children(t: int, a: int, is_ego: bool) -> Array:  # (5.77), by the parent's sex
        x = PARENTS[:a]
        then = t - a + x
        births = F_star[then, :, x] if is_ego else F[then, :, x] * alive[then, :, x]
        return (newborn[then] * alive[t, :, a - x - 1]).sum(axis=1) @ births

    def parents(t: int, a: int) -> float:  # (5.62), (5.64)
        born, y = t - a - 1, PARENTS
        survive = alive[t, :, y + a + 1] / alive[born, :, y]
        return (per_birth[born, :, y] * F_star[born, :, y] * survive).sum()

    fertile = np.flatnonzero(F_star.any(axis=(0, 1))).tolist()
    result = np.zeros((len(KIN), 2, len(YEARS), AGES))
    for i, t in enumerate(np.array(YEARS) - ORIGIN):
        for a in range(AGES):
            result[0, :, i, a], result[3, :, i, a] = children(t, a, True), parents(t, a)
            for x in fertile:
                if x < a:  # (5.56)
                    theirs = newborn[t - a + x] @ children(t, a - x - 1, False)
                    result[1, :, i, a] += F_star[t - a + x, :, x] * theirs
                W = per_birth[t - a - 1, :, x] @ F[t - a - 1, :, x]
                result[2, :, i, a] += W * parents(t, x + a + 1)  # (5.70), (5.71)
    return result


def main() -> None:
    germany = dl.country("Germany")
    ours, table = timed(lambda: dl.kinship(germany, KIN, YEARS, measures="living"))
    theirs, values = timed(lambda: dudel_loops(germany))
    gap = np.abs(table["living"].to_numpy() - values.ravel()).max()
    print(f"kinship      {ours:.4f} s of CPU, with its table of {len(table):,} rows")
    print(f"NumPy loops  {theirs:.4f} s of CPU")
    print(f"ratio        {theirs / ours:.0f}")
    print(f"largest difference: {gap:.0e}")


if __name__ == "__main__":
    main()
