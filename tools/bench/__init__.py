"""The benchmarks: python -m tools.bench [SECTION ...]"""
