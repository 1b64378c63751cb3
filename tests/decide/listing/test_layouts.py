"""One made-up line in many vendors' layouts and languages.

It has corrosion of 22, 48 and 61 % in three joints, a dent, and a mill anomaly of 70 %. The deepest
corrosion is at 29.4 m, 45 mm long, in a wall of 8 mm.
"""

# ruff: noqa: RUF001

import pytest

# joint, distance, depth, length, and the place of the row's kind among a layout's labels
ROWS = (
    (10, 0, "", "", 0),
    (10, 3.5, 22, 40, 1),
    (20, 12, "", "", 0),
    (20, 15, 48, 60, 1),
    (20, 17, 2.5, 190, 2),
    (30, 24, "", "", 0),
    (30, 26, 70, 20, 3),
    (30, 29.4, 61, 45, 1),
)
ENGLISH = "Joint;Distance [m];Depth [%];Length [mm];WT [mm]"
# The header, and the cells of a weld, corrosion, a dent and a mill anomaly.
LAYOUTS = {
    "Spanish": (
        "Nº de junta;Distancia absoluta (m);Profundidad máx. (%);Longitud (mm);"
        "Espesor nominal (mm);Tipo de anomalía;Latitud;Longitud",
        "Soldadura circunferencial;4.5;-74.1",
        "Pérdida de metal - corrosión externa;4.5;-74.1",
        "Abolladura;4.5;-74.1",
        "Pérdida de metal de fabricación;4.5;-74.1",
    ),
    "Portuguese": (
        "Número do tubo;Hodômetro (m);Profundidade (%);Comprimento (mm);Espessura (mm);Evento",
        "Solda",
        "Perda de metal na solda",
        "Amassamento",
        "Anomalia de fabricação",
    ),
    "French": (
        "N° tube;Distance [m];Profondeur [%];Longueur [mm];Épaisseur [mm];Nature du défaut",
        "Soudure circulaire",
        "Perte d'épaisseur externe",
        "Enfoncement",
        "Défaut de fabrication",
    ),
    "German": (
        "Rohrnummer;Entfernung [m];Fehlertiefe [%];Länge [mm];Nennwanddicke [mm];Fehlerart",
        "Rundnaht",
        "Außenkorrosion",
        "Beule",
        "Metallverlust, herstellungsbedingt",
    ),
    "Russian": (
        "Номер трубы;Дистанция, м;Глубина, %;Длина, мм;Толщина стенки, мм;Тип особенности",
        "Поперечный сварной шов",
        "Коррозия",
        "Вмятина",
        "Заводской дефект",
    ),
    "Chinese": (
        "环焊缝编号;检测里程（m）;深度（%）;长度【毫米】;壁厚/mm;特征类型",
        "环焊缝",
        "外部金属损失",
        "凹陷",
        "金属损失-制造缺陷",
    ),
    "POF, with the class first": (
        f"{ENGLISH};Dimension class;Feature type;Feature acronym",
        ";WELD;LOSE",
        "PITT;ANOM;CORR",
        ";ANOM;DENK",
        "GENE;ANOM;MACL",
    ),
    "POF in one cell": (f"{ENGLISH};Event", "WELD-CHWT", "ANOM-COCL", "ANOM-DENP", "MELO-MIAN"),
    "an identification refines the type": (
        f"{ENGLISH};Type;Identification",
        "Weld;Bend begin",
        "Metal loss;",
        "Geometry;Dent",
        "Metal loss;Milling",
    ),
    "kinds under a strange header": (f"{ENGLISH};Oddity", "GW", "EXT ML", "DENT", "INT MFG"),
    "kinds in remarks": (
        f"{ENGLISH};Remarks",
        "Girth weld",
        "metal loss by the road, dent 2 m downstream",
        "dent",
        "mill anomaly",
    ),
    "kinds in a description, beside a type of pipe": (
        f"{ENGLISH};Type;Description",
        "ERW;Girth weld",
        "ERW;Corrosion",
        "ERW;Dent",
        "ERW;Manufacturing anomaly",
    ),
    "a type that is the side": (
        f"{ENGLISH};Type;Comment",
        ";Weld",
        "External;Pitting",
        "External;Dent",
        "Internal;Mill anomaly",
    ),
    "an open type, settled by a comment": (
        f"{ENGLISH};Type;Comment",
        "Weld;",
        "Anomaly;ext. corrosion",
        "Anomaly;plain dent",
        "Anomaly;lamination",
    ),
    "a cause in a column of its own": (
        f"{ENGLISH};Type;Origin",
        "Weld;",
        "Metal loss;Corrosion",
        "Dent;",
        "Metal loss;Manufacturing",
    ),
    "a comment outranks a dimension class": (
        f"{ENGLISH};Feature type;Dimension class;Comment",
        "WELD;;",
        "ANOM;PITT;",
        "ANOM;;DENP",
        "ANOM;GENE;MIAN",
    ),
    "a neighbour's kind is not the row's": (
        f"{ENGLISH};Event;Nearest feature",
        "Weld;",
        "Metal loss;Mill anomaly",
        "Dent;Metal loss",
        "Mill anomaly;Metal loss",
    ),
    "PODS": (
        "US_WELD_NUMBER;ABSOLUTE_ODOMETER_M;MAX_DEPTH_PCT;LENGTH_MM;NOMINAL_WALL_THICKNESS_MM;"
        "TYPE_CL;INTERNAL_EXTERNAL_CL",
        "GIRTH_WELD;",
        "METAL_LOSS;EXT",
        "DENT;",
        "MILL_DEFECT;INT",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_are_read_without_a_map(read, layout):
    header, *labels = LAYOUTS[layout]
    # The wall stands on the weld rows alone.
    rows = (f"{j};{x};{d};{n};{'' if kind else 8};{labels[kind]}" for j, x, d, n, kind in ROWS)
    listing = read(header, *rows)
    features = listing.features
    assert list(features.depth_pct) == [22, 48, 61]
    deepest = features.loc[2, ["joint", "distance_m", "length_mm", "wall_mm", "weld_distance_m"]]
    assert list(deepest) == ["30", 29.4, 45, 8, 5.4]
    assert listing.set_aside == {"girth welds": 3, "dents": 1, "manufacturing anomalies": 1}
    assert not [warning for warning in listing.warnings if "Not read" in warning]


def test_longitud_is_a_length_or_a_longitude_by_its_unit(read):
    header = "Junta;Distancia (m);Longitud;Latitud;Prof. (%);Longitud (pulg);Presión (kg/cm²)"
    feature = read(header, "1;5;-74.1;4.5;20;2;100").features.loc[0]
    values = feature[["length_mm", "longitude", "pressure_mpa"]]
    assert list(values) == pytest.approx([50.8, -74.1, 9.80665])


@pytest.mark.parametrize(
    ("cell", "side"),
    [("NON-INT", "external"), ("ВНШ", "external"), ("innen", "internal"), ("N/A", "")],
)
def test_sides(read, cell, side):
    assert read(f"{ENGLISH};Surface", f"1;5;20;9;8;{cell}").features.side[0] == side


def test_a_header_may_offer_two_units_if_the_cells_choose(read):
    header = "Joint;Distance [m];Depth / height [%.D or mm];Max. depth [%.t or mm];Length [mm]"
    assert read(header, "1;5;;22%;9").features.depth_pct[0] == 22
    with pytest.raises(ValueError, match="The depth has no unit"):
        read(header, "1;5;;22%;9", "1;6;;1.5;9")


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Remaining WT (mm)", "6"), ("Restwanddicke [%]", "75"), ("剩余壁厚（mm）", "6")],
)
def test_the_wall_that_remains_gives_the_depth(read, header, cell):
    listing = read(ENGLISH.replace("Depth [%]", header), f"1;5;{cell};9;8")
    assert (listing.features.depth_pct[0], listing.features.wall_mm[0]) == (25, 8)
    assert "remains" in listing.columns["depth"]


def test_more_wall_cannot_remain_than_there_was(read):
    with pytest.raises(ValueError, match=r"-12\.5 % of the wall"):
        read(
            ENGLISH.replace("Depth [%]", "Left [mm]"),
            "1;5;9;9;8",
            columns={"remaining_wall": "Left"},
        )


def test_a_translated_column_beside_a_map_never_stops_the_study(read):
    lines = (f"{ENGLISH};Breite;Uhrlage", "1;5;20;9;8;30;330")
    listing = read(*lines, columns={"joint": "Joint"})
    assert [warning[:8] for warning in listing.warnings] == ["Not read"] * 2
