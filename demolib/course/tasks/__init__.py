"""Every task of the course, by its number. Stored sheets refer to these: never reuse a number."""

from demolib.course.tasks import (
    age_and_sex,
    age_heaping,
    changing_kinship,
    cohort_fertility,
    families,
    forecasting_kinship,
    growth,
    labour_households_housing,
    lee_carter,
    lexis_diagram,
    life_table,
    mortality_models,
    period_fertility,
    projection,
    spreadsheet_to_notebook,
    stable_kinship,
    standardisation,
    stochastic_forecasts,
)

_SHEETS = (
    spreadsheet_to_notebook,
    age_and_sex,
    age_heaping,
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
    labour_households_housing,
    stable_kinship,
    changing_kinship,
    forecasting_kinship,
    families,
)
TASKS = {number: task for sheet in _SHEETS for number, task in sheet.TASKS.items()}
# The hints for tasks that are answered in words.
WRITTEN = {number: hints for sheet in _SHEETS for number, hints in sheet.WRITTEN.items()}
