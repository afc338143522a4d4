from django.apps import AppConfig

from fairfeed_web.core.access import groups
from fairfeed_web.core.wording.for_staff import say_lazy


class StudiesConfig(AppConfig):
    name = "fairfeed_web.studies"
    verbose_name = say_lazy("Studies")

    def ready(self) -> None:
        from fairfeed_web.citizens import joining, privacy, visits
        from fairfeed_web.interests.services import first_confirmed
        from fairfeed_web.studies import enrolment, observing, personal_data, views

        visits.DETOURS.append(views.detour)
        joining.joined_by_api.connect(enrolment.answer)
        first_confirmed.connect(observing.note_onboarding)
        privacy.collecting.connect(personal_data.collect)
        privacy.erasing.connect(personal_data.erase)

        actions, models = ("add", "change", "delete", "view"), ("study", "arm", "question")
        groups.grant(self, "Researchers", [f"{action}_{model}" for action in actions for model in models])
