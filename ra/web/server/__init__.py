"""What `ra.wsgi` adds around Django in a web process: periodic chores, and limits on uploads."""
