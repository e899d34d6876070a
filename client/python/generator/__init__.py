"""Writes the generated parts of the package. `make generate` runs it."""
