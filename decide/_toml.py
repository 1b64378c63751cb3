"""Values as a study file writes them."""

import json
from collections.abc import Mapping


def toml_value(value: object) -> str:
    """One value on one line: ``{ dist = "normal", cov = 0.1 }``."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {toml_value(item)}' for key, item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
