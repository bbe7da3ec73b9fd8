"""Direct standardisation, the TFR and the NRR in live formulas."""

from typing import Any

import numpy as np

from demolib.core.ages import read_schedule
from demolib.files.excel.layout import DECIMAL, RATE, Column, Input, Sheet, Single, inputs
from demolib.files.excel.style import number_format
from demolib.measures.fertility import rates_and_widths
from demolib.measures.groups import between, read_counts

HEIGL = "Method: Heigl (1999), Einführung in die Demographie am PC, section"


def standardisation_sheets(rates: Any, standard: Any) -> list[Sheet]:
    """The sheet for direct standardisation: the rates, weighted by the standard's shares."""
    own, people = read_schedule(rates, "rates"), read_counts(standard, "standard").values[0]
    shown = number_format(own.values, whole=False)
    columns = [
        Column("age", "age", "First age of the group", own.ages.tolist()),
        Column("m", "rate", "Age-specific rate", inputs(own.values[0]), shown),
        Column("P", "standard", "Standard population", inputs(people), number_format(people)),
        Column("w", "share", "Standard / sum of the standard", "={P}/SUM({P:all})", RATE),
        Column("part", "part", "Rate × share", "={m}*{w}", _finer(shown)),
    ]
    result = Single("rate", "Standardised rate: sum of the parts", "=SUM({part:all})", shown)
    credit = f"{HEIGL} 2.3.2. As dl.standardise_direct."
    return [Sheet("Standardisation", "Direct standardisation", credit, columns, [result])]


def tfr_sheets(fertility: Any) -> list[Sheet]:
    """The sheet for the TFR: the children of each age group, added up."""
    rates, n = rates_and_widths(fertility)
    columns = _fertility_columns(rates.ages, n, rates.values[0])
    result = Single("tfr", "TFR: sum of the children", "=SUM({children:all})", DECIMAL)
    return [Sheet("TFR", "Total fertility rate", f"{HEIGL} 3.1. As dl.tfr.", columns, [result])]


def nrr_sheets(fertility: Any, life_table: Any, sex_ratio_at_birth: float) -> list[Sheet]:
    """The sheet for the NRR: like the TFR's, but with only daughters, and with deaths."""
    rates, n = rates_and_widths(fertility)
    lived, radix = read_schedule(life_table["Lx"], "Lx"), life_table["lx"].max()
    # `nrr` has made sure that there are no births in groups that the life table cannot tell apart.
    known = np.isin(rates.ages, lived.ages) & np.isin(rates.ages + n, lived.ages)
    if not known.any():
        raise ValueError("fertility and life_table have no age group in common.")
    ages, n = rates.ages[known], n[known]
    Lx = [between(lived, age, age + int(width))[0] for age, width in zip(ages, n, strict=True)]
    words = "Person-years of women in the group, from the life table"
    columns = [
        *_fertility_columns(ages, n, rates.values[0, known]),
        Column("L", "Lx", words, inputs(Lx), number_format(Lx)),
        Column("S", "alive", "Share alive: Lx / (n × newborn girls)", "={L}/({n}*{l0})", RATE),
        Column(
            "daughters",
            "daughters",
            "Share of girls × children × alive",
            "={girls}*{children}*{S}",
            RATE,
        ),
    ]
    singles = [
        Single("nrr", "NRR: sum of the daughters", "=SUM({daughters:all})", DECIMAL),
        Single("tfr", "TFR: sum of the children", "=SUM({children:all})", DECIMAL),
        Single("grr", "GRR: share of girls × TFR", "={girls}*{tfr}", DECIMAL),
        *birth_singles(sex_ratio_at_birth),
        Single("l0", "Newborn girls of the life table", Input(float(radix)), "#,##0"),
    ]
    credit = f"{HEIGL} 3.1, with Lx in the place of n × lx. As dl.nrr."
    warning = ("ROUND(MAX({S:all}),9)>1", "A share alive is above 1. Lower the Lx in its row.")
    return [Sheet("NRR", "Net reproduction rate", credit, columns, singles, warning)]


def birth_singles(sex_ratio_at_birth: float) -> list[Single]:
    """The sex ratio at birth, and the share of girls that follows."""
    return [
        Single("boys", "Boys born per 100 girls", Input(float(sex_ratio_at_birth), 50, 200)),
        Single("girls", "Share of girls: 100 / (100 + boys)", "=100/(100+{boys})", "0.0000"),
    ]


def _fertility_columns(ages: Any, n: Any, f: Any) -> list[Column]:
    return [
        Column("age", "age", "First age of the group", ages.tolist()),
        Column("n", "n", "Years in the group", n.tolist()),
        Column("f", "fx", "Births per woman and year", inputs(f, 0, 2), RATE),
        Column("children", "children", "Children per woman in the group: n × fx", "={n}*{f}", RATE),
    ]


def _finer(shown: str) -> str:
    """A number format with one more decimal."""
    return shown if "E" in shown else shown + ("0" if "." in shown else ".0")
