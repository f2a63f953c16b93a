"""What workers do: the queue, the pipeline that applies a batch, and a batch's state."""
