"""The life table in live formulas, with the same rules as `life_table`."""

from typing import Any

from demolib.core.ages import SEXES, read_schedule, widths
from demolib.files.excel.layout import COUNT, DECIMAL, RATE, Column, Input, Sheet, Single, inputs
from demolib.files.excel.style import number_format
from demolib.measures.death_probabilities import INFANTS, TODDLERS
from demolib.measures.from_qx import AGEING_RATE, GOMPERTZ_YEARS, ROUNDS

# In the place of the usual ax, where so many die that they cannot be spread evenly.
_AX_FROM_M = "=IF({n}*{mx}>1,{n}+1/{mx}-{n}/MAX(2/3,1-EXP(-{n}*{mx})),%s)"
_AX_FROM_Q = "=IF({qx}>2/3,{n}-{n}/LN(1-{qx})-{n}/{qx},%s)"


def life_table_sheets(
    mx: Any, qx: Any, deaths: Any, exposure: Any, sex: str | None, ax: Any, radix: float
) -> list[Sheet]:
    """The table, and where they are needed, the rules for its first and last ax."""
    given = read_schedule(next(part for part in (mx, qx, deaths) if part is not None), "rates")
    ages, values, from_q = given.ages.tolist(), given.values[0], qx is not None
    closed, n = len(ages) - 1, widths(given.ages)
    years_lived: list[Any] = [(_AX_FROM_Q if from_q else _AX_FROM_M) % "{n}/2"] * len(ages)
    own = _own_ax(ax)
    for age in own:
        years_lived[ages.index(age)] = Input(own[age], 0, min(n[ages.index(age)], 1e15))

    def ending(formula: str, last: Any) -> list[Any]:
        return [formula] * closed + [last]

    counts = []
    rates = Column("mx", "mx", "Deaths per person-year", inputs(values, 0, 20), RATE)
    words = "Probability of dying: n × mx / (1 + (n − ax) × mx). In the open group, 1"
    risks = Column("qx", "qx", words, ending("={n}*{mx}/(1+({n}-{ax})*{mx})", 1), RATE)
    if from_q:
        words = "Death rate: qx / (n − (n − ax) × qx). In the open group, 1 / ax"
        rates = Column("mx", "mx", words, ending("={qx}/({n}-({n}-{ax})*{qx})", "=1/{ax}"), RATE)
        words = "Probability of dying. In the open group, 1"
        risks = Column("qx", "qx", words, [*inputs(values[:-1], 0, 1), 1], RATE)
    else:
        years_lived[-1] = "=1/{mx}"
    if deaths is not None:
        lived = read_schedule(exposure, "exposure").values[0]
        counts = [
            Column("D", "deaths", "Deaths counted", inputs(values), number_format(values)),
            Column("P", "exposure", "Person-years at risk", inputs(lived), number_format(lived)),
        ]
        rates = Column("mx", "mx", "Death rate: deaths / exposure", "={D}/{P}", RATE)

    people = COUNT if radix >= 10_000 else "#,##0.0000"
    usual = ("as given if yellow, else " if own else "") + "n / 2, less under 5 or at high risk"
    ax_words = f"Years lived by those who die: {usual}." + ("" if from_q else " Open: 1 / mx")
    survivors = ["={radix}"] + ["={lx:above}*{px:above}"] * closed
    years = ending("={n}*({lx}-{dx})+{ax}*{dx}", "={lx}/{mx}")
    table = Sheet(
        "Life table",
        f"Life table, {sex}" if sex else "Life table",
        "Method: Heigl (1999), Einführung in die Demographie am PC, section 4.2. As dl.life_table.",
        [
            Column("age", "age", "First age of the group", ages),
            Column("n", "n", "Width: next age − this age", ending("={age:below}-{age}", "open")),
            *counts,
            rates,
            Column("ax", "ax", ax_words, years_lived, DECIMAL),
            risks,
            Column("px", "px", "Probability of surviving: 1 − qx", "=1-{qx}", RATE),
            Column("lx", "lx", "Survivors: lx × px of the row above", survivors, people),
            Column("dx", "dx", "Deaths: lx × qx", "={lx}*{qx}", people),
            Column(
                "Lx", "Lx", "Person-years: n × (lx − dx) + ax × dx. Open: lx / mx", years, people
            ),
            Column(
                "Tx", "Tx", "Years to come: sum of Lx from here down", "=SUM({Lx:down})", people
            ),
            Column("ex", "ex", "Life expectancy: Tx / lx", "=IF({lx}>0,{Tx}/{lx},0)", "0.00"),
        ],
        [
            Single("radix", f"Alive at age {ages[0]}", Input(float(radix)), people),
            Single("e", f"Life expectancy at {ages[0]}", "={ex:first}", "0.00"),
        ],
        (
            "ROUND(MAX({qx:all}),12)>1",
            "A qx is above 1. Lower the ax or the death rate in its row.",
        ),
        width=12 if radix <= 100_000 else 16,
    )

    # These sheets and the table refer to each other, so their cells go in last.
    sheets = [table]
    young = [0, 1] if ages[:3] == [0, 1, 5] else [0] if ages[:2] == [0, 1] else []
    if by_rule := [age for age in young if age not in own]:
        sheets.append(_under_five(table, sex, from_q, 0 in own, 1 in young))
        for age in by_rule:
            rule = sheets[-1].cell(f"a{age}", ROUNDS - 1 if from_q else 0)
            years_lived[age] = (_AX_FROM_Q if from_q else _AX_FROM_M) % rule
    if from_q and ages[-1] not in own:
        sheets.append(_open_group(table, closed, values[-1]))
        years_lived[-1] = "=" + sheets[-1].cell("ax")
    return sheets


