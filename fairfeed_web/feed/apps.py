from django.apps import AppConfig


class FeedConfig(AppConfig):
    name = "fairfeed_web.feed"

    def ready(self) -> None:
        from fairfeed_web.citizens import privacy, revoking
        from fairfeed_web.feed import batches, personal_data, tallies
        from fairfeed_web.interests import chips

        chips.foreseeing.connect(batches.foresee)
        privacy.collecting.connect(personal_data.collect)
        privacy.erasing.connect(personal_data.erase)
        revoking.counting_changed.connect(tallies.shift)
