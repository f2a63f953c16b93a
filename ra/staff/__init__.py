"""The admin site itself: who gets in, what they may do, and the record of what they did."""
