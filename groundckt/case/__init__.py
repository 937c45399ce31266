"""The case file: TOML into validated, immutable objects."""
