"""Line-pipe grades. The figures are recalled from API 5L; ``smys`` and ``smts`` override them."""

from decide._units import parse_quantity

_KSI = parse_quantity("1 ksi").value

#: Specified minimum yield and tensile strength in MPa, by name.
GRADES = {
    name: (smys * _KSI, smts * _KSI)
    for name, smys, smts in (
        ("A", 30, 48),
        ("B", 35, 60),
        ("X42", 42, 60),
        ("X46", 46, 63),
        ("X52", 52, 66),
        ("X56", 56, 71),
        ("X60", 60, 75),
        ("X65", 65, 77),
        ("X70", 70, 82),
        ("X80", 80, 90),
    )
} | {
    f"L{smys}": (float(smys), float(smts))
    for smys, smts in (
        (245, 415),
        (290, 415),
        (320, 435),
        (360, 460),
        (390, 490),
        (415, 520),
        (450, 535),
        (485, 570),
        (555, 625),
    )
}


def grade_of(smys: float) -> str:
    """The grade whose yield strength, in MPa, is nearest."""
    return min(GRADES, key=lambda name: abs(GRADES[name][0] - smys))
