"""Benchmarks of whole processes. See docs/reference/performance.md."""
