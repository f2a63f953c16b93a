"""What all HTTP routes share: errors, negotiation, middleware, forms and downloads."""
