"""Which sheets of a workbook to read."""

from collections.abc import Callable
from typing import Any

from demolib.core.names import plain
from demolib.files.reading import choices
from demolib.files.reading.cells import NoTable
from demolib.files.reading.grid import Grid
from demolib.files.reading.labels import sex_of, split_sex
from demolib.files.reading.layout import find_layout
from demolib.files.reading.sources import recognise_source


def choose_sheets(
    grids: dict[str, Callable[[], Grid]], sheet: Any, select: dict[str, Any], age_column: str | None
) -> dict[str, str | None]:
    """The titles, each with its sex if a pair of them is named like "Bayern weiblich".

    A region that has picked such a pair is taken out of `select`.
    """
    titles = list(grids)
    if not titles:
        raise ValueError("It has no sheet with cells.")
    if sheet is not None:
        return {_named(titles, sheet): None}
    if len(titles) == 1:
        return {titles[0]: None}
    if len(pair := _of_region(titles, str(select.get("region", "")))) > 1:
        select.pop("region", None)
        wanted = sex_of(str(select.get("sex", "")))
        return {title: sex for title, sex in pair.items() if sex == wanted} or pair
    tables = [title for title in titles if _has_table(grids[title](), age_column)]
    if len(tables) > 1:
        regions = [rest for sex, rest in map(split_sex, titles) if sex == "male" and rest]
        both = f", or both sexes with region={regions[0]!r}" if regions else ""
        choices.ask_for("sheet", tables, both)
    return dict.fromkeys(tables or titles[:1])


def _named(titles: list[str], sheet: Any) -> str:
    for title in titles:
        if title.strip().lower() == str(sheet).strip().lower():
            return title
    advice = "It is text" if titles == [""] else f"Choose from {choices.listing(titles)}"
    raise ValueError(f"It has no sheet {sheet!r}. {advice}.")


def _of_region(titles: list[str], region: str) -> dict[str, str | None]:
    split = {title: split_sex(title) for title in titles}
    return {
        title: sex for title, (sex, rest) in split.items() if sex and plain(rest) == plain(region)
    }


def _has_table(grid: Grid, age_column: str | None) -> bool:
    try:
        recognise_source(grid)
        find_layout(grid, age_column)
    except ValueError as error:
        return not isinstance(error, NoTable) and age_column is None
    return True
