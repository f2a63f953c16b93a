"""Answers files of queries, in the request or through a worker."""
