"""The admin's pages for members, DOIs and batches. They are here because many of them send mail."""
