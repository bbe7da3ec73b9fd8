"""The cohort-component projection of `leslie_projection` in live formulas."""

from typing import Any

from demolib.core.ages import FEMALE, MALE, Array, Integers
from demolib.files.cell_names import column_letter
from demolib.files.excel.layout import (
    COUNT,
    FIRST_ROW,
    RATE,
    Column,
    Input,
    Sheet,
    Single,
    inputs,
)
from demolib.files.excel.measures import HEIGL, birth_singles
from demolib.files.excel.style import number_format
from demolib.files.excel.tidy import MOST_COLUMNS
from demolib.projection.fixed_rates import read_fixed_rates
from demolib.projection.leslie import in_steps
from demolib.projection.leslie_steps import read_people

CREDIT = f"{HEIGL} 5.5. As dl.leslie_projection."
RADIX = 100_000
START = 3  # the place of the first year among the columns of Women and Men


def projection_sheets(
    fertility: Any,
    life_table: Any,
    population: Any,
    sex_ratio_at_birth: float,
    start: int,
    until: int,
    migration: Any,
) -> list[Sheet]:
    """Totals by year, the rates, and a table of ages by years for each sex."""
    ages, people, migrants = read_people(population, migration)
    years, shown = range(start, until + 1, int(ages[1])), number_format(people, whole=False)
    if START + len(years) > MOST_COLUMNS:
        raise ValueError("Excel has too few columns for so many steps. Choose an earlier until.")
    rates = _rates_sheet(
        ages, *in_steps(read_fixed_rates(fertility, life_table), ages), sex_ratio_at_birth
    )

    def by_age(sheet: str, place: int) -> str:
        at = column_letter(place)
        return f"{sheet}!${at}${FIRST_ROW}:${at}${FIRST_ROW + len(ages) - 1}"

    def sums(sheet: str) -> list[str]:
        return [f"=SUM({by_age(sheet, START + t)})" for t in range(len(years))]

    per_woman = by_age(rates.name, len(rates.columns) - 1)
    births = [f"=SUMPRODUCT({per_woman},{by_age('Women', START + t)})" for t in range(len(years))]
    words = "Births until the next row: women × births per woman, added up over all ages"
    totals = Sheet(
        "Totals",
        f"Cohort-component projection, {start} to {until}",
        f"{CREDIT} The inputs are on the sheets Rates, Women and Men.",
        [
            Column("year", "year", "1 January", years),
            Column("women", "women", "Sum of that year on the sheet Women", sums("Women"), shown),
            Column("men", "men", "Sum of that year on the sheet Men", sums("Men"), shown),
            Column("total", "total", "Women + men", "={women}+{men}", shown),
            Column("births", "births", words, [*births[:-1], None], shown),
        ],
    )
    sexes = [
        _sex_sheet(sex, ages, years, people[sex], migrants[sex], rates, totals, shown)
        for sex in (FEMALE, MALE)
    ]
    return [totals, rates, *sexes]


def _rates_sheet(ages: Integers, lived: Array, f: Array, sex_ratio_at_birth: float) -> Sheet:
    columns = [
        Column("age", "age", "First age of the group. The last is open", ages.tolist()),
        # A Leslie step cannot follow births in the first group or the last: they are no inputs.
        Column("f", "fx", "Births per woman and year", [0, *inputs(f[1:-1], 0, 2), 0], RATE),
    ]
    for sex, who in enumerate(["women", "men"]):
        words = f"Person-years of {who} in the group, from the life table"
        columns.append(Column(f"L{sex}", f"Lx, {who}", words, inputs(RADIX * lived[sex]), COUNT))
    for sex, who in enumerate(["women", "men"]):
        L, below = f"{{L{sex}}}", f"{{L{sex}:below}}"
        shares = [f"={below}/{L}"] * (len(ages) - 2)
        shares += [f"={below}/({L}+{below})", f"={{s{sex}:above}}"]
        words = "Share who survive a step: next Lx / this Lx. Last two rows: last Lx / their sum"
        columns.append(Column(f"s{sex}", f"sx, {who}", words, shares, RATE))
    births = ["={n}*({f}+{s0}*{f:below})/2"] * (len(ages) - 1) + [0]
    words = "Births per woman in a step: n × (fx + sx × next fx) / 2"
    columns.append(Column("b", "births", words, births, RATE))
    counted = "born who live to be counted: first Lx / (n × newborn)"
    singles = [
        Single("n", "n: years in a group and in a step", int(ages[1])),
        *birth_singles(sex_ratio_at_birth),
        Single("l0", "Newborn of the life tables", Input(RADIX), COUNT),
        Single("counted0", f"Share of girls {counted}", "={L0:first}/({n}*{l0})", RATE),
        Single("counted1", f"Share of boys {counted}", "={L1:first}/({n}*{l0})", RATE),
    ]
    above_one = "ROUND(MAX({s0:all},{s1:all},{counted0},{counted1}),9)>1"
    warning = (above_one, "A share who survive is above 1. Lx cannot rise with age.")
    return Sheet("Rates", "The rates of every step", CREDIT, columns, singles, warning)


def _sex_sheet(
    sex: int,
    ages: Integers,
    years: range,
    people: Array,
    migrants: Array,
    rates: Sheet,
    totals: Sheet,
    shown: str,
) -> Sheet:
    name, babies = [("Women", "girls"), ("Men", "boys")][sex]
    survival = ["=" + rates.cell(f"s{sex}", group) for group in range(len(ages))]
    words = "Net migrants of one whole step, by their age at its end"
    columns = [
        Column("age", "age", "First age of the group. The last is open", ages.tolist()),
        Column("s", "sx", "Share who survive a step, from the sheet Rates", survival, RATE),
        Column("M", "migrants", words, inputs(migrants, -1e15), shown),
        Column("P0", str(years[0]), f"{name} on 1 January", inputs(people), shown),
    ]
    words = "One up, one left × its sx + migrants. Top: births × both shares + migrants"
    for t, year in enumerate(years[1:]):
        newborn = f"={totals.cell('births', t)}*{{share}}*{{counted}}+{{M}}"
        older = f"={{P{t}:above}}*{{s:above}}"
        cells = [newborn, *[older + "+{M}"] * (len(ages) - 2), f"{older}+{{P{t}}}*{{s}}+{{M}}"]
        columns.append(Column(f"P{t + 1}", str(year), words, cells, shown))
    share = ("=" if sex == FEMALE else "=1-") + rates.cell("girls")
    singles = [
        Single("share", f"Share of {babies} among births", share, RATE),
        Single("counted", "Share who live to be counted", "=" + rates.cell(f"counted{sex}"), RATE),
    ]
    negative = f"MIN({{P0:first}}:{{P{len(years) - 1}:last}})<0"
    warning = (negative, "A count is below 0: more people leave a group than it has.")
    title = f"{name} by age and year. The open group also keeps its own survivors"
    return Sheet(name, title, CREDIT, columns, singles, warning)
