"""This package reads the rows of tables, however saved, and tells what their columns hold."""
