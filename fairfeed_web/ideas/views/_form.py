"""The one form, for sending an idea and for changing it."""

import base64
import io

from django import forms
from django.http import HttpRequest

from fairfeed_web.core.web.forms import TextAreaField
from fairfeed_web.ideas import drafts
from fairfeed_web.ideas.drafts import Draft


class IdeaForm(forms.Form):
    """It only carries her words. `Draft.checked` judges them.

    A browser forgets a chosen file when a page comes back, so the picture returns in the field `carried`.
    """

    title = forms.CharField(required=False)
    description = TextAreaField(required=False)
    topic = forms.CharField(required=False)
    suggested = forms.CharField(required=False)  # the topic, if she has not chosen it herself
    district = forms.CharField(required=False)
    place = forms.CharField(required=False)
    picture = forms.Field(required=False)
    code = forms.CharField(required=False)

    carried = ""

    def carry(self, picture: bytes) -> None:
        self.carried = base64.b64encode(picture).decode()

    def take_picture(self, request: HttpRequest) -> bytes:
        """The one that she has just chosen, or else the one that the form carried."""
        if (upload := request.FILES.get("picture")) and upload.file:
            picture = drafts.encoded(upload.file)
        elif self.carried:
            sent, self.carried = self.carried, ""  # if it is damaged, it must not come back
            picture = drafts.encoded(io.BytesIO(_decoded(sent)))
        else:
            picture = b""
        self.carry(picture)
        return picture

    def draft(self, picture: bytes) -> Draft:
        texts = {name: self.cleaned_data[name] for name in drafts.TEXTS}
        if texts["topic"] == self.cleaned_data["suggested"]:
            texts["topic"] = ""
        return Draft(**texts, picture=picture)

    def suggest(self, topic: str) -> None:
        self.data = {name: self.data.get(name) for name in self.fields} | {"topic": topic, "suggested": topic}

    @classmethod
    def sent_with(cls, request: HttpRequest) -> "IdeaForm":
        form = cls(request.POST)
        form.carried = "" if "no_picture" in request.POST else request.POST.get("carried", "")
        return form


def _decoded(text: str) -> bytes:
    try:
        return base64.b64decode(text)
    except ValueError:
        return b""
