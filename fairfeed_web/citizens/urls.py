from django.urls import path

from fairfeed_web.citizens.api import JoinView

api = [path("join/", JoinView.as_view())]
