"""Results as JSON, CSV, plots and text."""
