"""One module per kind of study: inputs in, a frozen result out."""
