"""What is learnt about particular systems, for the methods of `combine`: training and storage."""
