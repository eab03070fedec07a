"""Training each part of a model, and the whole corrector."""
