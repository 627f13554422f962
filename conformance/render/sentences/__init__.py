"""What the terminal, the documents and JUnit all say, as plain text, so that they cannot disagree."""
