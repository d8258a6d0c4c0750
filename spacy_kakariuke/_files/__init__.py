"""From the bytes of a user's file to its text: compression, archives, encodings, and a reader for each kind."""
