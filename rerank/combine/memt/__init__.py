"""System combination by a search through the aligned outputs (Heafield and Lavie 2010)."""
