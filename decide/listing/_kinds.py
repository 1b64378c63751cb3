"""What each row of a listing is: corrosion, a weld, the end of a sleeve or something else."""

import re
from collections.abc import Mapping, Sequence
from enum import IntEnum, auto

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide._errors import InputError, suggest
from decide.listing._columns import Columns, find_header
from decide.listing._values import Flags, Texts, has_value, joined_texts, map_texts
from decide.tables import Table, describe_rows


class Kind(IntEnum):
    CORROSION = auto()
    WELD = auto()
    DENT = auto()
    MANUFACTURING = auto()
    OTHER_ANOMALY = auto()
    SLEEVE_START = auto()
    SLEEVE_END = auto()
    WRAP_START = auto()
    WRAP_END = auto()
    # A sleeve or wrap in a single row, which does not say what it covers.
    REPAIR = auto()
    COMPONENT = auto()
    UNKNOWN = auto()


Kinds = NDArray[np.int8]

_KEY = "[listing] rows"
_ANOMALIES = (Kind.CORROSION, Kind.DENT, Kind.MANUFACTURING, Kind.OTHER_ANOMALY)
_REPAIR_EDGES = (Kind.SLEEVE_START, Kind.SLEEVE_END, Kind.WRAP_START, Kind.WRAP_END)
_CORROSION = r"(?<!non )(corrosion|corroded|corr|cocl|korrosion|erosion|mic)"
_METAL_LOSS = (
    r"(metal|wall|material) ?loss|(ext|int)?ml|melo|cluster|pit(s|t|ting)?|pinh(ole)?|gene(ral)?"
    r"|axgr|cigr|axsl|cisl|(axial|circumferential) (groov|slott)ing|wall thinning|[ei]ml"
)
_SLEEVE, _WRAP = r"sleeve|wsl[be]", r"wrap|composite|clock ?spring|csl[be]"
_START, _END = r"start|begin(ning)?|[wc]slb", r"end|stop|[wc]sle"
# What follows one of these says where a thing is, not what it is.
_PLACE = re.compile(
    r"\b(near|at|on|in|under|with|w|affecting|adjacent|crossing|touching|close to|next to"
    r"|interacting|associated) [^|]*"
)
# Metal loss that is only possibly from the mill may be corrosion.
_HEDGED_CAUSE = re.compile(
    r"\b(poss|prob|suspect|likely|not?\b|non\b)\w* (pipe )?(manu|mfg|mill)\w*"
)
# The first that matches holds: "metal loss manufacturing" is not corrosion.
_RULES = (
    (Kind.COMPONENT, r"coupon|probe|valve pit"),
    (Kind.OTHER_ANOMALY, r"crack\w*|scc|swcr|gwcr|crac|goug\w*|gocl|grin(d\w*)?|non corrosion"),
    (Kind.DENT, r"dents?|denp|denk|deformation|oval(ity)?|wrinkle|buckle|geometr\w+"),
    (Kind.CORROSION, _CORROSION),
    (Kind.MANUFACTURING, r"manufactur\w*|mfg|mfr|manu?f|mill|mife|mian|miac|lami(nation)?"),
    (Kind.CORROSION, _METAL_LOSS),
    (Kind.OTHER_ANOMALY, r"(weld|seam|gw) (anomaly|defect|indication)|gwan|lwan|swan|grooves?"),
    # Beside a weld's type, another column may describe the pipe that it starts.
    (Kind.WELD, r"^(girth )?weld(?= \|)"),
    (Kind.COMPONENT, r"seam|longitudinal|spiral|repair|patch|deposit|attachment|tap|casing"),
    (Kind.UNKNOWN, r"anomaly|anom|defect"),
    (Kind.WELD, r"(girth ?)?weld|gwd?"),
    (Kind.COMPONENT, r"bend|valve|tee|flange|marker|agm|support|magnet|anode|offtake|fitting"),
)


def label_words(label: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).lower()
    return " ".join(re.findall(r"[^\W\d_]+|\|", spaced))


def has_word(pattern: str, words: str) -> bool:
    return re.search(rf"\b({pattern})\b", words) is not None


def subject_of(label: str) -> str:
    """The words of a label that say what a thing is, and not where it is."""
    return _PLACE.sub(" ", _HEDGED_CAUSE.sub("", label_words(label)))


def kind_of(label: str) -> Kind:
    """The kind that a label such as "Metal Loss" or "Area Start Sleeve" names."""
    words, subject = label_words(label), subject_of(label)
    kind = next((kind for kind, pattern in _RULES if has_word(pattern, subject)), Kind.UNKNOWN)
    if kind in _ANOMALIES:
        return kind
    if has_word(f"{_SLEEVE}|{_WRAP}", subject):
        return _repair_kind(subject)
    # "Anomaly with corrosion" names its cause late; "weld with corrosion" is more than a weld.
    if has_word(f"{_CORROSION}|{_METAL_LOSS}", words):
        return Kind.CORROSION if kind == Kind.UNKNOWN else Kind.OTHER_ANOMALY
    return kind


