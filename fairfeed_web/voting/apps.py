from django.apps import AppConfig

from fairfeed_web.core.access import groups


class VotingConfig(AppConfig):
    name = "fairfeed_web.voting"

    def ready(self) -> None:
        from fairfeed_web.citizens import privacy, revoking
        from fairfeed_web.results import auditing
        from fairfeed_web.results.sealing import seals
        from fairfeed_web.rounds import copying, record
        from fairfeed_web.voting import _auditing, _guards, _personal_data, setting_up

        seals.made.connect(_guards.follow_the_shortlist)
        record.checking.connect(_guards.check)
        record.blacking_out.connect(_personal_data.black_out)
        copying.copied.connect(setting_up.copy_rules)
        revoking.warning.connect(_guards.warn_of_ballots)
        privacy.collecting.connect(_personal_data.collect)
        privacy.erasing.connect(_personal_data.erase)
        privacy.holding_back.connect(_guards.hold_back_the_purge)
        auditing.running.connect(_auditing.audit)
        groups.grant(self, "Clerks", ["change_vote"])
