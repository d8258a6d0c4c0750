"""A parsed sentence as every question sees it: its phrases, and who fills each role."""
