"""MEMT combines systems by a search through their aligned outputs (Heafield and Lavie 2010)."""
