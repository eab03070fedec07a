"""What every method is: it scores the edits of lists, and selects among them."""
