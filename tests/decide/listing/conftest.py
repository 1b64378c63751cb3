import pytest

from decide.listing import read_listing


@pytest.fixture
def read(tmp_path):
    def read_lines(*lines, **options):
        path = tmp_path / "listing.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        return read_listing(path, **options)

    return read_lines
