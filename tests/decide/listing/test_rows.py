"""A row is corrosion only on evidence, and is set aside only on evidence. Values are made up."""

# ruff: noqa: RUF001

import pytest

from decide._errors import InputError

PLAIN = "joint;distance [m];depth [%];length [mm]"


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("type;description", "Metal loss;External - manufactured bend"),
        ("type;description", "Metal loss;on Mill Road"),
        ("type;description", "Metal loss;Mill Road crossing"),
        ("type;description", "Corrosion;Manufacturing"),
        ("type;description", "Metal loss;crack arrestor"),
        ("type;comment", "Metal loss;Dent"),
        ("type;x", "Metal loss - factory bend;"),
        ("type;x", "Pérdida de metal - curva de fábrica;"),
        ("type;x", "Metal loss (no crack);"),
        ("type;x", "Metal loss, dent nearby;"),
        ("type;x", "Metal loss - manufacturing?;"),
        ("type;feature class", "Anomaly;PITT"),
        ("comment;x", "near dent;"),
        ("comment;x", "dent 2 m downstream;"),
        ("description;x", "manufactured bend;"),
    ],
)
def test_words_that_do_not_overrule_corrosion(read, headers, cells):
    assert len(read(f"{PLAIN};{headers}", f"1;5;61;9;{cells}").features) == 1


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ("ANOM;GWAN;CIGR", "weld"),
        ("Metal loss;Girth weld anomaly;PITT", "weld"),
        ("ANOM;ARCS;PITT", "other"),
        ("ANOM;DEML;GENE", "dent"),
        ("ANOM;LWCR;AXSL", "crack"),
        ("ANOM;GOCL;AXGR", "gouge"),
        ("Corrosion;Mill anomaly;GENE", "mill"),
    ],
)
def test_the_identification_outranks_the_type_and_the_class(read, cells, kind):
    header = f"{PLAIN};feature type;feature identification;feature class"
    listing = read(header, "1;4;20;9;ANOM;CORR;PITT", f"1;5;61;9;{cells}")
    assert (len(listing.features), list(listing.other_anomalies.kind)) == (1, [kind])
    assert "in row 3" in listing.warnings[0]


@pytest.mark.parametrize("cells", ["ANOM;QQQQ;PITT", "Aantasting;;", ";;", "Anomaly;Other;GENE"])
def test_a_kind_in_doubt_stops_the_reading_until_rows_settles_it(read, cells):
    header = f"{PLAIN};feature type;identification;feature class"
    lines = (header, "1;4;20;9;ANOM;CORR;PITT", f"1;5;61;9;{cells}")
    with pytest.raises(InputError, match=r"row 3.*unknown kind.*\[listing\] rows"):
        read(*lines)
    assert len(read(*lines, rows={"identification": ["CORR"]}).features) == 1


def test_a_lone_comment_sets_a_row_aside_with_a_warning(read):
    listing = read(f"{PLAIN};comment", "1;4;20;9;", "1;5;30;9;field", "1;6;3;90;Dent")
    assert list(listing.features.depth_pct) == [20, 30]
    assert "on the word of a description or comment: row 4" in listing.warnings[0]


@pytest.mark.parametrize(
    ("header", "cells", "meaning"),
    [
        ("Grubość ścianki «mm»", ("7,1", "7,1"), "wall"),
        ("두께（밀리）", ("7.1", "7.1"), "wall"),
        ("Πίεση {bar}", ("70", "64"), "pressure"),
        ("Design pressure [psi]", ("1000", "1000"), "pressure"),
        ("Średnica [mm]", ("508", "610"), "diameter"),
        ("Staalsoort", ("X52", "X60"), "smys"),
        ("Wada", ("korozja", "wgniecenie"), "kind"),
        ("Category", ("1", "2"), "kind"),
    ],
)
def test_an_unread_column_that_may_matter_draws_a_warning(read, header, cells, meaning):
    lines = (f"{PLAIN};{header}", f"1;4;20;9;{cells[0]}", f"1;5;30;9;{cells[1]}")

    def warned(**options):
        warnings = read(*lines, **options).warnings
        return [each for each in warnings if header in each and f'{meaning} = ""' in each]

    assert warned()
    assert not warned(columns={meaning: ""})


