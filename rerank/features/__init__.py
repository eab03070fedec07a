"""Features of edits, one file a family."""
