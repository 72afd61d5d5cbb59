"""Drives the real kernel through real clients, for the tests, the benchmarks and the notebooks."""
