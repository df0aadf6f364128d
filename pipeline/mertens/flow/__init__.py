"""From a request to digits: the order of the steps, and their parameters."""
