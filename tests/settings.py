"""The real settings on a scratch data folder, whatever the developer's shell has set."""

import os
import tempfile

for name in [name for name in os.environ if name.startswith("RA_")]:
    if name != "RA_REFERENCE_DATA" and not name.startswith("RA_TEST_"):
        del os.environ[name]
if "RA_TEST_DATA_DIR" not in os.environ:  # xdist's workers share their parent's server.
    os.environ["RA_TEST_DATA_DIR"] = tempfile.mkdtemp(prefix="ra-test-")
os.environ["RA_DATA_DIR"] = os.environ["RA_TEST_DATA_DIR"]
os.environ["RA_BASE_URL"] = "http://ra.test"

from ra.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
