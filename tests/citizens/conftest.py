import pytest

from fairfeed_web.citizens import codes as voter_codes
from fairfeed_web.citizens.sign_in import oidc
from tests.citizens.provider import Provider
from tests.factories import make_round


@pytest.fixture
def round(db):
    return make_round(access="code")


@pytest.fixture
def codes(round):
    return voter_codes.issue(round, 5, by="clerk").codes


@pytest.fixture
def provider(db, settings):
    with Provider() as provider:
        settings.OIDC_ISSUER, settings.OIDC_SCOPES = provider.url, ["openid", "address"]
        settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = "fairfeed", provider.secret
        oidc._client.cache_clear()
        make_round(access="oidc", required_claim="address.postal_code", claim_values="803*")
        yield provider
        provider.shutdown()
