from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "fairfeed_web.imports"
