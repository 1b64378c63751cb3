"""What a column may mean, and the words by which its header shows that."""

import re
from dataclasses import dataclass
from functools import cache

from decide._units import find_unit
from decide.tables import split_header

_PHRASES = {
    r"\bu\s*/\s*s\b|\bup stream\b": "upstream",
    r"\bd\s*/\s*s\b|\bdown stream\b": "downstream",
    r"\bo\W? ?clock\b": "clock",
    r"\b(id\W*od|od\W*id|int\w*\W+ext\w*|ext\w*\W+int\w*|intext|i/e|i/o)\b": "side",
    r"\bo\.d\b": "od",
    r"\bw[./]t\b": "wall",
    r"\bd\s*/\s*w?t\b": "depth fraction",
    r"\b(wall|metal|material|wt|thickness) ?loss\b": "ml",
    r"\blong(itudinal)? (seam )?weld\b": "seam",
    r"\b(us|u)gw\b|\busw(eld)?\b": "upstream weld",
    r"\b(ds|d)gw\b|\bdsw(eld)?\b": "downstream weld",
    r"\bevent\s*/\s*comments?\b": "event",
    r"\bwheel count\b": "odometer",
    r"#|№|n°": "number",
    r"\+|±": "plus",
}
_SPELLINGS = {
    "absolute": "abs",
    "average": "avg ave av mean",
    "circumferential": "circ circum",
    "comment": "comments remark remarks note notes",
    "depth": "dpth dep",
    "description": "desc descr",
    "diameter": "dia diam",
    "distance": "dist dst",
    "downstream": "ds",
    "feature": "anomaly anom defect indication flaw feat",
    "identification": "ident",
    "joint": "j jt jnt spool",
    "elevation": "elev altitude alt",
    "latitude": "lat",
    "longitude": "lon long longtitude",
    "length": "len lgth lngth lng",
    "max": "maximum peak deepest",
    "min": "minimum",
    "nominal": "nom",
    "number": "no nr num nbr",
    "odometer": "odo wheelcount",
    "orientation": "orient ori",
    "position": "pos",
    "previous": "prev prior old last",
    "reference": "ref",
    "relative": "rel",
    "remaining": "rem residual rwt",
    "start": "begin",
    "station": "stationing chainage kp milepost",
    "tolerance": "tol accuracy error uncertainty sd std confidence",
    "upstream": "us",
    "wall": "wt nwt thickness thk thick",
    "weld": "gw gwd",
    "width": "wid wdth",
}
_WORDS = {short: word for word, shorts in _SPELLINGS.items() for short in shorts.split()}

_OF_FEATURE = "feature ml corrosion cluster pit ili reported of the"
_NOT_A_MEASURE = (
    "tolerance plus dent deformation ovality crack bend seam sleeve casing coating marker agm "
    "previous next predicted projected future growth rate change difference delta allowable "
    "allowed critical limit threshold effective equivalent field nde per class category "
    "magnetization tool sensor velocity speed repair dig was is"
)


@dataclass(frozen=True)
class Meaning:
    """How to recognise a column. Each field but ``unit`` holds words separated by spaces.

    A header fits if it has one of ``signs`` (words joined by + must all be there) and nothing from
    ``never``. The fit is sure if all its other words are in ``usual``. Between equal fits, the
    earlier sign wins.
    """

    unit: str
    signs: tuple[str, ...]
    usual: str = ""
    never: str = ""
    sure_only: bool = False


