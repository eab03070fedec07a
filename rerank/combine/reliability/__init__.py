"""This method combines systems with no labels, by how far each can be relied on."""