def _repair_kind(words: str) -> Kind:
    if has_word(r"(re)?coat\w*|shrink|tape|marker|rock\w*|casing|insulat\w+|removed", words):
        return Kind.COMPONENT
    starts, ends, is_wrap = has_word(_START, words), has_word(_END, words), has_word(_WRAP, words)
    if starts == ends:
        return Kind.REPAIR
    if starts:
        return Kind.WRAP_START if is_wrap else Kind.SLEEVE_START
    return Kind.WRAP_END if is_wrap else Kind.SLEEVE_END


def classify(
    table: Table, columns: Columns, rows: Mapping[str, Sequence[str]], warnings: list[str]
) -> tuple[Kinds, Texts]:
    """The kind and the label of every row. ``rows`` is the study's filter, which has the say."""
    filters = {find_header(table, name, _KEY): values for name, values in rows.items()}
    headers = [column.header for column in columns.get("kind", [])] or list(filters)
    described = [column.header for column in columns.get("description", [])]
    labels = joined_texts(table, headers or described)
    kinds = map_texts(labels, kind_of, np.int8)
    if headers and described:
        # Free text settles only what the type leaves open: "Anomaly", described as "Pitting".
        full_labels = joined_texts(table, headers + described)
        detailed = map_texts(full_labels, kind_of, np.int8)
        settled = (kinds == Kind.UNKNOWN) | np.isin(detailed, _REPAIR_EDGES)
        settled |= (kinds == Kind.CORROSION) & (detailed == Kind.MANUFACTURING)
        kinds[settled], labels[settled] = detailed[settled], full_labels[settled]

    has_depth = has_value(table, columns["depth"])
    if filters:
        chosen = np.logical_and.reduce(
            [_passes(table, header, values, warnings) for header, values in filters.items()]
        )
        kinds[kinds == Kind.CORROSION] = Kind.UNKNOWN
        kinds[chosen] = Kind.CORROSION
    elif not headers:
        # With no column of types, whatever has a size and is no other anomaly is corrosion.
        kinds[has_depth & ~np.isin(kinds, _ANOMALIES)] = Kind.CORROSION
        kinds[(labels == "") & has_value(table, columns["length"])] = Kind.CORROSION
        if (bare := kinds == Kind.UNKNOWN).any() and not described:
            warnings.append(
                f"Set aside, with no depth or length: {describe_rows(table.rows[bare])}."
            )

    # A manufacturing anomaly has a depth as a matter of course, and so has a plain dent.
    hides_metal_loss = map_texts(labels, _mentions_metal_loss, np.bool_)
    expected = (kinds == Kind.MANUFACTURING) | ((kinds == Kind.DENT) & ~hides_metal_loss)
    unread = (has_depth | hides_metal_loss) & (kinds != Kind.CORROSION) & ~expected
    unknown = has_depth & (kinds == Kind.UNKNOWN)
    if unknown.any() and not (kinds == Kind.CORROSION).any():
        # "Nothing to repair" must never be the result of a label that was not understood.
        header, label = (list(filters) or headers)[0], labels[unknown.argmax()]
        raise table.error(
            unknown,
            header,
            f"No row is marked as corrosion, yet rows such as '{label}' have a depth",
            f'List the values that mean corrosion, as in {_KEY} = {{ "{header}" = ["..."] }}; '
            'or, if the column holds no types, set [listing] columns = { kind = "" }.',
        )
    warnings += _unread_warnings(table.rows[unread], labels[unread])
    return kinds, labels


def _mentions_metal_loss(label: str) -> bool:
    return has_word(f"{_CORROSION}|{_METAL_LOSS}|goug\\w*|crack\\w*", label_words(label))


def _passes(table: Table, header: str, values: Sequence[str], warnings: list[str]) -> Flags:
    def key(text: str) -> str:
        return re.sub(r"(?<=\d)[.,]0+$", "", " ".join(str(text).casefold().split()))

    if isinstance(values, str) or not values:
        cause = f"'{header}' needs a list of the values that mean corrosion"
        raise InputError(table.file, _KEY, cause, f'Write {{ "{header}" = ["..."] }}.')
    texts = table.texts(header)
    present = list(pd.unique(texts))
    wanted, keys = set(map(key, values)), set(map(key, present))
    warnings += [
        f"{_KEY}: no row has '{value}' in '{header}'. {suggest(str(value), present[:50])}"
        for value in values
        if key(value) not in keys
    ]
    return map_texts(texts, lambda text: key(text) in wanted, np.bool_)


def _unread_warnings(rows: NDArray[np.int64], labels: Texts) -> list[str]:
    names = list(pd.unique(labels))
    groups = {f"'{name}'" if name else "no type": labels == name for name in names[:10]}
    if len(names) > 10:
        groups["other types"] = ~np.any(list(groups.values()), axis=0)
    return [
        f"Not assessed as corrosion: {chosen.sum():,} with {name}, in "
        f"{describe_rows(rows[chosen])}. Have them assessed by other means, or include them "
        f"with {_KEY}, which must then list every type that is corrosion."
        for name, chosen in groups.items()
    ]
