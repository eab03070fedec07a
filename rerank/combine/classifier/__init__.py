"""The edit classifier: its method, model, training and storage."""
