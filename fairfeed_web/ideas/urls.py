from django.urls import path

from fairfeed_web.ideas import api as endpoints
from fairfeed_web.ideas.views import reading, writing

pages = [
    path("ideas/", reading.mine, name="my_ideas"),
    path("ideas/new/", writing.new, name="new_idea"),
    path("ideas/similar/", writing.similar, name="similar_proposals"),
    path("ideas/declined/", reading.declined, name="declined_ideas"),
    path("ideas/of/<str:token>/", reading.mine_by_link, name="my_ideas_by_link"),
    path("ideas/<int:idea_id>/", writing.change, name="change_idea"),
    path("ideas/<int:idea_id>/withdraw/", writing.withdraw, name="withdraw_idea"),
]
api = [
    path("ideas/", endpoints.IdeasView.as_view()),
    path("ideas/similar/", endpoints.SimilarView.as_view()),
    path("ideas/declined/", endpoints.DeclinedView.as_view()),
    path("ideas/<int:idea_id>/", endpoints.IdeaView.as_view()),
]
