"""The real settings, cut off from any real data folder, language model or server."""

import atexit
import os
import shutil
import tempfile

folder = tempfile.mkdtemp(prefix="fairfeed-test-")
atexit.register(shutil.rmtree, folder, ignore_errors=True)
for name in list(os.environ):
    if name.startswith(("FAIRFEED_", "OPENAI_", "REDIS_URL")):
        del os.environ[name]
os.environ["FAIRFEED_DATA_DIR"] = folder

from fairfeed_web.settings import *  # noqa: E402, F403
from fairfeed_web.settings import DATABASES  # noqa: E402

# A file, not memory: browser and concurrency tests open several connections, as production does.
on_sqlite = "sqlite" in DATABASES["default"]["ENGINE"]
DATABASES["default"]["TEST"] = {
    "NAME": f"{folder}/test.sqlite3" if on_sqlite else f"test_fairfeed_{os.getpid()}"
}
DATABASES["default"]["CONN_MAX_AGE"] = 0
EMBEDDINGS = False  # words alone are exact and quick; the tests of meaning turn it on
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
