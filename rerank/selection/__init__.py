"""Every method scores the edits of lists, and selects among them."""
