"""Members, their prefixes, accounts and API keys, and how they sign in."""
