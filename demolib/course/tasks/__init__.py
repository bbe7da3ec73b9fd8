"""Every task of the course, by its number. Stored sheets refer to these: never reuse a number."""

from demolib.course.tasks import kin_forecast, life_table

TASKS = life_table.TASKS | kin_forecast.TASKS
# The hints for tasks that are answered in words.
WRITTEN = life_table.WRITTEN | kin_forecast.WRITTEN
