"""From death rates m to probabilities of dying q, and back.

The life table, the projection and the kin engine all use these rules.
Arrays have age as their last axis.
"""

import numpy as np

from demolib.core.ages import SEXES, Array, Integers, widths

# Andreev and Kingkade's a(0) is a line in m(0) in each of three ranges:
# (upper end of the range, intercept, slope).
INFANTS = {
    "female": [(0.01724, 0.14903, -2.05527), (0.06891, 0.04667, 3.88089), (np.inf, 0.31411, 0)],
    "male": [(0.0230, 0.14929, -1.99545), (0.08307, 0.02832, 3.26021), (np.inf, 0.29915, 0)],
}
# Coale and Demeny's a for ages 1-4, model West: (intercept, slope in q(0), value if q(0) > 0.1).
TODDLERS = {"female": (1.524, -1.627, 1.361), "male": (1.653, -3.013, 1.352)}

# Deaths spread evenly over a group give q = 2/3 when n * m = 1. Beyond that the assumption
# fails, and at n * m > 2 it would give q > 1, so a constant risk within the group takes over.
EVEN_DEATHS_LIMIT = 2 / 3


def infant_ax(m0: Array, sex: str) -> Array:
    """Years lived by the infants who die, given the infant death rate."""
    ranges = INFANTS[sex]
    return np.select([m0 < end for end, _, _ in ranges], [a + b * m0 for _, a, b in ranges])


def usual_ax(mx: Array, ages: Integers, sex: str | None) -> Array:
    """Years lived in each group by those who die in it: half the group, but less under age 5."""
    if sex is None:
        return (usual_ax(mx, ages, SEXES[0]) + usual_ax(mx, ages, SEXES[1])) / 2
    ax = np.zeros_like(mx) + widths(ages) / 2
    if ages[:2].tolist() == [0, 1]:
        ax[..., 0] = infant_ax(mx[..., 0], sex)
    if ages[:3].tolist() == [0, 1, 5]:
        q0 = q_from_m(mx[..., 0], 1, ax[..., 0])
        intercept, slope, high = TODDLERS[sex]
        ax[..., 1] = np.where(q0 > 0.1, high, intercept + slope * q0)
    return ax


def q_from_m(mx: Array, n: Array | float, ax: Array | float) -> Array:
    """q = n m / (1 + (n - a) m), for groups that are n years wide."""
    return n * mx / (1 + (n - ax) * mx)


def m_from_q(qx: Array, n: Array | float, ax: Array | float) -> Array:
    """m = q / (n - (n - a) q): the same relation, solved for m."""
    return qx / (n - (n - ax) * qx)


def safe_q_from_m(mx: Array, n: Array | float, ax: Array | float) -> Array:
    """Like `q_from_m`, but below 1 and never falling as m grows, however high m is."""
    qx = q_from_m(mx, n, ax)
    hazard = n * mx
    if (high := hazard > 1).any():
        qx[high] = np.maximum(EVEN_DEATHS_LIMIT, -np.expm1(-hazard[high]))
    return qx


def implied_ax(mx: Array, qx: Array, n: Array) -> Array:
    """The relation between m and q, solved for a."""
    return n + 1 / mx - n / qx


def years_lived_by_the_dying(mx: Array, ages: Integers, sex: str | None) -> Array:
    """The default ax of a life table: `usual_ax`, corrected for high rates and the open group."""
    if (mx[..., -1] == 0).any():
        raise ValueError(
            f"The death rate of the open group, {ages[-1]}+, is zero, so its members would live "
            "for ever. Begin the open group at a lower age."
        )
    ax, n = usual_ax(mx, ages, sex), np.broadcast_to(widths(ages), mx.shape)
    high = (mx > 1 / n) & np.isfinite(n)
    ax[high] = implied_ax(mx[high], safe_q_from_m(mx[high], n[high], ax[high]), n[high])
    ax[..., -1] = 1 / mx[..., -1]
    return ax


def yearly_survival(mortality: Array) -> Array:
    """p(x) from death rates at single ages, for arrays that end in (sex, age).

    The open group is treated like any other year of age: its rate goes on.
    """
    qx = safe_q_from_m(mortality, 1, 0.5)
    for s, sex in enumerate(SEXES):
        m0 = mortality[..., s, :1]
        qx[..., s, :1] = safe_q_from_m(m0, 1, infant_ax(m0, sex))
    return 1 - qx
