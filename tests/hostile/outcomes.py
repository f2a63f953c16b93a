"""What must hold after any input."""

from deposits.models import Batch


def unfinished_batches():
    """Return the state of each batch that waits or was set aside."""
    batches = Batch.objects.all()
    return [one.state for one in batches if one.is_waiting or one.state == Batch.State.SET_ASIDE]
