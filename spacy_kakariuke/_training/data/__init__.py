"""What models learn from: gold corpora, raw text, and a teacher's labels."""