MEANINGS = {
    "joint": Meaning(
        "text",
        ("joint", "weld", "pipe+number pipe+id"),
        "number id name girth upstream pipe ili reference",
        sure_only=True,
    ),
    "distance": Meaning(
        "length",
        (
            "start+distance start+odometer",
            "odometer log+distance absolute+distance",
            "distance",
            "station position",
        ),
        f"{_OF_FEATURE} point axial from launch launcher along line pipeline",
        "weld joint upstream downstream relative end reference to valve gps offset nearest "
        "clock orientation circumferential radial wall surface",
    ),
    "depth": Meaning(
        "depth",
        ("depth ml d",),
        f"{_OF_FEATURE} max wall nominal fraction absolute relative percent",
        "average min cover burial buried soil water sea ground trench pipe joint remaining id od "
        "reduction length width position distance orientation clock location type number side",
    ),
    "length": Meaning(
        "length",
        ("length axial+extent l",),
        f"{_OF_FEATURE} axial total overall max",
        "joint pipe component weld segment section line circumferential upstream downstream",
    ),
    "width": Meaning(
        "length",
        ("width circumferential+extent circumferential+length w",),
        f"{_OF_FEATURE} circumferential total overall max",
        "weld trench to upstream downstream",
    ),
    "clock": Meaning(
        "clock",
        ("start+clock start+orientation", "clock", "orientation circumferential+position"),
        f"{_OF_FEATURE} point position orientation circumferential centre center",
        "weld joint end",
    ),
    "clock_end": Meaning(
        "clock", ("end+clock end+orientation",), f"{_OF_FEATURE} point position", sure_only=True
    ),
    "wall": Meaning(
        "length",
        ("reference+wall reference+t", "nominal+t wall t"),
        "pipe joint",
        "remaining ml loss min depth reduction insulation concrete side surface location position",
    ),
    "smys": Meaning("pressure", ("smys yield",), "specified min strength stress pipe nominal"),
    "grade": Meaning("text", ("grade",), "pipe steel material api joint", sure_only=True),
    # Never recognised: a vendor's rate decides digs only if the study names its column.
    "depth_rate": Meaning("rate", ()),
    "kind": Meaning(
        "text",
        ("event type kind identification classification feature feature+class",),
        "component description name code ili item call ml sub",
        sure_only=True,
    ),
    "description": Meaning("text", ("description cause",), "item event feature", sure_only=True),
    "side": Meaning(
        "text",
        ("side surface internal external", "wall+position radial+position location"),
        f"{_OF_FEATURE} wall location position pipe is",
        sure_only=True,
    ),
    "comment": Meaning("text", ("comment",), "event feature ili vendor analyst", sure_only=True),
    "weld_distance": Meaning(
        "length",
        (
            "upstream+distance to+upstream from+upstream",
            "relative+distance relative+position to+weld from+weld weld+distance",
        ),
        f"{_OF_FEATURE} distance girth weld w absolute relative to from start point",
        sure_only=True,
    ),
    "downstream_weld_distance": Meaning(
        "length",
        ("downstream+distance to+downstream from+downstream downstream+weld",),
        f"{_OF_FEATURE} distance girth weld w absolute relative to from start point",
        sure_only=True,
    ),
    "joint_length": Meaning(
        "length", ("joint+length pipe+length",), "component pipe", sure_only=True
    ),
    "diameter": Meaning(
        "length", ("diameter od",), "pipe outside outer external nominal", sure_only=True
    ),
    "pressure": Meaning(
        "pressure",
        ("maop mop", "evaluation+pressure assessment+pressure operating+pressure", "pressure"),
        "max allowable pressure",
        sure_only=True,
    ),
    "latitude": Meaning("angle", ("latitude",), "gps wgs 84 feature", sure_only=True),
    "longitude": Meaning("angle", ("longitude",), "gps wgs 84 feature", sure_only=True),
    "elevation": Meaning("length", ("elevation", "height"), "gps pipe", sure_only=True),
}
_VOCABULARY = {*_WORDS, *_SPELLINGS, "significant", "metal", "oclock"} | {
    word
    for meaning in MEANINGS.values()
    for word in re.findall(r"\w+", f"{meaning.signs} {meaning.usual} {meaning.never}")
}
_VOCABULARY |= set(_NOT_A_MEASURE.split())


def header_words(header: str) -> set[str]:
    """The words of a header's name, each in one spelling."""
    name = re.sub(r"\(column \d+\)$", "", split_header(header)[0])
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|_", " ", name).lower()
    name = re.sub(r"[a-z]{5,40}", lambda word: _unglue(word[0]) or word[0], name)
    for phrase, word in _PHRASES.items():
        name = re.sub(phrase, f" {word} ", name)
    return {_WORDS.get(word, word) for word in re.findall(r"[^\W\d]+|\d+", name)}


@cache
def _unglue(letters: str) -> str:
    """Split "girthweldnumber" into known words; "" if it cannot be."""
    if letters in _VOCABULARY:
        return letters
    for cut in range(len(letters) - 2, 2, -1):
        if letters[:cut] in _VOCABULARY and (rest := _unglue(letters[cut:])):
            return f"{letters[:cut]} {rest}"
    return ""


def fit(meaning: Meaning, header: str) -> tuple[bool, int] | None:
    """Whether the fit is doubtful, and the rank of its sign; None if the header does not fit."""
    words, unit = header_words(header), split_header(header)[1]
    known = {*meaning.usual.split(), *re.findall(r"\w+", " ".join(meaning.signs))}
    doubtful = not words <= known
    # Strange words and no unit, as in "Depth source", make a remark rather than a measure.
    if doubtful and (meaning.sure_only or not (unit or "clock" in words)):
        return None
    if words & {*meaning.never.split(), *_NOT_A_MEASURE.split()} - known:
        return None
    # A unit that is not known at all is reported later, with its column.
    if is_known_unit(unit) and not unit_suits(meaning, unit):
        return None
    for rank, signs in enumerate(meaning.signs):
        for sign in signs.split():
            # "ML" and single letters say too little without a unit, or beside strange words.
            if len(sign) <= 2 and sign != "od" and (doubtful or not unit):
                continue
            if words >= set(sign.split("+")):
                return doubtful, rank
    return None


_CLOCK_UNITS = ("deg", "h", "h:mm", "h.mm", "o'clock", "day")


def is_known_unit(unit: str) -> bool:
    return bool(unit) and (unit in (*_CLOCK_UNITS, "fraction") or find_unit(unit) is not None)


def unit_suits(meaning: Meaning, unit: str) -> bool:
    known = find_unit(unit)
    dimension = known.dimension if known else None
    if meaning.unit == "depth":
        return unit in ("%", "fraction") or dimension == "length"
    if meaning.unit == "angle":
        return unit == "deg"
    if meaning.unit == "clock":
        return unit in _CLOCK_UNITS
    return dimension == meaning.unit
