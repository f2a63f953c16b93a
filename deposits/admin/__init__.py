"""The admin's pages for members, DOIs and batches.

They are in `deposits` because many of them send mail.
"""
