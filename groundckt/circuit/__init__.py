"""One circuit representation, shared by the SPICE writer, the phasor solver and the PySpice adapter."""
