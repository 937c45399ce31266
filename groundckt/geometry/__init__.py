"""Buried conductors: as drawn, joined and cut into segments."""
