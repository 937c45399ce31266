"""Circuits as SPICE text, and the engines that run it."""
