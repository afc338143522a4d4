from django.urls import path

from fairfeed_web.studies import api as endpoints
from fairfeed_web.studies import views

pages = [
    path("study/", views.study, name="study"),
    path("study/consent/", views.consent, name="consent"),
    path("study/check/", views.blind_check, name="blind_check"),
    path("study/questions/", views.questionnaire, name="questionnaire"),
]
api = [
    path("study/", endpoints.StudyView.as_view()),
    path("study/withdraw/", endpoints.WithdrawView.as_view()),
    path("study/check/", endpoints.CheckView.as_view()),
    path("study/answers/", endpoints.AnswersView.as_view()),
]
