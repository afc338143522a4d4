from django.urls import path

from fairfeed_web.interests import api as endpoints
from fairfeed_web.interests import views

pages = [
    path("", views.start, name="round"),
    path("describe/", views.describe, name="describe"),
    path("interests/", views.review, name="interests"),
]
api = [
    path("interpret/", endpoints.InterpretView.as_view()),
    path("interests/", endpoints.InterestsView.as_view()),
]
