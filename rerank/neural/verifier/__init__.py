"""A pretrained encoder, fine-tuned to judge all the edits of a sentence in one pass."""
