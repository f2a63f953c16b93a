"""What staff do to members, DOIs and batches. It is here because much of it sends mail."""
