"""The list of a member's DOIs: its filters, its orders, and its download."""
