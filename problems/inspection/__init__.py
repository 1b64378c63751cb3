"""When to inspect, with which tool, and what to repair then."""
