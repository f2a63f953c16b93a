"""What stands between the web server and a view: middleware, shortcuts, limits and chores."""
