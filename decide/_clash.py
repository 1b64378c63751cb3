"""PyPI has an unrelated package that also imports as ``reliability``."""

from importlib.util import find_spec
from pathlib import Path


class PackageClash(ImportError):
    """Another package stands where Decide's ``reliability`` should."""


def require_own_reliability() -> None:
    """Raise unless ``import reliability`` gives Decide's package."""
    found = find_spec("reliability")
    origin = Path(found.origin) if found and found.origin else None
    # pip installs both into one folder, so only the text of the entry file tells them apart.
    if origin is None or b"evaluate_joints" not in origin.read_bytes():
        raise PackageClash(
            f"'import reliability' finds {origin or 'nothing'}, not Decide's package of that name. "
            "The unrelated 'reliability' from PyPI cannot share an environment with Decide: "
            "install Decide in a virtual environment of its own, and name no script reliability.py."
        )
