"""Reliability methods. They know no physics."""
