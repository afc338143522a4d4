from django.core.validators import RegexValidator, URLValidator
from django.db import models

from fairfeed_web.core.wording.for_staff import say_lazy
from fairfeed_web.rounds.models.validators import validate_country


class Presentation(models.Model):
    """How a round speaks and looks. Nothing here can move a result."""

    description = models.TextField(
        say_lazy("description"),
        max_length=2000,
        blank=True,
        help_text=say_lazy("Shown on the round's first page."),
    )
    next_steps = models.TextField(
        say_lazy("what happens to the shortlist"),
        max_length=500,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("Such as: The council votes on the shortlist in June."),
    )
    help_contact = models.CharField(
        say_lazy("contact for help"),
        max_length=200,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy("An e-mail address, a phone number or both."),
    )
    idea_link = models.URLField(
        say_lazy("link for submitting an idea"),
        max_length=500,
        blank=True,
        default="",
        db_default="",
        validators=[URLValidator(["http", "https"])],
    )
    city_name = models.CharField(say_lazy("city name"), max_length=100, blank=True)
    country = models.CharField(
        say_lazy("country"),
        max_length=2,
        blank=True,
        default="",
        db_default="",
        validators=[validate_country],
        help_text=say_lazy("Such as DE, for the Pabulib file. Blank: the time zone's."),
    )
    letter_text = models.TextField(
        say_lazy("text of the code letter"),
        max_length=1500,
        blank=True,
        default="",
        db_default="",
        help_text=say_lazy(
            "Replaces the letter's opening sentences. The dates, the code and how to use it are added."
        ),
    )
    logo = models.ImageField(say_lazy("logo"), upload_to="pictures", blank=True)
    colour = models.CharField(
        say_lazy("colour"),
        max_length=7,
        blank=True,
        validators=[RegexValidator(r"^#[0-9a-fA-F]{6}\Z", say_lazy("Write the colour like #14584f."))],
        help_text=say_lazy("Of buttons and links, such as #14584f. One too light to read is darkened."),
    )
    privacy_notice = models.TextField(
        say_lazy("privacy notice"),
        max_length=20_000,
        blank=True,
        help_text=say_lazy(
            "Who is responsible, on what legal basis, and whom to ask. FairFeed adds what it stores."
        ),
    )
    imprint = models.TextField(say_lazy("imprint"), max_length=5000, blank=True)

    class Meta:
        abstract = True
