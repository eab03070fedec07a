"""The ranker: its method, model, training and storage."""
