"""The runner of the benchmark. `command` is its entry."""
