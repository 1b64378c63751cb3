"""The keys of [listing] in a study, a user's vocabulary, and the draft of a map. Made-up values."""

import re
import tomllib

import pytest

import decide
from decide._draft import draft_around
from decide._vocabulary import shipped
from decide.listing._meanings import TERMS
from decide.study._features import read_features, read_run

DUTCH = """\
Jaar;Buis;Afstand (meters NL);Soort;Diepte [%];Lengte [mm];Wanddikte [mm]
2018;10;3.4;Aantasting;15;35;8
2018;20;14.1;Aantasting;25;35;8
2024;10;3.5;Aantasting;22;40;8
2024;20;14.2;Deuk;3;90;8
"""
WORDS = """\
[headers]
joint = ["buis"]
distance = ["afstand"]
kind = ["soort"]
depth = ["diepte"]
length = ["lengte"]
wall = ["wanddikte"]
[kinds]
corrosion = ["aantast*"]
dent = ["deuk"]
[units]
m = ["meters NL"]
"""
PIPE = '[pipe]\ndiameter = "24 in"\npressure = "7 MPa"\ngrade = "X52"\n'


def test_each_run_has_its_own_keys(tmp_path):
    (tmp_path / "runs.csv").write_text(DUTCH)
    (tmp_path / "nl.toml").write_text(WORDS)
    run = 'file = "runs.csv"\nvocabulary = "nl.toml"\ndate = {0}\nselect = {{ Jaar = [{0}] }}\n'
    text = f"format = 1\n[listing]\n{run.format(2024)}[[earlier]]\n{run.format(2018)}{PIPE}"
    (tmp_path / "study.toml").write_text(text)
    study = decide.load(tmp_path / "study.toml")
    assert list(read_features(study).features.depth_pct) == [22]
    earlier = read_run(study, ("earlier", 0), study.inputs.earlier[0], "keep")
    assert list(earlier.features.depth_pct) == [15, 25]
    assert tmp_path / "nl.toml" in study.files
    with pytest.raises(decide.InputError, match="No column was recognised"):
        decide.read_listing(tmp_path / "runs.csv")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("[header]", "Did you mean 'headers'"),
        ('[kinds]\ncorosion = ["x"]', "Did you mean 'corrosion'"),
        ('[headers]\ndepth = "diepte"', "no list of words"),
        ('[kinds]\ndent = ["*"]', "no list of words"),
        ('[units]\nell = ["el"]', "no such term"),
        ("[kinds", "no TOML"),
    ],
)
def test_a_bad_vocabulary_is_refused(read, tmp_path, words, message):
    (tmp_path / "words.toml").write_text(words)
    with pytest.raises(decide.InputError, match=message):
        read(DUTCH, vocabulary=tmp_path / "words.toml")


def test_a_users_word_comes_before_a_shipped_one(read, tmp_path):
    (tmp_path / "words.toml").write_text('[kinds]\ncorrosion = ["groove"]')
    lines = ("joint,distance [m],depth [%],length [mm],type", "1,5,20,9,Groove")
    assert len(read(*lines, vocabulary=tmp_path / "words.toml").features) == 1


def test_every_language_uses_the_terms_of_the_english_file():
    english, *others = shipped().sources
    for words in others:
        assert set(" ".join(words.get("headers", {})).split()) <= TERMS
        assert set(words.get("kinds", {})) <= set(english["kinds"])


def test_the_draft_of_a_map_reads_the_file_once_it_is_filled_in(tmp_path):
    path = tmp_path / "run.csv"
    path.write_text(
        "Buis;Afstand;Soort;Diepte;Lengte;Wanddikte\n"
        "10;3.5;Aantasting;22;140;7.1\n20;15;Aantasting;61;60;7.1\n20;17;Deuk;3;190;7.1\n"
    )
    with pytest.raises(decide.InputError, match="depth or the length or the joint") as fault:
        decide.draft_study(path)
    draft = draft_around(path, None, fault.value)
    assert "'Soort' holds: Aantasting (2); Deuk (1)" in draft
    draft = re.sub(r"(?m)^# (?=columns\.|rows =)", "", draft).replace('["..."]', '["Aantasting"]')
    keys = tomllib.loads(draft)["listing"]
    feature = decide.read_listing(path, columns=keys["columns"], rows=keys["rows"]).features.loc[1]
    names = ["joint", "distance_m", "depth_pct", "length_mm", "wall_mm"]
    assert list(feature[names]) == ["20", 15, 61, 60, 7.1]


def test_every_fault_is_told_at_once(read):
    lines = (
        "Year,Distance,Depth,Length [mm],Type",
        "2018,1,20,9,K",
        "2018,9,20,9,K",
        "2024,5,9,9,K",
    )
    with pytest.raises(decide.InputError, match="5 things") as fault:
        read(*lines)
    for remedy in ("distance = {", "depth = {", "joint = ", "] rows", "] select"):
        assert remedy in fault.value.remedy
