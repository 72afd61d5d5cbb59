"""Drives the real kernel through real clients, for the tests, the benchmarks and the notebooks."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
