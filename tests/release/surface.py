"""What a user's program can rely on, a line for each name. Run this file to record new names."""

import functools
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

RECORD = Path(__file__).with_name("python.txt")
PACKAGES = ("decide", "problems", "reliability")
PUBLIC = ("decide", "decide.plots", "problems", "reliability")
#: These serve other modules, and the manual says that they are not promised.
PLUMBING = {
    f"Study.{name}" for name in ["document", "box", "at", "middle", "keeping", "units", "error"]
}
PLUMBING |= {"Assessment.forecast"}


def package_of(thing):
    return thing.__module__.partition(".")[0]


@functools.cache
def our_classes():
    """By name, since a module may import a class only for type checking."""
    found = {}
    for package in map(importlib.import_module, PACKAGES):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if module.name.endswith("__main__"):
                continue
            for name, thing in vars(importlib.import_module(module.name)).items():
                if inspect.isclass(thing) and thing.__module__ == module.name:
                    found.setdefault(name, []).append(thing)
    return found


def classes_in(annotation, owner):
    nearby = vars(importlib.import_module(owner.__module__))
    for name in re.findall(r"\w+", str(annotation)):
        known = our_classes().get(name, [])
        close = [one for one in known if package_of(one) == package_of(owner)]
        yield from [one for one in known if one is nearby.get(name)] or close or known


def signature(function):
    """Without annotations, and with `...` for a default that is no plain value."""
    parts = []
    for parameter in inspect.signature(function).parameters.values():
        default = parameter.default
        if default is not parameter.empty and not re.fullmatch(r"[-+\w.,'() ]*", repr(default)):
            default = ...
        if parameter.name != "self" and not parameter.name.startswith("_"):
            parts.append(parameter.replace(annotation=parameter.empty, default=default))
    return str(inspect.Signature(parts)).replace("Ellipsis", "...")


def members(owner):
    """For each member without an underscore: its signature, if it has one, and what it gives."""
    found = {}
    for base in reversed(owner.__mro__):
        if package_of(base) not in PACKAGES:
            continue
        found |= {name: ("", kind) for name, kind in inspect.get_annotations(base).items()}
        for name, member in vars(base).items():
            if name.startswith(("_", "model_")):  # the second are pydantic's
                continue
            if getter := getattr(member, "fget", None) or getattr(member, "func", None):
                found[name] = "", getter.__annotations__.get("return")
            elif inspect.isroutine(member):
                method = getattr(owner, name)
                found[name] = signature(method), method.__annotations__.get("return")
    return {name: about for name, about in found.items() if not name.startswith("_")}


def surface():
    """The signature of each public name, and of each member of the classes that they lead to."""
    # Imprecise inputs give these in place of what the annotations name.
    found, reached = {}, [*our_classes()["Bounds"], *our_classes()["JointBounds"]]
    for module in map(importlib.import_module, PUBLIC):
        for name in module.__all__:
            thing = getattr(module, name)
            built = callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Warning))
            found[f"{module.__name__}.{name}"] = signature(thing) if built else ""
            if inspect.isclass(thing):
                reached.append(thing)
            elif callable(thing):
                reached += classes_in(thing.__annotations__["return"], thing)
    for owner in reached:
        for name, (called, gives) in members(owner).items():
            if f"{owner.__name__}.{name}" in PLUMBING:
                continue
            found[f"{owner.__name__}.{name}"] = called
            reached += [one for one in classes_in(gives, owner) if one not in reached]
    return found


def recorded():
    return dict(re.findall(r"^([\w.]+)(.*)$", RECORD.read_text("utf-8"), re.M))


if __name__ == "__main__":
    lines = [name + called for name, called in (surface() | recorded()).items()]
    RECORD.write_text("\n".join(sorted(lines)) + "\n", "utf-8")
