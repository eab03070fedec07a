"""Users' files: encodings, streams and whole writes. All reading and writing goes through here."""
