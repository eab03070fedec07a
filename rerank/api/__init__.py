"""The main jobs, on strings in memory."""
