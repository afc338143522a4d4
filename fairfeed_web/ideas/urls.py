from django.urls import path

from fairfeed_web.ideas import api as endpoints
from fairfeed_web.ideas.views import _reading, _writing

pages = [
    path("ideas/", _reading.mine, name="my_ideas"),
    path("ideas/new/", _writing.new, name="new_idea"),
    path("ideas/similar/", _writing.similar, name="similar_proposals"),
    path("ideas/declined/", _reading.declined, name="declined_ideas"),
    path("ideas/of/<str:token>/", _reading.mine_by_link, name="my_ideas_by_link"),
    path("ideas/<int:idea_id>/", _writing.change, name="change_idea"),
    path("ideas/<int:idea_id>/withdraw/", _writing.withdraw, name="withdraw_idea"),
]
api = [
    path("ideas/", endpoints.IdeasView.as_view()),
    path("ideas/similar/", endpoints.SimilarView.as_view()),
    path("ideas/declined/", endpoints.DeclinedView.as_view()),
    path("ideas/<int:idea_id>/", endpoints.IdeaView.as_view()),
]
