"""The pages for signing in, colleagues, API keys, settings and prefixes."""
