"""Takes an upload off the wire, opens its archives and signatures, and stores its batches."""
