"""Green's functions, segment integrals and the R, L, C and Z matrices of buried conductors."""
