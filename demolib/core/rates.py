"""Making sure that rates are rates, and not probabilities, survivors, counts or rates per 1,000.

A name alone proves nothing, since pandas keeps it through arithmetic: -np.log(1 - qx) is still
called qx. So one sign of a mix-up gives a warning, and two give an error.
"""

from typing import Any

import numpy as np

from demolib.core.ages import Array, Schedule, read_schedule
from demolib.core.arguments import warn
from demolib.core.meaning import meaning_of

YOUNGEST_MOTHERS = 15  # the age from which a group such as "under 20" is taken to have its births
# See `_old_age_level`. Death rates stay below the first, and five-year qx above the second.
HIGHEST_OF_RATES, LOWEST_OF_QX = 1.1, 0.45
CONVERT = "Turn them into rates first, with dl.death_rates(...), or write life_table(qx=...)."


def check_death_rates(rates: Schedule, name: str) -> None:
    """Refuse, or warn of, anything but deaths per person-year."""
    values, ages = rates.values, rates.ages
    _refuse_survival(rates, name, "death rates")
    too_high = (values > 1) & (ages < 85)
    absurd = (too_high & (too_high.sum(axis=1, keepdims=True) >= 3)) | (values > 20)
    if not absurd.any() and _are_whole(values) and ages[-1] >= 40:
        absurd = values > 0
    if absurd.any():
        raise ValueError(
            f"{name} is {values[absurd][0]:g} {rates.first(absurd)}: more than one death per "
            "person and year. If these are rates per 1,000, divide them by 1,000. If they are "
            "numbers of deaths, divide them by the population."
        )
    if signs := _signs_of_qx(rates):
        _complain(f"{name} looks like probabilities of dying, not rates", signs, CONVERT)
    _check_not_deaths(rates, name)


def check_any_rates(rates: Schedule, name: str) -> None:
    """For rates of any event, in any unit, a warning needs the name of a life table's column."""
    meanings = _meanings(rates)
    is_qx = ("qx" in meanings and _signs_of_qx(rates)) or len(_signs_of_qx(rates)) > 1
    if is_qx or (meanings & {"px", "lx", "Lx"} and _fall_with_age(rates)):
        warn(f"{name} looks like a life table's qx, px or lx, but is used as rates. {CONVERT}")


def check_qx(qx: Schedule) -> None:
    """Refuse, or warn of, anything but probabilities of dying."""
    _refuse_survival(qx, "qx", "probabilities of dying")
    if (above := qx.values > 1).any():
        raise ValueError(
            f"qx is {qx.values[above][0]:g} {qx.first(above)}, but a probability cannot be above "
            "1. If these are per 1,000, divide them by 1,000."
        )
    _check_not_deaths(qx, "qx")
    if len(qx.ages) > 15 and not qx.values[:, 0].any() and (np.diff(qx.values) > 0).all():
        warn("qx starts at 0 and always rises, like 1 - lx. It must be the risk within each age.")
    # At single ages, rates and probabilities differ too little to tell if a name is out of date.
    is_open = (qx.values[:, -1] < 1).any() and np.diff(qx.ages).max(initial=0) > 1
    if "mx" in _meanings(qx) and is_open and not _old_age_level(qx) > HIGHEST_OF_RATES:
        warn(
            "These are taken as probabilities of dying, but are called death rates. If they are "
            "rates, write life_table(mx=...). If you have converted them, add .rename('qx')."
        )


def check_px(px: Schedule, name: str) -> None:
    """Refuse anything but the chances of living from one age, or age group, to the next."""
    meaning = (
        "It must be the chance of living from each age to the next, such as px of a life table"
    )
    values, ages = px.values, px.ages
    if (above := values > 1).any():
        raise ValueError(
            f"{name} is {values[above][0]:g} {px.first(above)}, which is above 1. {meaning}, not "
            "lx. If these are percentages, divide them by 100."
        )
    if ages[-1] >= 20 and len(ages) > 8 and values[:, 1:][:, ages[1:] < 20].max(initial=0) < 0.5:
        raise ValueError(f"{name} is below 0.5 all through childhood. {meaning}, not mx or qx.")
    # A child's chance rises after the first year, or at least does not begin at exactly 1.
    always_falls = (np.diff(values[:, ages < 50]) < 0).all() and ages[-1] >= 50 and len(ages) > 8
    steps = -np.diff(values)
    is_curved = always_falls and (steps.max(axis=1) > 5 * steps.min(axis=1)).all()
    if is_curved and ((values[:, 0] == 1).all() or "Lx" in _meanings(px)):
        raise ValueError(
            f"{name} falls at every age, like the survivors lx. {meaning}. "
            "From lx, that is lx.shift(-1, fill_value=0) / lx."
        )


