"""The power system as a circuit, and its phasor solution."""
