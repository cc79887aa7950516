"""Benchmark runs and their tables."""
