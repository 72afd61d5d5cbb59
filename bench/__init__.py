"""The benchmarks: python -m bench [SECTION ...]"""
