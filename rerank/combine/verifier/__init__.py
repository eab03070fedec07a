"""This method lets a verifier judge systems for which there are no labels."""
