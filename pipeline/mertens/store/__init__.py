"""What is kept on disk: cached tails, result files and their provenance."""
