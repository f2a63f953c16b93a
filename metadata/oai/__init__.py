"""OAI-PMH 2.0: our feed, and the mirroring of other agencies'."""
