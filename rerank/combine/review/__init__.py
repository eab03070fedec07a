"""A few answers about disputed repairs show which systems to trust."""
