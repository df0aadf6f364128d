"""The L-values of a primitive real character: a file for each way, and `ways` to choose."""
