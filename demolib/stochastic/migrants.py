"""Who the migrants of a forecast are: from a path's net migration to numbers by sex and age."""

import numpy as np

from demolib.core.ages import Array, Integers
from demolib.core.numerics import ratio


def latest_flow(history: Array, years: int) -> tuple[Array, float]:
    """The main flow of the latest years with any: its shares [sex, age], and net migrants a year.

    Dividing by the net total would blow up where gains and losses nearly cancel, so the shares are
    those of the gains alone, or of the losses. A history without migration has no shares.
    """
    active = history[history.any(axis=(1, 2))][-years:]
    latest = active.sum(axis=0) / max(len(active), 1)
    main_flow = np.maximum(latest if latest.sum() >= 0 else -latest, 0)
    return ratio(main_flow, main_flow.sum()), float(latest.sum())


def spread(levels: Array, profile: Array, usual: float, first: Array, present: Array) -> Array:
    """Net migrants [..., sex, age]. `first` is the population with which the forecast starts.

    Up to the `usual` number, migrants have the country's own `profile`. That profile tells nothing
    about a larger flow, or one in the other direction: if a few men have come, it does not follow
    that only men would leave. So the rest are people of both sexes at the ages of `mobility`.
    Losses are rates, so a cohort that has shrunk loses fewer. Without a profile, nobody moves.
    """
    net = np.where(levels > 0, levels, levels * first.sum())[..., None, None]
    own = np.clip(net, min(usual, 0), max(usual, 0))
    mobile = first * mobility(np.arange(first.shape[-1])) * profile.any()
    moves = own * profile + (net - own) * ratio(mobile, mobile.sum())
    return np.where(moves < 0, moves * ratio(present, first), moves)


def mobility(ages: Integers) -> Array:
    """The standard schedule of migration rates of Rogers and Castro (1981)."""
    workers = 0.06 * np.exp(-0.1 * (ages - 20) - np.exp(-0.4 * (ages - 20)))
    return 0.02 * np.exp(-0.1 * ages) + workers + 0.003
