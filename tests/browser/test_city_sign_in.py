import pytest

from tests.citizens.conftest import provider  # noqa: F401


@pytest.mark.parametrize("scripts", [True, False])
def test_not_you_signs_her_out_at_the_provider_too(chromium, live_server, provider, scripts):  # noqa: F811
    with chromium.new_context(java_script_enabled=scripts) as browser:
        page = browser.new_page()
        page.goto(f"{live_server.url}/r/town/sign-in/")
        assert provider.signed_in == {"ada"}
        page.get_by_role("button", name="Not you?").click()
        page.get_by_text("now signed out of the city’s account").wait_for()
        assert provider.signed_in == set()
        assert not {"citizen", "id-token"} & {cookie["name"] for cookie in browser.cookies()}
