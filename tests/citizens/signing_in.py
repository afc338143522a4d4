import requests
from django.test import Client

WELCOME = "You are signed in"


def follow(address):
    """Where the provider sends her from this address."""
    return requests.get(address, allow_redirects=False, timeout=5).headers["Location"]


def sign_in(browser=None):
    browser = browser or Client()
    return browser.get(follow(browser.get("/r/town/sign-in/")["Location"]), follow=True)
