"""How each part of a model is stored and loaded."""
