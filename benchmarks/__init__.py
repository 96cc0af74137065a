"""Benchmarks beside other programs. Run `python -m benchmarks --help`."""
