from typing import Any

from django import forms


class TextAreaField(forms.CharField):
    def to_python(self, value: Any) -> str:
        # Browsers count a line break as one character, and then send two.
        return (super().to_python(value) or "").replace("\r\n", "\n")

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self.to_python(initial) != self.to_python(data)
