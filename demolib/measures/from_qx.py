"""A life table that is given as probabilities of dying: finding its death rates and its ax."""

import numpy as np

from demolib.core.ages import Array, Schedule, widths
from demolib.core.rates import check_qx
from demolib.measures.death_probabilities import EVEN_DEATHS_LIMIT, implied_ax, m_from_q, usual_ax

# Closes a table that comes without a rate for its open group: the risk of dying rises by
# about a tenth with each year of age (Gompertz's law).
AGEING_RATE = 0.1
GOMPERTZ_YEARS = np.linspace(0, 200, 4001)
# From qx, the default ax under age 5 and m depend on each other, and are found in turn.
ROUNDS = 20


def rates_and_ax(qx: Schedule, sex: str | None, given_ax: Array) -> tuple[Array, Array]:
    """The mx and ax that go with these qx. `given_ax` is NaN wherever the default applies."""
    check_qx(qx)
    n = widths(qx.ages)
    if len(n) < 2:
        raise ValueError("A life table from qx needs at least two age groups.")
    if (certain := (qx.values == 1) & np.isfinite(n)).any():
        raise ValueError(f"qx is 1 {qx.first(certain)}, so nobody gets older. End the table there.")

    # A last q below 1 refers to a group as wide as the one before; a last q of 1 tells nothing.
    n[-1] = n[-2]
    last_known = qx.values[:, -1] < 1
    q = np.where(qx.values < 1, qx.values, 0)
    default = np.isnan(given_ax)
    high = (q > EVEN_DEATHS_LIMIT) & default
    constant_risk = mx = -np.log1p(-q) / n
    for _ in range(ROUNDS):
        ax = np.where(default, usual_ax(mx, qx.ages, sex), given_ax)
        ax[:, -1] = n[-1] / 2
        mx = np.where(high, constant_risk, m_from_q(q, n, ax))
    ax[high] = implied_ax(mx[high], q[high], np.broadcast_to(n, q.shape)[high])

    half_a_group = np.exp(AGEING_RATE * n[-1] / 2)
    risk = np.where(last_known, mx[:, -1] / half_a_group, mx[:, -2] * half_a_group)
    if ((risk == 0) & default[:, -1] | (given_ax[:, -1] == 0)).any():
        raise ValueError(
            f"These qx do not tell how long people live beyond {qx.ages[-1]}. "
            f"Give that as ax={{{qx.ages[-1]}: years}}."
        )
    ax[:, -1] = np.where(default[:, -1], _gompertz_years(risk), given_ax[:, -1])
    mx[:, -1] = 1 / ax[:, -1]
    return mx, ax


def _gompertz_years(risk: Array) -> Array:
    """Remaining years of life for someone whose risk starts at `risk` and keeps rising."""
    survivors = np.exp(-risk[:, None] * np.expm1(AGEING_RATE * GOMPERTZ_YEARS) / AGEING_RATE)
    return np.trapezoid(survivors, GOMPERTZ_YEARS, axis=1)
