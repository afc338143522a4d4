"""All settings. With an empty environment the site runs on localhost, on SQLite, with debug off."""

from pathlib import Path

from fairfeed_web import environment as env
from fairfeed_web.citizens._environment import oidc_parameters

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSET_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = env.data_dir()

DEBUG = env.switch("FAIRFEED_DEBUG", False)
SECRET_KEY = env.secret_key(DATA_DIR)
ALLOWED_HOSTS = [*env.items("FAIRFEED_HOSTS"), "localhost", "127.0.0.1", "[::1]"]
DATABASES = {"default": env.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

HTTPS = env.switch("FAIRFEED_HTTPS", False)
PROXIES = int(env.number("FAIRFEED_PROXIES", HTTPS))  # reverse proxies in front; HTTPS needs one
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXIES else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = HTTPS
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
CSRF_COOKIE_HTTPONLY = True
SESSION_COOKIE_AGE = 12 * 3600  # staff only

METRICS_TOKEN = env.metrics_token()
RATE_LIMITS = env.switch("FAIRFEED_RATE_LIMITS", True)
JOINS_PER_HOUR = int(env.number("FAIRFEED_JOINS_PER_HOUR", 3000))  # from one address: room for a large school
IDEAS_PER_HOUR = int(env.number("FAIRFEED_IDEAS_PER_HOUR", 300))  # sent or changed, from one address

LLM_MODEL = env.text("FAIRFEED_LLM_MODEL")
LLM_DEADLINE = env.number("FAIRFEED_LLM_DEADLINE", 5)
LLM_CALLS_PER_CITIZEN = int(env.number("FAIRFEED_LLM_CALLS_PER_CITIZEN", 10))
LLM_CALLS_PER_DAY = int(env.number("FAIRFEED_LLM_CALLS_PER_DAY", 5000))
EMBEDDINGS = env.switch("FAIRFEED_EMBEDDINGS", True)
EMBEDDING_MODEL = env.text("FAIRFEED_EMBEDDING_MODEL")  # at OPENAI_BASE_URL; without it, an offline model
OPENAI_BASE_URL = env.text("OPENAI_BASE_URL")
OPENAI_API_KEY = env.text("OPENAI_API_KEY")

OIDC_ISSUER = env.issuer()
OIDC_CLIENT_ID = env.text("FAIRFEED_OIDC_CLIENT_ID")
OIDC_CLIENT_SECRET = env.text("FAIRFEED_OIDC_CLIENT_SECRET")
OIDC_SCOPES = list(dict.fromkeys(["openid", *env.items("FAIRFEED_OIDC_SCOPES")]))
OIDC_PARAMETERS = oidc_parameters()

EMAIL_HOST, EMAIL_PORT, EMAIL_HOST_USER, EMAIL_HOST_PASSWORD, EMAIL_USE_SSL, EMAIL_USE_TLS = env.mail_server()
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.text("FAIRFEED_MAIL_FROM", f"fairfeed@{ALLOWED_HOSTS[0]}")
PASSWORD_RESET_TIMEOUT = 3600

INSTALLED_APPS = [
    "fairfeed_web.core",
    "fairfeed_web.rounds",
    "fairfeed_web.imports",
    "fairfeed_web.citizens",
    "fairfeed_web.interests",
    "fairfeed_web.feed",
    "fairfeed_web.results",
    "fairfeed_web.voting",
    "fairfeed_web.ideas",
    "fairfeed_web.lab",
    "fairfeed_web.studies",
    "fairfeed_web.demo",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "rest_framework",
    "drf_spectacular",
]
MIDDLEWARE = [
    "fairfeed_web.core.web.metrics.middleware",
    "django.middleware.security.SecurityMiddleware",
    "fairfeed_web.core.web.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "fairfeed_web.core.web.middleware.limit_uploads",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "fairfeed_web.core.web.languages.middleware",
    "fairfeed_web.core.web.middleware.KnownHosts",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "fairfeed_web.core.web.middleware.ErrorPages",
]
ROOT_URLCONF = "fairfeed_web.urls"
WSGI_APPLICATION = "fairfeed_web.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "fairfeed_web.core.templatetags.text",
            ],
        },
    }
]
MESSAGE_STORAGE = "django.contrib.messages.storage.cookie.CookieStorage"
# By its released path, which the sessions of staff hold.
AUTHENTICATION_BACKENDS = ["fairfeed_web.core.logins.ThrottledBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]

LOGIN_URL = "lab:login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "lab:home"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("de", "Deutsch"), ("es", "Español"), ("fr", "Français"), ("pl", "Polski")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_DIR / "static"]
WHITENOISE_USE_FINDERS = (
    True  # files are served from where they are installed: there is no collectstatic step
)
MEDIA_ROOT = DATA_DIR / "uploads"
MEDIA_URL = "/media/"
DATA_UPLOAD_MAX_MEMORY_SIZE = 1_000_000
STAFF_UPLOAD_MAX_SIZE = 100_000_000  # above each form's own limit, which has the better message
PICTURE_UPLOAD_MAX_SIZE = 16_000_000  # likewise, on the pages at which anyone may send a picture:
PICTURE_UPLOAD_PATHS = r"/r/[\w-]+/ideas/(new|\d+)/"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "fairfeed_web.core.web.api.Negotiation",
    "DEFAULT_PARSER_CLASSES": ["fairfeed_web.core.web.api.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.PageNumberPagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "fairfeed_web.core.web.api.handle_error",
    "PAGE_SIZE": 50,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "FairFeed",
    "DESCRIPTION": "Join a round, declare interests, read the feed and rate proposals.",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "ENUM_NAME_OVERRIDES": {"PhaseEnum": ["draft", "open", "closed"]},
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "fairfeed_web.core.web.api.add_common_errors",
    ],
}

# Job state lives in the database, and Celery only carries ids. Without Redis it does so through a folder.
REDIS_URL = env.redis_url()
CELERY_BROKER_URL = REDIS_URL or "filesystem://localhost"
CELERY_BROKER_TRANSPORT = None if REDIS_URL else "fairfeed_web.core.jobs.folder_broker:Transport"
CELERY_BROKER_TRANSPORT_OPTIONS = env.broker_options(DATA_DIR)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_QUEUES: dict[str, dict] = {
    "celery": {},
    "lab": {},
}  # so that a long simulation holds up nothing else
CELERY_TASK_ROUTES = {"fairfeed_web.lab.*": {"queue": "lab"}}
CELERY_BEAT_SCHEDULE = {
    "requeue": {"task": "fairfeed_web.lab.tasks.requeue", "schedule": 10, "options": {"expires": 10}},
    "odds": {"task": "fairfeed_web.feed.tasks.refresh_odds", "schedule": 10, "options": {"expires": 10}},
    "seal": {
        "task": "fairfeed_web.results.tasks.seal_closed_rounds",
        "schedule": 10,
        "options": {"expires": 10},
    },
    "vote": {
        "task": "fairfeed_web.voting.tasks.seal_closed_votes",
        "schedule": 10,
        "options": {"expires": 10},
    },
    "index": {"task": "fairfeed_web.interests.tasks.index_unclosed_rounds", "schedule": 300},
    "uploads": {"task": "fairfeed_web.rounds.tasks.discard_old_uploads", "schedule": 3600},
    "tidy": {"task": "fairfeed_web.core.tasks.tidy", "schedule": 3600},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "fairfeed_web.core.logs.Formatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"level": "WARNING"}, "django.request": {"level": "ERROR"}},
}
