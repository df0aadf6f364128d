"""Single questions from the commands and the API, which write no result file."""
