"""From a config to result files: what is left to do, the writing, and the status."""
