"""What a typed text finds, and how well each record fits it."""
