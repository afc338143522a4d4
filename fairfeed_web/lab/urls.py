from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path
from rest_framework.routers import SimpleRouter

from fairfeed_web.lab import views
from fairfeed_web.lab.api import JobViewSet

pages = [
    path("", views.home, name="home"),
    path("login/", LoginView.as_view(template_name="lab/login.html"), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("new/", views.new, name="new"),
    path("upload/", views.upload, name="upload"),
    path("<int:job_id>/", views.job, name="job"),
    path("<int:job_id>/cancel/", views.act, {"action": "cancel"}, name="cancel"),
    path("<int:job_id>/rerun/", views.act, {"action": "rerun"}, name="rerun"),
    path("<int:job_id>/files/<str:name>", views.file, name="file"),
]

router = SimpleRouter()
router.register("", JobViewSet, "simulation")
api = router.urls
