"""The commands of docs/backup.md, as they stand there."""

import io
import re
import shutil
import subprocess

from PIL import Image

from tests.factories import CHECKOUT
from tests.operations.clients import Browser, Round, ok
from tests.operations.sites import Site
from tests.operations.traffic import rating
from tests.processes import fairfeed

NAMES = {"postgresql": "PostgreSQL", "sqlite": "SQLite"}


def follow(heading, site, folder, programs):
    manual = (CHECKOUT / "docs" / "backup.md").read_text()
    commands = re.search(rf"# {heading}\n\n```sh\n(.*?)```", manual, re.DOTALL)[1]
    env = site.shell_environment(*programs)
    result = subprocess.run(["sh", "-euc", commands], cwd=folder, env=env, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def upload_logo(site, round):
    Image.new("RGB", (8, 8), "teal").save(picture := io.BytesIO(), "PNG")
    clerk, files = Browser(site.url).log_in(), {"logo": ("logo.png", picture.getvalue())}
    assert clerk.submit(clerk.admin_page(round) + "change/", files).status_code == 302
    return re.search(r"/media/pictures/\w+\.webp", clerk.get(f"/r/{round.slug}/").text)[0]


def test_a_backup_taken_during_traffic_restores_into_an_empty_place(request, engine, site, tmp_path):
    postgres = request.getfixturevalue("postgres") if engine == "postgresql" else None
    programs = [postgres.programs] if postgres else []
    finished, live = site.open_round(), site.open_round()
    with rating([finished.join() for _ in range(4)]):
        logo = upload_logo(site, finished)
    finished.command("close_round")
    used, unused = live.codes(2)

    with rating([live.join() for _ in range(4)]) as raters:
        ok(live.join(code=used).rate(live.ids[0], 1))
        before = [set(rater.acknowledged.copy()) for rater in raters]
        follow(f"Back up {NAMES[engine]}", site, tmp_path, programs)
    assert [rater.ending for rater in raters] == [None] * 4
    assert {path.stat().st_mode & 0o077 for path in tmp_path.iterdir()} == {0}

    copy = Site(tmp_path / "restored", **{"DATABASE_URL": postgres.create("restored")} if postgres else {})
    follow(f"Restore {NAMES[engine]}", copy, tmp_path, programs)
    shutil.rmtree(tmp_path / "backup")
    with copy.serving():
        assert ok(Round(copy, finished.slug).call("GET", "results/")) == ok(finished.call("GET", "results/"))
        picture = Browser(copy.url).get(logo)
        assert (picture.status_code, picture.content) == (200, Browser(site.url).get(logo).content)
        live.site = copy
        assert all(
            rated <= rater.citizen.ratings().keys() for rated, rater in zip(before, raters, strict=True)
        )
        assert live.join(code=used).ratings() == {live.ids[0]: 1}
        live.join(code=unused).onboard_and_rate()
    assert live.audit()[1] == 6


def test_a_backup_overwrites_nothing_and_leaves_nothing_when_it_fails(tmp_path):
    data = tmp_path / "data"
    assert "exists already" in fairfeed(data, "backup", tmp_path).stderr
    result = fairfeed(data, "backup", tmp_path / "backup")
    assert (result.returncode, "There is no database" in result.stderr) == (1, True)
    assert list(tmp_path.iterdir()) == [data]
