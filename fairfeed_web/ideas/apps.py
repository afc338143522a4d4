from django.apps import AppConfig


class IdeasConfig(AppConfig):
    name = "fairfeed_web.ideas"
