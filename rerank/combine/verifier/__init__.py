"""The method that lets a verifier judge systems for which there are no labels."""
