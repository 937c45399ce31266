"""Tables and formulas taken from standards."""
