"""Renewal of segments when the reliability of their system falls to a threshold."""
