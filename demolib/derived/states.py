"""Checking the tables of a multistate projection."""

from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import Array
from demolib.core.shares import read_shares, stack_shares


def read_states(shares: pd.DataFrame, n_ages: int) -> tuple[list[str], Array]:
    """The states in alphabetical order, and their shares as [sex, age, state]."""
    _check_levels(shares, "shares", ["state", "age"], "illustrative_living_arrangements")
    states = sorted(shares.index.unique(0))
    parts = [
        read_shares(shares.xs(state, level=0), f"The share of {state!r}", n_ages)
        for state in states
    ]
    advice = "Everyone from age 0 up must be in exactly one state."
    return states, np.moveaxis(stack_shares(parts, "the shares", advice).values[:, 0], 0, -1)


def read_transitions(transitions: pd.DataFrame, states: list[str], n_ages: int) -> Array:
    """The probabilities as [sex, age, from, to], with those of staying on the diagonal."""
    _check_levels(transitions, "transitions", ["from", "to", "age"], "illustrative_transitions")
    moves = np.zeros((2, n_ages, len(states), len(states)))
    for (old, new), rows in transitions.groupby(level=[0, 1]):
        if old == new:
            raise ValueError(
                f"transitions has a move from {old!r} to {new!r}. Leave it out: whoever does not "
                "move, stays."
            )
        i, j = (_state_number(state, states, "transitions") for state in (old, new))
        name = f"The move from {old!r} to {new!r}"
        moves[..., i, j] = read_shares(rows.droplevel([0, 1]), name, n_ages).values[0]
    leaving = moves.sum(axis=-1)
    if (too_many := leaving > 1 + 1e-9).any():
        sex, age, state = np.argwhere(too_many)[0]
        raise ValueError(
            f"For {('women', 'men')[sex]} aged {age}, the probabilities of leaving "
            f"{states[state]!r} add up to {leaving[sex, age, state]:.3g}. They cannot exceed 1."
        )
    return moves + np.maximum(1 - leaving, 0)[..., None] * np.eye(len(states))


def read_couples(couples: Any, single: str, states: list[str]) -> tuple[list[int], int]:
    """The numbers of the states with a partner, and of the state of singles."""
    names = dict.fromkeys(couples if isinstance(couples, list | tuple) else [couples])
    if not names or single in names:
        raise ValueError("couples must name at least one state, and single a different one.")
    together = [_state_number(name, states, "couples") for name in names]
    return together, _state_number(single, states, "single")


def _state_number(state: str, states: list[str], name: str) -> int:
    if state not in states:
        raise ValueError(
            f"{name} names the state {state!r}, but the states in shares are {states}."
        )
    return states.index(state)


def _check_levels(table: Any, name: str, levels: list[str], example: str) -> None:
    if not isinstance(table, pd.Series | pd.DataFrame) or table.index.nlevels != len(levels):
        raise ValueError(
            f"{name} must be a table with the index ({', '.join(levels)}) and the columns "
            f"'female' and 'male', like dl.example({example!r})."
        )
