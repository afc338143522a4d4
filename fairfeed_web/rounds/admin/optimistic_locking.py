"""A form that was opened before somebody else's change is never saved over it."""

import hashlib
import json
from contextlib import suppress
from datetime import datetime
from typing import Any

from django import forms
from django.utils.text import Truncator

from fairfeed_web.core.wording.for_staff import say


class Fresh(forms.BaseForm):
    """Its page sends `seen` back: a fingerprint of each value as the page first showed it."""

    refusal = ""  # of the service that saving it called

    @property
    def seen(self) -> str:
        return json.dumps({name: _fingerprint(value) for name, value in self._stored().items()})

    def _post_clean(self) -> None:
        if self.refusal:
            self.add_error(None, self.refusal)
        if conflicts := self._conflicts():
            self.add_error(
                None,
                say("This was changed after you opened it, so nothing was saved. What you typed is kept."),
            )
            for conflict in conflicts:
                self.add_error(None, conflict)
            self.add_error(None, say("Look it over, and save again."))
        else:
            super()._post_clean()  # type: ignore[misc]

    def _stored(self) -> dict[str, Any]:
        return {
            bound.name: bound.field.prepare_value(bound.initial) for bound in self if not bound.field.disabled
        }

    def _conflicts(self) -> list[str]:
        """Where she left the old value alone, the form now holds the newer one."""
        seen: Any = {}
        with suppress(ValueError, RecursionError):
            seen = json.loads(self.data.get("seen", "{}"))
        conflicts, self.data = [], self.data.copy()  # type: ignore[attr-defined]
        for name, stored in self._stored().items() if isinstance(seen, dict) else ():
            bound = self[name]
            if seen.get(name) in (None, _fingerprint(stored)) or not bound._has_changed():  # type: ignore[attr-defined]
                continue
            now = Truncator(_text(stored)).chars(200)
            if _fingerprint(bound.data) == seen[name]:
                values = (
                    stored if isinstance(stored, list) else [] if stored in (None, False) else [_text(stored)]
                )
                self.data.setlist(bound.html_name, values)  # type: ignore[attr-defined]
                conflicts.append(
                    say(
                        "%(label)s is now “%(now)s”, and the form below has taken that over.",
                        label=bound.label,
                        now=now,
                    )
                )
            else:
                yours = Truncator(_text(bound.data)).chars(200)
                conflicts.append(
                    say(
                        "%(label)s is now “%(now)s”, and you have “%(yours)s”.",
                        label=bound.label,
                        now=now,
                        yours=yours,
                    )
                )
        return conflicts


class FreshForm(Fresh, forms.ModelForm):
    def _conflicts(self) -> list[str]:
        return super()._conflicts() if self.instance.pk else []


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(sorted(map(_text, value)))
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%dT%H:%M}"
    return "" if value is None else str(value).replace("\r\n", "\n").strip()


def _fingerprint(value: Any) -> str:
    return hashlib.sha256(_text(value).encode(errors="replace")).hexdigest()[:12]
