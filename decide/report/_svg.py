"""A figure as part of a page."""

import io
import re
import warnings

import matplotlib as mpl
from markupsafe import Markup
from matplotlib.figure import Figure

_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


def inline_svg(figure: Figure, description: str) -> Markup:
    """An ``svg`` element whose bytes depend only on the figure and its description."""
    stream = io.StringIO()
    # The salt keeps ids the same between runs, and different between a page's figures.
    settings = {"svg.hashsalt": description, "svg.fonttype": "none", "svg.image_inline": True}
    with mpl.rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        # The browser draws the text, with fonts that matplotlib may lack.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream, format="svg", dpi=170, metadata=_NO_METADATA)
    root = re.search(r'<svg [^>]*(viewBox="[^"]*")[^>]*>', text := stream.getvalue())
    assert root is not None
    # matplotlib numbers each figure's groups from 1, so their ids would clash.
    body = re.sub(r'<g id="[\w.]+_\d+"', "<g", text[root.end() :])
    label = Markup('role="img" aria-label="{}"').format(description)
    return Markup(f"<svg {root[1]} {label}>" + re.sub(r">\s+<", "><", body))
