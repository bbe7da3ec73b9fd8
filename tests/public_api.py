"""What users' programs can rely on: names, arguments, the parts of results, commands and flags.

To record a release, run this file where that release is installed:

    python tests/public_api.py > tests/released/COMMIT.json
"""

import inspect
import json
import sys
import typing
from importlib import import_module

import click

MODULES = ("demolib", "demolib.plot", "demolib.explore", "demolib.course")


def describe():
    """Each public thing by its name, with its arguments, or None if it takes none."""
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            add(found, f"{module.__name__}.{name}", getattr(module, name))
    for name, command in import_module("demolib.cli").main.commands.items():
        found[f"demolib {name}"] = [flag for each in command.params for flag in flags(each)]
    return found


def add(found, name, thing):
    is_class = inspect.isclass(thing)
    found[name] = arguments(thing) if callable(thing) else None
    if callable(thing):
        result = thing if is_class else typing.get_type_hints(thing).get("return")
        for kind in (result, *typing.get_args(result)):
            if inspect.isclass(kind) and kind.__module__.startswith("demolib"):
                add_parts(found, kind)


def add_parts(found, kind):
    """A class goes by its module, too, since pickles name that."""
    name = f"{kind.__module__}.{kind.__name__}"
    if name not in found:
        found[name] = list(map(field, getattr(kind, "_fields", ()))) or None
        for part in [*inspect.get_annotations(kind), *vars(kind)]:
            if not part.startswith("_"):
                add(found, f"{name}.{part}", getattr(kind, part, None))


def field(name):
    """Users unpack named tuples, so those cannot even grow."""
    return [name, "field", "required"]


def arguments(function):
    def default(parameter):
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            return "any number"
        return "required" if parameter.default is parameter.empty else repr(parameter.default)

    return [
        [each.name, "positional" if each.kind <= each.VAR_POSITIONAL else "keyword", default(each)]
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_")
    ]


def flags(parameter):
    about = parameter.to_info_dict()
    kind = "positional" if isinstance(parameter, click.Argument) else "keyword"
    kind += " switch" * about.get("is_flag", False) + " repeated" * parameter.multiple
    default = about["default"] if isinstance(about["default"], str | int) else None
    needed = "required" if parameter.required else repr(default or None)
    return [[name, kind, needed] for name in parameter.opts]


def breaks(old, new):
    """The names in `old` whose use would no longer work in `new`, or work differently."""

    def still_works(before, now):
        if before is None or now is None:
            return before == now
        known = {name: (kind, default) for name, kind, default in now}
        order = [
            [name for name, kind, _ in each if "keyword" not in kind] for each in (before, now)
        ]
        for name, kind, default in before:
            kind_now, default_now = known.pop(name, (None, None))
            if kind_now != kind or default not in (default_now, "required"):
                return False
        in_order = order[1][: len(order[0])] == order[0]
        return in_order and all(default != "required" for _, default in known.values())

    return [name for name in old if name not in new or not still_works(old[name], new[name])]


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in describe().items()]
    sys.stdout.write("{\n" + ",\n".join(lines) + "\n}\n")
