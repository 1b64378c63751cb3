"""What must be dug if the next inspection comes two years late?"""

from pathlib import Path

import decide

study = decide.load(Path(__file__).parents[1] / "demo" / "study.toml")
late = study.vary(
    "Next inspection in year 7",
    reliability={"horizon": 7},
    repair={"budget": [2.5e6] + [1.5e6] * 6},
)
comparison = decide.compare([study.solve(), late.solve()])

print(comparison.summary()[["scenario", "feasible", "cost", "digs"]].to_string())
print(comparison.changes()["change"].value_counts().to_string())
print("Report:", comparison.report("out/late-inspection"))
