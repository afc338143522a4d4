from django.apps import AppConfig


class VotingConfig(AppConfig):
    name = "fairfeed_web.voting"
