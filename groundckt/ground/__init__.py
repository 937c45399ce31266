"""Ladder, coupled, reduced and fitted circuits from field matrices."""
