"""This package estimates with no labels how far each system can be relied on."""
