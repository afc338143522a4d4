class Refusal(Exception):
    """A service's "no". The message is for people; pages, the API and commands each pass it on."""

    code = "refused"
    status = 409
    headers: dict[str, str] = {}
