"""What docs/public-names.md promises. `python -m tests.public_surface` pins any additions.

The surface maps each name to its parts: a function's parameters, with `*` before those that are
keywords only; a command's flags; or an economy's parameters and series. A method or attribute is
pinned once its name has been given a line in public_surface.txt.
"""

import inspect
from importlib import import_module
from pathlib import Path

from typer.main import get_command

from creditnet.agents import Agent, Sector
from creditnet.cli.app import app
from creditnet.experiments.replication import Results, Run, Runs
from creditnet.model import economy_class

PINNED = Path(__file__).with_suffix(".txt")
PACKAGES = ("agents", "analysis", "cli", "experiments", "experiments.replication", "model", "viz")
MODULES = {
    "model.accounts": "require require_equal",
    "model.export": "export export_history",
    "model.ledger": "LINK Ledger WRITE_OFF",
    "model.view": "Alarm Chart Layer Mark Measure Nodes Picture PolicyTiming Slumps Table View",
}
MADE_BY_CREDITNET = (Agent, Sector, Results, Run, Runs, Exception)  # so their __init__ may change
ECONOMIES = ("early-warning", "policy", "accelerator", "supply-chain", "interbank")


def public_objects():
    names = {each: import_module(f"creditnet.{each}").__all__ for each in PACKAGES}
    names |= {module: listed.split() for module, listed in MODULES.items()}
    return {
        f"{module}.{name}": getattr(import_module(f"creditnet.{module}"), name)
        for module, listed in names.items()
        for name in listed
    }


def surface():
    found = {}
    for name, thing in public_objects().items():
        found[name] = _parameters(thing)
        for member in _members(thing):
            found[f"{name}.{member}"] = _parameters(inspect.getattr_static(thing, member))
    group = get_command(app)
    commands = {f"creditnet {name}": each for name, each in group.commands.items()}
    for name, command in {"creditnet": group, **commands}.items():
        flags = (flag for each in command.params for flag in each.opts if flag.startswith("-"))
        found[name] = ["*", *flags]
    for name in ECONOMIES:
        found[f"{name} parameters"] = ["*", *economy_class(name).parameter_class.declared()]
        found[f"{name} series"] = ["*", *economy_class(name).recorded]
    return found


def _members(thing):
    ours = [each for each in getattr(thing, "__mro__", ()) if each.__module__[:9] == "creditnet"]
    return sorted({name for each in ours for name in vars(each) if not name.startswith("_")})


def _parameters(thing):
    if inspect.isclass(thing):
        if issubclass(thing, MADE_BY_CREDITNET):
            return []
        thing = thing.__new__ if issubclass(thing, tuple) else thing.__init__
    if not inspect.isfunction(thing := getattr(thing, "__func__", thing)):
        return []
    every = inspect.signature(thing).parameters.values()
    every = [each for each in every if each.name not in ("self", "cls") and each.name[0] != "_"]
    ordered = [each.name for each in every if each.kind is each.POSITIONAL_OR_KEYWORD]
    keywords = [each.name for each in every if each.kind is each.KEYWORD_ONLY]
    return [*ordered, "*", *keywords] if keywords else ordered


def pinned():
    lines = (line.partition(":") for line in PINNED.read_text(encoding="utf-8").splitlines())
    return {name: parts.split() for name, _, parts in lines}


def broken(promised, found):
    """A line for each promise that `found` does not keep."""
    for name, parts in promised.items():
        ordered = parts[: parts.index("*")] if "*" in parts else parts
        if name not in found:
            yield f"{name} is gone"
        elif lost := [each for each in parts if each not in (*found[name], "*")]:
            yield f"{name} has lost {', '.join(lost)}"
        elif found[name][: len(ordered)] != ordered:
            yield f"{name} no longer starts with {', '.join(ordered)}"


def main():
    promised, found, objects = pinned(), surface(), public_objects()
    if faults := list(broken(promised, found)):
        raise SystemExit("\n".join(faults))
    lines = [
        f"{name}: {' '.join(parts)}" if parts else name
        for name, parts in sorted(found.items())
        if name in promised or name.rpartition(".")[0] not in objects
    ]
    PINNED.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
