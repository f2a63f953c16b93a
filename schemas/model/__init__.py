"""What readers produce and the database stores: the kernel, the work and the record."""