def _own_ax(ax: Any) -> dict[int, float]:
    if ax is None:
        return {}
    given = read_schedule(ax.dropna() if hasattr(ax, "dropna") else ax, "ax")
    return dict(zip(given.ages.tolist(), given.values[0].tolist(), strict=True))


def _under_five(table: Sheet, sex: str | None, from_q: bool, own: bool, toddlers: bool) -> Sheet:
    """The sheet for ax at 0 and at 1-4. From qx it iterates, as m and a depend on each other."""
    words, rates = "Infant death rate, from the table", ["=" + table.cell("mx", 0)]
    if from_q and own:
        rates *= ROUNDS
    elif from_q:
        q = table.cell("qx", 0)
        words = "Infant death rate: q / (1 − (1 − a) × q), with the a(0) of the round before"
        rates = [f"=-LN(1-{q})"]
        rates += [f"=IF({q}>2/3,{{m:first}},{q}/(1-(1-{{a0:above}})*{q}))"] * (ROUNDS - 1)
    columns = [
        Column("round", "round", "The table uses the last row", range(1, len(rates) + 1)),
        Column("m", "m(0)", words, rates, RATE),
    ]
    sexes = SEXES if sex is None else (sex,)
    for s in sexes:
        (low, a, b), (high, c, d), (_, e, _) = INFANTS[s]
        rule = f"=IF({{m}}<{low},{a}{b:+}*{{m}},IF({{m}}<{high},{c}{d:+}*{{m}},{e}))"
        words = "A straight line in m(0), in each of three ranges"
        columns.append(Column(f"a0{s}", f"a(0), {s}", words, rule, RATE))
        if toddlers:
            (a, b, c), risk = TODDLERS[s], f"={{m}}/(1+(1-{{a0{s}}})*{{m}})"
            rule = f"=IF({{q{s}}}>0.1,{c},{a}{b:+}*{{q{s}}})"
            words = "A straight line in q(0), and constant above 0.1"
            columns.append(Column(f"q{s}", f"q(0), {s}", "m / (1 + (1 − a) × m)", risk, RATE))
            columns.append(Column(f"a1{s}", f"a(1-4), {s}", words, rule, RATE))
    for key, heading in [("a0", "a(0)"), ("a1", "a(1-4)")] if toddlers else [("a0", "a(0)")]:
        both = ",".join(f"{{{key}{s}}}" for s in sexes)
        words = "For the table" + ("" if sex else ": the mean of both sexes")
        columns.append(
            Column(key, heading, words, f"={both}" if sex else f"=AVERAGE({both})", RATE)
        )
    credit = "Rules: Andreev and Kingkade at age 0; Coale and Demeny, model West, at ages 1-4."
    return Sheet("Under 5", "Years lived by the children who die", credit, columns)


def _open_group(table: Sheet, closed: int, last_q: float) -> Sheet:
    """The sheet for the years lived beyond the last age, if the last risk goes on rising."""
    n, before = table.cell("n", closed - 1), table.cell("mx", closed - 1)
    rate = "=IF({q}=1,%s,IF({q}>2/3,-LN(1-{q})/{n},{q}/({n}-{n}/2*{q})))" % before  # noqa: UP031
    area = "={t:last}/(COUNT({t:all})-1)*(SUM({alive:all})-({alive:first}+{alive:last})/2)"
    words = "Share still alive: exp(−risk × (exp(rise × years) − 1) / rise)"
    return Sheet(
        "Open group",
        "Years lived in the open group",
        "Method: Gompertz's law. The qx alone do not tell how long this group lives.",
        [
            Column("t", "years", "Years since the last age", GOMPERTZ_YEARS.tolist(), "0.00"),
            Column("alive", "alive", words, "=EXP(-{risk}*(EXP({rise}*{t})-1)/{rise})", RATE),
        ],
        [
            Single("q", "qx of the last row, or 1 if unknown", Input(float(last_q), 0, 1), RATE),
            Single("n", "Width of the group before", f"={n}"),
            Single("rise", "Yearly rise of the risk", AGEING_RATE),
            Single("m", "Death rate of the last known group", rate, RATE),
            Single(
                "risk",
                "Risk at the last age: that rate, moved half a group",
                "={m}*EXP(IF({q}=1,1,-1)*{rise}*{n}/2)",
                RATE,
            ),
            Single("ax", "ax: the area under the column alive", area, DECIMAL),
        ],
    )
