from django.apps import AppConfig


class IdeasConfig(AppConfig):
    name = "fairfeed_web.ideas"

    def ready(self) -> None:
        from fairfeed_web.citizens import privacy
        from fairfeed_web.core.access import groups
        from fairfeed_web.ideas import _hooks, _personal_data, reviewing
        from fairfeed_web.imports import _protecting
        from fairfeed_web.rounds import checklist, copying, record, removing, topics
        from fairfeed_web.rounds.record import consequences

        privacy.collecting.connect(_personal_data.collect)
        privacy.erasing.connect(_personal_data.erase)
        record.blacking_out.connect(_personal_data.black_out)
        record.checking.connect(_hooks.warn_of_undecided)
        consequences.closing.connect(_hooks.warn_before_closing)
        _protecting.listing.connect(_hooks.proposals_from_ideas)
        removing.deleting.connect(reviewing.reconsider_duplicates)
        topics.renamed.connect(_hooks.follow_topic)
        copying.copied.connect(_hooks.copy_settings)
        checklist.check(_hooks.has_decided_all)
        checklist.check(_hooks.has_costed_the_shortlist)
        groups.grant(self, "Clerks", ["change_idea"])
