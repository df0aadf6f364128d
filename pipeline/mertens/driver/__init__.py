"""Takes any request to its digits: it plans, hands out tasks, uses the cache, and retries."""
