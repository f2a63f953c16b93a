"""Application profiles, and the services that they bring."""
