"""From a request to a plan: which tails it takes, and which steps turn them into intervals."""
