"""The ZIP: the rules of plugins.qgis.org, and its life in the real QGIS."""

import configparser
import json
import re
import sys
import zipfile
from pathlib import Path

import pytest
from support_installs import attempt, printed, product_files

from support import ROOT

PACKAGE = (sys.executable, ROOT / "scripts/package")
REPOSITORY = "https://example.org/design%20flood"
# What the site's validator insists on.
REQUIRED = "name description version qgisMinimumVersion author email about tracker repository"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    addresses = ("--repository", f"{REPOSITORY}.git", "--email", "floods@example.org")
    return Path(printed(*PACKAGE, tmp_path_factory.mktemp("zip"), *addresses).strip())


@pytest.fixture(scope="module")
def unpacked(built):
    with zipfile.ZipFile(built) as archive:
        archive.extractall(built.parent)
    return built.parent / "designflood"


def test_it_holds_the_whole_product_in_one_folder_and_nothing_else(built):
    with zipfile.ZipFile(built) as archive:
        entries = archive.infolist()
    assert sorted(e.filename for e in entries) == sorted(
        f"designflood/{name}" for name in product_files()
    )
    assert not [e.filename for e in entries if e.external_attr >> 16 & 0o111]
    assert not [e.filename for e in entries if re.search(r"\.\.|\.(pyc|nb.|sh|so)$", e.filename)]
    assert built.stat().st_size < 25_000_000


def test_its_metadata_has_what_the_site_requires(unpacked):
    parser = configparser.ConfigParser()
    parser.optionxform = str
    parser.read(unpacked / "metadata.txt", "utf-8")
    metadata = dict(parser["general"])
    assert [key for key in REQUIRED.split() if not metadata.get(key)] == []
    assert (metadata["homepage"], metadata["tracker"]) == (REPOSITORY, f"{REPOSITORY}/issues")
    assert (unpacked / metadata["icon"]).is_file()
    for package in ("NumPy", "SciPy", "pandas", "matplotlib", "numba"):
        assert package in metadata["about"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--repository", REPOSITORY), "needs both --repository and --email"),
        (
            ("--repository", "git@example.org:a.git", "--email", "a@example.org"),
            "not a web address",
        ),
        (("--repository", REPOSITORY, "--email", "nobody"), "not an e-mail address"),
    ],
)
def test_addresses_that_the_site_would_refuse_build_nothing(tmp_path, options, message):
    assert message in attempt(*PACKAGE, tmp_path, *options).stderr
    assert list(tmp_path.iterdir()) == []


def test_the_manuals_links_and_images_lead_to_files_within_it(unpacked):
    links = [
        (page, link)
        for page in unpacked.rglob("*.md")
        for link in re.findall(r"\]\((?!\w+:)([^)#\s]+)", page.read_text("utf-8"))
    ]
    assert len(links) > 20
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_bandit_finds_nothing_at_any_severity(unpacked):
    options = ("--quiet", "--ignore-nosec", "--format", "json", "--recursive")
    report = json.loads(attempt(sys.executable, "-m", "bandit", *options, unpacked).stdout)
    found = [f"{r['filename']}:{r['line_number']} {r['issue_text']}" for r in report["results"]]
    assert report["metrics"]["_totals"]["loc"] > 10_000
    assert found + report["errors"] == []


def test_a_fresh_profile_installs_it_runs_a_model_unloads_it_and_reloads_it(built, tmp_path):
    options = ("--nologo", "--noversioncheck", "--lang", "en", "--profiles-path", tmp_path)
    done = attempt(
        *("xvfb-run", "-a", "qgis", *options, "--code", ROOT / "tests/zip_session.py"),
        folder=tmp_path,
        DESIGN_FLOOD_SESSION=tmp_path,
        DESIGN_FLOOD_ZIP=built,
        PATH="/usr/bin:/bin",
        QT_QPA_PLATFORM="xcb",
    )
    assert (tmp_path / "seen.json").exists(), done.stdout + done.stderr
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert "error" not in seen, seen["error"]
    assert Path(seen["file"]).is_relative_to(tmp_path / "profiles/default/python/plugins")
    absent, present = {"provider": False, "menus": 0}, {"provider": True, "menus": 1}
    assert seen["states"] == [absent, present, absent, present]
    assert seen["stale modules"] == []
    first, again = seen["peaks"]
    assert (len(first), min(first) > 0, again) == (21, True, first)
