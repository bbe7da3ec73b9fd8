"""Every task of the course, by its number. Stored sheets refer to these: never reuse a number."""

from demolib.course.tasks import (
    balance,
    changing_kinship,
    cohort_fertility,
    growth,
    heaping,
    households,
    kin_forecast,
    lee_carter,
    lexis_diagram,
    life_table,
    mortality_models,
    period_fertility,
    projection,
    stable_kinship,
    standardisation,
    stochastic_forecasts,
    structure,
)

_SHEETS = (
    balance,
    structure,
    heaping,
    standardisation,
    lexis_diagram,
    period_fertility,
    cohort_fertility,
    life_table,
    mortality_models,
    growth,
    projection,
    lee_carter,
    stochastic_forecasts,
    households,
    stable_kinship,
    changing_kinship,
    kin_forecast,
)
TASKS = {number: task for sheet in _SHEETS for number, task in sheet.TASKS.items()}
# The hints for tasks that are answered in words.
WRITTEN = {number: hints for sheet in _SHEETS for number, hints in sheet.WRITTEN.items()}
