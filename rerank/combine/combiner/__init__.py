"""A combiner is what is learnt about particular systems, for the methods of `combine`."""
