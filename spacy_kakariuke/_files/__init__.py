"""From the bytes of a user's file to its text: compression, archives, encodings, tables and pages."""
