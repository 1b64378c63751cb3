import numpy as np
import pytest
from al_amin import generated_digs

from decide import plots
from reliability import calibrate_tools


def test_each_panel_shows_its_tools_digs_line_and_band():
    field, readings = generated_digs(40)
    readings[:10, 1] = np.nan
    found = calibrate_tools(field, readings[:, :2])
    _, axes = plots.unity(found, ["2004", "2007"]).axes
    digs, fitted, unity = axes.lines
    assert axes.get_title("left") == "2007"
    assert digs.get_xydata().tolist() == np.column_stack([field, readings[:, 1]])[10:].tolist()
    line = found.offset[1] + found.slope[1] * np.array([field[10:].min(), field[10:].max()])
    assert fitted.get_ydata() == pytest.approx(line)
    assert unity.get_xdata().tolist() == unity.get_ydata().tolist()
    top = axes.collections[0].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx(line[1] + 1.28155 * found.sd[1], abs=1e-3)
    with pytest.raises(ValueError, match="1 names for 2 tools"):
        plots.unity(found, ["2004"])
