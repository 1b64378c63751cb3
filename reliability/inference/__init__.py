"""Learning from data: tools, growth, and any model's parameters."""
