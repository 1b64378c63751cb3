"""How many digs does a lower pressure save?"""

from pathlib import Path

import decide

study = decide.load(Path(__file__).parents[1] / "demo" / "study.toml")
sweep = study.sweep("pipe.pressure", ["7.5 MPa", "7 MPa", "6.5 MPa", "6 MPa"])
lower = study.vary("Pressure down 20 %", pipe={"pressure": "6 MPa"})
comparison = decide.compare([study.solve(), lower.solve()], sweeps=[sweep])

print(sweep.to_frame()[["value", "cost", "digs"]].to_string())
print(comparison.changes().to_string())
print("Report:", comparison.report("out/pressure-reduction"))
