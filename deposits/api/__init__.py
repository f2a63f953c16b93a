"""The routes that members' software calls."""
