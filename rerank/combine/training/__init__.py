"""The methods' trainings share lists with gold edits, labels, and comparisons on dev."""
