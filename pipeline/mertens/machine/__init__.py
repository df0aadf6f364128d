"""This process, and the cores, memory and disk that it may use."""