def test_a_description_may_hold_kinds_in_another_language(read):
    rows = ("1;4;20;9;Aantasting", "1;5;30;9;Aantasting", "1;6;3;90;Deuk")
    assert "Not read as the kind: 'description'" in read(f"{PLAIN};description", *rows).warnings[0]


def test_a_comment_that_contradicts_metal_loss_draws_a_warning(read):
    listing = read(f"{PLAIN};type;comment", "1;4;20;9;Metal loss;manufacturing related")
    assert len(listing.features) == 1
    assert "names another kind: row 2" in listing.warnings[0]


def test_understood_columns_draw_none(read):
    header = f"{PLAIN};ERF;Feature ID;Burst pressure [MPa];Depth of cover [mm];Pipe type"
    assert not read(header, "1;4;20;9;0.8;A1;9;900;ERW", "1;5;30;9;0.9;A2;9;900;SAW").warnings


CLUSTERS = f"{PLAIN};width [mm];clock;event;cluster no"


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        # From the upstream edge, from the centre, and by number alone.
        (("10;48;200;50;6:00;Cluster;", "10;48;50;20;6:00;Pit;", "10.15;31;50;20;6:10;Pit;"), [2]),
        (("10;48;200;50;6:00;COCL;", "9.92;48;40;20;6:00;CORR;", "10.08;31;40;20;6:10;CORR;"), [2]),
        (("10;48;200;50;6:00;ML;7", "10;48;50;20;6:00;ML;7", "10.15;31;50;20;6:10;ML;7"), [2]),
        # Across the pipe, deeper than the cluster, and with no sign that pits are listed.
        (("10;48;200;50;6:00;Cluster;", "10;48;50;20;6:00;Pit;", "10.1;31;9;9;12:00;Pit;"), [2, 4]),
        (("10;48;200;50;6:00;Cluster;", "10;48;50;20;6:00;Pit;", "10.1;61;9;9;6:00;Pit;"), [2, 4]),
        (("10;48;200;50;6:00;Cluster;", "10.1;31;50;20;6:00;Pit;"), [2, 3]),
        # Pits that share a number, with no row for their cluster.
        (
            ("10;48;60;50;6:00;ML;7", "10.1;48;50;20;6:00;ML;7", "10.2;31;50;20;6:10;ML;7"),
            [2, 3, 4],
        ),
    ],
)
def test_a_cluster_and_its_pits_count_once(read, rows, kept):
    listing = read(CLUSTERS, *(f"1;{row}" for row in rows))
    assert list(listing.features.row) == kept
    assert listing.set_aside.get("pits of a listed cluster", 0) == len(rows) - len(kept)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("InspectionYear", "2018", "2024"),
        ("Run ID", "A", "B"),
        ("ILI date", "2018-05-01", "2024-06-30"),
        ("Pipeline name", "North", "South"),
        ("Год", "2018", "2024"),
        ("Jaar", "2018", "2024"),
        ("Segment", "1", "2"),
    ],
)
def test_several_runs_or_lines_are_refused_until_one_is_picked(read, header, first, second):
    rows = (f"1;3;20;9;{first}", f"3;29;40;9;{first}", f"1;3;25;9;{second}", f"3;29;61;9;{second}")
    with pytest.raises(InputError, match=rf"column '{header}'.*\[listing\] select"):
        read(f"{PLAIN};{header}", *rows)
    listing = read(f"{PLAIN};{header}", *rows, select={header: [second]})
    assert list(listing.features.depth_pct) == [25, 61]
    assert listing.set_aside == {"other runs or lines": 2}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Inspection date", ("2024-06-29", "2024-06-29", "2024-06-30", "2024-06-30")),
        ("Segment", "1122"),
        ("Line", "1234"),
        ("Year installed", ("1970", "1999", "1970", "1970")),
    ],
)
def test_one_run_may_have_several_days_segments_and_ages(read, header, cells):
    rows = (f"{n};{12 * n};20;9;{cell}" for n, cell in enumerate(cells))
    assert len(read(f"{PLAIN};{header}", *rows).features) == 4


@pytest.mark.parametrize(
    ("select", "message"), [(["2019"], "Choose from: 2018"), (["2018"], "row 3.*blank")]
)
def test_a_selection_in_doubt_is_refused(read, select, message):
    with pytest.raises(InputError, match=message):
        read(f"{PLAIN};year", "1;3;20;9;2018", "1;4;61;9;", select={"year": select})
