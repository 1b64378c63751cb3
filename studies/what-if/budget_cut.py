"""What does a cut in the later years' budgets cost, and where does it stop being possible?"""

from pathlib import Path

import decide

study = decide.load(Path(__file__).parents[1] / "demo" / "study.toml")
cuts = {
    f"{later / 1e6:g} million from year 1": [2.5e6, later, later, later, later]
    for later in (1.0e6, 0.5e6, 0.25e6)
}
scenarios = [study.vary(name, repair={"budget": budget}) for name, budget in cuts.items()]
comparison = decide.compare(each.solve() for each in [study, *scenarios])

print(comparison.summary()[["scenario", "cost", "digs", "shortfall_by_year"]].to_string())
print("Report:", comparison.report("out/budget-cut"))
