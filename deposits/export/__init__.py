"""Gives a member all its records as deposit files, in zips of a bounded size.

`selection` chooses the DOIs of one zip, `records` and `resources` write each of them, `archive`
packs them with a text that says what is inside, and `responses` serves the zip.
"""
