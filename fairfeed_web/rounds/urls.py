from django.urls import path

from fairfeed_web.rounds.api import RoundView

api = [path("", RoundView.as_view())]
