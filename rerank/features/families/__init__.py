"""Families of features that look at the same thing share a file."""
