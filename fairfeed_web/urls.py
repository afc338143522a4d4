from django.contrib import admin
from django.contrib.auth.decorators import permission_required
from django.contrib.contenttypes.views import shortcut
from django.urls import include, path, re_path
from django.views.i18n import set_language
from drf_spectacular.views import SpectacularAPIView

from fairfeed_web.citizens import sign_in
from fairfeed_web.citizens import urls as citizens
from fairfeed_web.core.access import passwords
from fairfeed_web.core.web import metrics, theme
from fairfeed_web.core.web import views as core
from fairfeed_web.core.wording.for_staff import say_lazy
from fairfeed_web.feed import urls as feed
from fairfeed_web.ideas import urls as ideas
from fairfeed_web.interests import urls as interests
from fairfeed_web.lab import urls as lab
from fairfeed_web.results import urls as results
from fairfeed_web.rounds import urls as rounds
from fairfeed_web.rounds.views import home
from fairfeed_web.studies import urls as studies
from fairfeed_web.voting import urls as voting

admin.site.site_header = admin.site.site_title = "FairFeed"
admin.site.index_title = say_lazy("Administration")
# Django's own asks for no permission, and would tell any staff member the secret address of a preview.
view_on_site = admin.site.admin_view(permission_required("rounds.view_round", raise_exception=True)(shortcut))

pages = [*citizens.pages, *interests.pages, *feed.pages, *results.pages, *voting.pages, *ideas.pages]
api = [*feed.api, *interests.api, *citizens.api, *rounds.api, *results.api, *voting.api, *ideas.api]

urlpatterns = [
    path("r/<slug:slug>/", include([*pages, *studies.pages])),
    path("api/v1/rounds/<slug:slug>/", include([*api, *studies.api])),
    path("", home, name="home"),
    path("api/v1/simulations/", include(lab.api)),
    path("lab/", include((lab.pages, "lab"))),
    path("api/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("admin/r/<path:content_type_id>/<path:object_id>/", view_on_site),
    path("admin/reset/", include(passwords)),
    path("admin/", admin.site.urls),
    path("oidc/callback/", sign_in.callback, name="oidc_callback"),
    path("language/", set_language, name="language"),
    re_path(r"^theme/(?P<colour>[0-9a-f]{6})\.css$", theme.stylesheet, name="theme"),
    path("metrics", metrics.page),
    path("healthz", core.healthz),
    re_path(r"^media/(?P<name>pictures/[0-9a-f]{32}\.webp)$", core.picture),
]

handler400 = core.bad_request
handler403 = core.forbidden
handler404 = core.not_found
handler500 = core.server_error
