"""Our own batch format: the DOI kernel, the details beside it, and the envelope round both."""
