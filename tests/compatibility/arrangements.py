"""The ways in which today's code takes over a release's data. Every check runs on each.

Each is given a new site of today's and the release's legacy, and leaves the site serving.
"""

import subprocess


def data_folder(site, legacy):
    # cp keeps the owner of PostgreSQL's files, which is another user when the tests run as root.
    subprocess.run(["cp", "-a", legacy.folder, site.folder.path], check=True)
    site.serve()


def backup(site, legacy):
    site.environment["RA_SECRET_KEY"] = legacy.secret_key
    site.ra("restore", legacy.backup)
    site.serve()


# To check that a command changes no answer, add a function that calls `data_folder` and then
# `site.ra(COMMAND)`.
ARRANGEMENTS = [data_folder, backup]