def warn_if_cut_short(rates: Schedule, name: str) -> None:
    """The last group of death rates stands for all older ages, so it must not have an end."""
    last, values = int(rates.ages[-1]), rates.values
    if rates.stated_end and rates.stated_end < 100:
        cause = f"its last group ends at {rates.stated_end - 1}"
    elif (
        50 <= last <= 80
        and len(rates.ages) > 8
        and (
            is_steep(values)
            & (values[:, -1] * (100 - last) < 1)
            & (np.diff(values[:, -4:]) > 0).all(1)
        ).any()
    ):
        cause = "at its last rate people would live to over 100"
    else:
        return
    warn(
        f"{name} seems to be cut short: {cause}. That group is taken as open, {last}+, which makes "
        "life expectancy too high. Add the older ages, or estimate them with dl.extend_mortality."
    )


def is_steep(mx: Array) -> Any:
    """For each year, whether the rates rise with age as human ones do. Made-up flat ones do not."""
    return mx[:, -1] > 20 * np.quantile(mx, 0.1, axis=1)


def read_birth_rates(fertility: Any, name: str = "fertility") -> Schedule:
    """`read_schedule`, followed by `checked_birth_rates`."""
    return checked_birth_rates(read_schedule(fertility, name), name)


def checked_birth_rates(rates: Schedule, name: str) -> Schedule:
    """Births per person-year, in which a first group such as "under 20" has got its first age."""
    values, ages = rates.values, rates.ages
    if (absurd := values > 2).any():
        raise ValueError(
            f"{name} is {values[absurd][0]:g} {rates.first(absurd)}: several births per person and "
            "year. If these are rates per 1,000, divide them by 1,000. If they are numbers of "
            "births, divide them by the number of women of each age."
        )
    if ages[-1] >= 80 and (values[:, -1] > np.maximum(0.05, 5 * np.median(values, axis=1))).any():
        raise ValueError(
            f"{name} is highest at age {ages[-1]}, as death rates are. Give birth rates."
        )
    if _are_row_numbers(rates):
        raise ValueError(
            f"The index of {name} runs from {ages[0]} to {ages[-1]}, which looks like row numbers "
            "and not like ages. Give the ages, as in .set_axis([15, 20, 25, ...]). If these are "
            "the ages, confirm that with .rename_axis('age')."
        )
    if len(ages) < 2 or ages[0] > 0 or ages[1] <= 10 or not values[:, 0].any():
        return rates
    end = int(ages[1])
    next_width = int(ages[2]) - end if len(ages) > 2 else 5
    start = YOUNGEST_MOTHERS if end > YOUNGEST_MOTHERS else max(end - next_width, 10)
    if rates.open_below:
        return rates._replace(ages=np.append(start, ages[1:]), open_below=False)
    if end > max(next_width, YOUNGEST_MOTHERS):
        if rates.open_below is False:  # so labelled, and results must be labelled so again
            return rates._replace(labelled_widths={0: end} | rates.labelled_widths)
        warn(
            f"The first rate of {name} is taken to hold from birth to age {end - 1}. If it is that "
            f"of mothers under {end}, relabel it with .rename({{0: {start}}})."
        )
    return rates


def _are_row_numbers(rates: Schedule) -> bool:
    """Whether birth rates of a human size lie in infancy, or rise and fall within a few rows."""
    values, rows = rates.values, len(rates.ages)
    if not rates.unlabelled or rows < 4 or values.max() > 0.5:
        return False
    whole_hump = 5 <= rows <= 9 and values[0, [0, -1]].max() < values.max() / 2
    return bool(whole_hump or values[:, rates.ages < 8].any())


def _meanings(schedule: Schedule) -> set[str | None]:
    """What its name says, or else what the variable that it was read from says."""
    return set(list(filter(None, map(meaning_of, schedule.called)))[:1])


