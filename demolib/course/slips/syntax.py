"""Lines that Python cannot read."""

import keyword
import re

from demolib.course.slips.words import Advice

COMMAS = "Write decimals with a point, and thousands with nothing between: 1.5 and 25000."
PERCENT = Advice(
    "In Python, % does not mean percent. It gives the remainder of a division.",
    "Write 5 / 100 for 5%. In a result that is given in percent, leave the sign out.",
)
_LOOK_ALIKES = {"“”„‘’‚´`": '"', "−–—": "-", "×·⋅∗": "*", "÷": "/", "²": "** 2", "³": "** 3"}
_LOOK_ALIKES |= {"≤": "<=", "≥": ">=", "≠": "!=", "√": "np.sqrt(x)", "Σ∑": ".sum()"}
_KEYWORDS = "|".join(keyword.kwlist)

# Each is a pattern in Python's message, the cause and the cure. The first that fits is shown.
_BY_MESSAGE = [
    ("unterminated", "A quote is missing.", 'Text needs the same quote at both ends: "female".'),
    (
        "(?P<it>'.') was never closed",
        "The bracket {it} is opened and never closed.",
        "Add the closing bracket. A cursor beside a bracket lights up its partner.",
    ),
    (
        "unmatched (?P<it>'.')",
        "The bracket {it} closes, but none was opened.",
        "Remove it, or add the opening bracket.",
    ),
    (
        "(?P<it>'.') does not match opening parenthesis (?P<other>'.')",
        "The bracket {other} is closed with {it}.",
        "Close each bracket with its own kind, the innermost first.",
    ),
    (
        "expected an indented block",
        "The lines that belong to a def, for or if must be indented.",
        "Begin each line under the colon with four more spaces than the line that has the colon.",
    ),
    (
        "indent|tabs",
        "The spaces at the start of this line do not fit the lines above.",
        "Indent only under def, for and if, and by the same four spaces in each line. If the line "
        "continues the one above, put round brackets around the whole calculation.",
    ),
    (
        "'return' outside",
        "This return is not inside a function.",
        "Indent it by four spaces under its def line. Without a def, write name = ... instead.",
    ),
    (
        "non-printable",
        "This line holds an invisible character, probably from copying.",
        "Delete the spaces at the mark, and type them again.",
    ),
]
# The same for her line, with its texts in quotes blanked out.
_BY_LINE = [
    (
        r"^\s*=|= +=|^\w+ *==(?=[A-Z]+\()",
        "A formula does not begin with = as it does in Excel.",
        "Write a name, one =, and the calculation: total = 20 + 5.",
    ),
    (
        r"[(\[].*;.*[)\]]",
        "Python separates values with commas, not with semicolons.",
        "Write a comma in place of each ; and decimals with a point: [1.5, 2.5].",
    ),
    (r"\d *% *($|[-+*/,)\]])", *PERCENT),
    (r"\d,0\d", "Python reads a comma in a number as the start of another number.", COMMAS),
    (
        r"\d\.\d{3}\.\d|\b\d{1,3}[ '’]\d{3}\b",
        "A number cannot have points or spaces between its thousands.",
        COMMAS,
    ),
    (
        r"\$|\b[A-Z]\d+:[A-Z]\d+",
        "Python has no cell addresses and no $.",
        'Use the name of the table, and pick by label: table.loc[15:49, "female"].',
    ),
    (
        r"^[^=]*=.*\) *, *(?P<it>\w+) *=[^=)]*$",
        "{it}= stands outside the brackets of its function.",
        "Move the closing bracket behind it.",
    ),
    (r"<>|=>|=<", "Python writes this comparison differently.", "Use != or >= or <=."),
    (
        r"\.\.\. *[\w(]|[\w)] *\.\.\.",
        "The three dots are still there.",
        "Delete them: your calculation takes their place.",
    ),
    (
        r"\w\([^()\[\]{}]*\d *: *\w*[^()]*\)|\w\( *: *\d",
        "A range with a colon works only in square brackets.",
        "Write .loc[15:49] for rows of a table, and range(15, 50) for a loop.",
    ),
    (
        r"\[[^\]]*(\d\+ *[\],]|\d +to +\d|\d\.\.\d)",
        "A range of rows is written with a colon.",
        "Write .loc[15:49], or .loc[65:] for all rows from 65 on.",
    ),
    (
        r"(?<![\w.\]])\[[^\[\]{}]*\w *:",
        "A list in square brackets cannot hold a colon.",
        "A range belongs straight after .loc, as in .loc[15:49]. Pairs of label: value go into "
        "curly brackets.",
    ),
    (
        r"\b(?P<it>AND|OR|IF|FOR|DEF|RETURN|ELSE|If|For|Def|Return|Else|Import|In)\b(?! *=)",
        "Python does not know {it} with capitals.",
        "Write it in small letters. Between columns, write (a > 1) & (b > 2), with | for or.",
    ),
    (
        r"^\s*(if|elif|while)\b[^(]*[^=!<>]=[^=]|\[[^(]*[^=!<>]=[^=][^\[]*\]",
        "A single = gives something a name. It does not compare.",
        "To ask whether two things are equal, write ==.",
    ),
    (
        rf"^\s*(?P<it>{_KEYWORDS}) *=",
        "{it} is a word of Python's own, and cannot be a name.",
        "Choose another name, or write return x without the =.",
    ),
    (
        r"^\s*(?P<it>def|for|if|elif|else|while)\b[^:]*(\[.*\][^:]*)?$",
        "A line that begins with {it} must end with a colon.",
        "Follow these patterns: def name(x):  or  for age in range(15, 50):  or  if age < 15:",
    ),
    (
        r"^\s*(?P<it>def|for|if|elif|else)\b",
        "Python cannot read this {it} line.",
        "Follow these patterns: def name(x):  or  for age in range(15, 50):  or  if age < 15:",
    ),
    (
        r"^\s*(?!return)(\w+( +|-)\w[\w -]*|\d\w*) *=[^=]",
        "A name cannot hold a space or a hyphen, or begin with a digit.",
        "Join its words with underscores: birth_rate_2020.",
    ),
    (
        r"[-+*/=,] *$",
        "The line ends in the middle of a calculation.",
        "Finish it. To go on in the next line, put round brackets around the whole calculation.",
    ),
    (r"\b(?<!\.)0\d*[1-9]", "A whole number cannot begin with 0.", "Leave out the zeros in front."),
    (r"^[A-Za-z]+( [A-Za-z,]+){3}", "This looks like prose.", "Begin a remark with #."),
    (
        r"\.\d\w* *[A-Za-z(]|[A-Za-z\])]\.\d",
        "A name cannot begin with a digit, and a product needs its *.",
        'Write 0.5 * x, and pick a column or a row in square brackets: table["1990"].',
    ),
    (
        rf"(?<![\w.])\d+[A-Za-z]|(?<!\w)(?!(?:{_KEYWORDS})\b)\w+ +(?!(?:{_KEYWORDS})\b)\w|[)\]] *\d"
        rf"|[)\]] *(?!(?:{_KEYWORDS})\b)[A-Za-z]",
        "Two things stand side by side with no sign between them.",
        "Write * for each product, a comma between the values of a list, and no units.",
    ),
]
_LAST = [
    (
        "cannot assign|cannot contain assignment",
        "Only a name can stand on the left of =.",
        "Put the name on the left, and the calculation on the right: total = 20 + 5.",
    ),
    (
        "positional argument follows",
        "An argument without a name comes after one with a name.",
        'Put those with a name last: f(rates, sex="female").',
    ),
    (
        "forgot a comma",
        "Something is missing between two values.",
        "Put a comma or a sign of arithmetic between them.",
    ),
    (
        "",
        "Python cannot read this line.",
        "Look at the mark and just before it for a missing or extra bracket, comma, quote or sign.",
    ),
]


def unreadable(error: SyntaxError) -> Advice:
    """The likely cause, from Python's message and the looks of the line."""
    line = re.sub(r"""("[^"]*"|'[^']*')|#.*""", lambda m: '""' if m[1] else "", error.text or "")
    line = line.rstrip()
    for signs, plain in _LOOK_ALIKES.items():
        if "invalid" in error.msg and (sign := next((s for s in signs if s in line), None)):
            return Advice(f"Python does not know the sign {sign}.", f"Type {plain} in its place.")
    if "never closed" in error.msg and re.search(r"""\w[)\]]["']""", error.text or ""):
        return Advice(
            "The closing bracket is inside the quotes.", 'Close the quote first: ["male"]'
        )
    return next(
        Advice(cause.format(**found.groupdict()), cure)
        for rules, text in ((_BY_MESSAGE, error.msg), (_BY_LINE, line), (_LAST, error.msg))
        for pattern, cause, cure in rules
        if (found := re.search(pattern, text))
    )
