"""The families of features, with a file for those that look at the same thing."""
