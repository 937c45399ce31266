"""Waveforms: lightning currents, and measurements on sampled signals."""
