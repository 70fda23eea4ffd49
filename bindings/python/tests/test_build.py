"""The release's wheels, and the source distribution."""

from __future__ import annotations

import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import jumpvol_build
import pytest


@pytest.mark.parametrize("release, expected", [
    ("v1.2.3", "1.2.3"),
    ("1.2.0-rc.1", "1.2.0rc1"),
    ("0.99.0-SNAPSHOT-a5c1e60", "0.99.0+snapshot.a5c1e60"),
    ("v1.2.3-4-ga5c1e60", "1.2.3+4.ga5c1e60"),
])
def test_versions(release: str, expected: str) -> None:
    assert jumpvol_build.python_version(release) == expected


@pytest.mark.parametrize("target, platform, program", [
    ("linux/arm64", "manylinux_2_17_aarch64.manylinux2014_aarch64", "bayes"),
    ("darwin/amd64", "macosx_12_0_x86_64", "bayes"),
    ("windows/amd64", "win_amd64", "bayes.exe"),
])
def test_release_wheel(target: str, platform: str, program: str, tmp_path: Path) -> None:
    (tmp_path / "binary").write_text("the binary")
    (tmp_path / "notices").write_text("the notices")
    flags = f"--binary binary --notices notices --target {target} --version 1.2.3 --out .".split()
    subprocess.run([sys.executable, jumpvol_build.__file__, *flags], cwd=tmp_path, check=True)
    with zipfile.ZipFile(tmp_path / f"jumpvol-1.2.3-py3-none-{platform}.whl") as wheel:
        assert wheel.read(f"jumpvol/bin/{program}") == b"the binary"
        assert wheel.getinfo(f"jumpvol/bin/{program}").external_attr >> 16 & 0o111 == 0o111
        assert "jumpvol/py.typed" in wheel.namelist()
        for licence in ("LICENSE", "THIRD-PARTY-NOTICES.txt", "series/builtin/COPYING"):
            assert wheel.read(f"jumpvol-1.2.3.dist-info/licenses/{licence}")
        record = wheel.read("jumpvol-1.2.3.dist-info/RECORD").decode().splitlines()
        assert [line.split(",")[0] for line in record] == wheel.namelist()


def test_sdist_has_all_that_go_builds_from(tmp_path: Path) -> None:
    name = jumpvol_build.build_sdist(str(tmp_path))
    with tarfile.open(tmp_path / name) as archive:
        archive.extractall(tmp_path)
    project = tmp_path / name.removesuffix(".tar.gz")
    assert (project / "backend" / "jumpvol_build.py").is_file()
    # go list fails if a package or an embedded file is missing.
    subprocess.run(["go", "list", "-deps", "./cmd/bayes", "./internal/release/notices"], cwd=project / "go", check=True)