def _signs_of_qx(rates: Schedule) -> list[str]:
    values, level = rates.values, _old_age_level(rates)
    if values.max() > 1:
        return []
    named = "qx" in _meanings(rates)
    ends_in_one = (values[:, -1] == 1).all() and (named or _rise_like_qx(rates, level))
    return _true(
        {
            "it is called so": named
            and (ends_in_one or not _old_age_level(rates, 1e-6) < LOWEST_OF_QX),
            "its last value is exactly 1": ends_in_one,
            "it is far higher at old ages than the infants' value suggests": level
            > HIGHEST_OF_RATES,
        }
    )


def _rise_like_qx(schedule: Schedule, level: float) -> bool:
    """Whether a last value of 1 closes a column of qx. The UN caps a few death rates at 1, too."""
    values, ages = schedule.values, schedule.ages
    if len(ages) <= 8 or "mx" in _meanings(schedule) or not (np.diff(values[:, -6:]) > 0).all():
        return False
    if ages[-1] - ages[-2] == 1:
        return bool(values[:, -2].max() < 2 / 3)
    return not (level < 0.65 and values[:, 0].min() > 0.02)


def _old_age_level(schedule: Schedule, least: float = 0.002) -> float:
    """The value for ages 80-84 over the cube root of that for age 0; NaN without these groups.

    Mortality is high at 80 where it is high for infants, so this varies little between
    populations. In five-year groups, qx is nearly five times the rate, but not at age 0.
    """
    ages = schedule.ages.tolist()
    if ages[:2] != [0, 1] or [age for age in ages if 60 <= age <= 85] != [*range(60, 90, 5)]:
        return np.nan
    old = schedule.values[:, ages.index(60) : ages.index(85)].mean(axis=0)
    if not (
        (old[:-1] < old[1:]) & (old[1:] < 3 * old[:-1])
    ).all():  # made-up values, which do not rise as humans' do
        return np.nan
    infants = np.maximum(schedule.values[:, 0], least)  # lower rates can be mere chance
    return float(np.median(schedule.values[:, ages.index(80)] / np.cbrt(infants)))


def _fall_with_age(schedule: Schedule) -> bool:
    """Whether the values fall at all ages, as lx does, or from above a half, as px does."""
    values, young = schedule.values, schedule.values[:, schedule.ages < 75]
    if young.shape[1] < 3 or schedule.ages[-1] < 40:
        return False
    steps, usual = np.diff(values), np.median(young, axis=1)
    all_the_way = (steps <= 0).all() and (steps < 0).mean() > 0.8 and len(steps[0]) > 6
    smoothly = (steps[:, -4:] < 0).all(axis=1) | (young.min(axis=1) > 0.7)
    return bool(all_the_way or (smoothly & (usual > 0.5) & (usual > values[:, -1])).all())


def _refuse_survival(schedule: Schedule, name: str, wanted: str) -> None:
    values = schedule.values
    if _fall_with_age(schedule) and (values.max() <= 1 or (np.diff(values) <= 0).all()):
        raise ValueError(
            f"{name} falls with age. Values that do not rise are chances of surviving (px) or "
            f"survivors (lx), not {wanted}. Write life_table(qx=1 - px), or "
            "life_table(qx=1 - lx.shift(-1, fill_value=0) / lx)."
        )


def _check_not_deaths(rates: Schedule, name: str) -> None:
    """Deaths in thousands, or dx with a radix of 1, can be as small as rates."""
    values, named = rates.values, "dx" in _meanings(rates)
    has_a_peak = (values[:, -1] < values.max(axis=1) / 2).all()
    could_be = has_a_peak or ("dx" in rates.called and values.sum(axis=1).max() < 1)
    is_whole = np.allclose(values.sum(axis=1), 1, atol=1e-4, rtol=0)
    if len(rates.ages) > 7 and rates.ages[-1] >= 70 and named + int(could_be) + is_whole > 1:
        signs = _true({"it is called so": named, "it adds up to 1": is_whole})
        remedy = "For rates, divide deaths by person-years; for qx, by the survivors."
        _complain(f"{name} looks like deaths", signs, remedy)


def _are_whole(values: Array) -> bool:
    return values.shape[1] > 4 and bool((values % 1 == 0).all())


def _true(signs: dict[str, Any]) -> list[str]:
    return [words for words, holds in signs.items() if holds]


def _complain(what: str, signs: list[str], remedy: str) -> None:
    message = f"{what}: {', and '.join(signs)}. {remedy}"
    if len(signs) > 1:
        raise ValueError(message)
    if signs == ["it is called so"]:
        warn(f"{message} It is used as it is. If you have converted it, add .rename('mx').")
    elif signs:
        warn(f"{message} It is used as it is.")
