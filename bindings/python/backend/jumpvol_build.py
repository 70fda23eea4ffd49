"""Builds the wheel and the source distribution.

As a build backend (PEP 517), it compiles bayes with Go for this machine. As a program, it packs a binary that
the release has cross-compiled. The wheel's layout is simple and has no extension module, so neither needs more
than the standard library, and six wheels can be packed at once.
"""

from __future__ import annotations

import argparse
import base64
import hashlib
import io
import os
import re
import shutil
import stat
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from email.parser import HeaderParser
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

PROJECT = Path(__file__).resolve().parent.parent
# A source distribution has the Go module in a folder of its own.
IS_SDIST = (PROJECT / "PKG-INFO").is_file()
MODULE = PROJECT / "go" if IS_SDIST else PROJECT.parent.parent
VERSION_SYMBOL = "github.com/jumpvol/jumpvol/internal/release/version.released"

# The Linux binaries load glibc, and Go 1.26 needs macOS 12.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64.manylinux2014_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.manylinux2014_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    if shutil.which("go") is None:
        raise SystemExit("Building jumpvol from source needs Go 1.26 or later on PATH. A release's wheel needs none.")
    version = source_version()
    with tempfile.TemporaryDirectory() as folder:
        binary = Path(folder, "bayes")
        linker_flags = f"-ldflags=-s -w -X {VERSION_SYMBOL}=v{version}"
        run("go", "build", "-buildvcs=false", linker_flags, "-o", str(binary), "./cmd/bayes")
        notices = run("go", "run", "./internal/release/notices")
        platform = re.sub(r"[-.]", "_", sysconfig.get_platform())
        return write_wheel(Path(wheel_directory), version, platform, binary, notices).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    version = source_version()
    files = {"PKG-INFO": metadata(version), "LICENSE": (MODULE / "LICENSE").read_bytes()}
    for name in run("git", "ls-files", "-z").decode().split("\0")[:-1]:
        if name.startswith("bindings/python/"):
            files[name.removeprefix("bindings/python/")] = (MODULE / name).read_bytes()
        elif not re.search(r"^(\.|bindings/|docs/|bench/|examples/)|(^|/)testdata/|_test\.go$", name):
            files[f"go/{name}"] = (MODULE / name).read_bytes()
    path = Path(sdist_directory, f"jumpvol-{version}.tar.gz")
    path.parent.mkdir(parents=True, exist_ok=True)
    committed = int(run("git", "log", "-1", "--format=%ct"))
    with tarfile.open(path, "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(f"jumpvol-{version}/{name}")
            member.size = len(content)
            member.mtime = committed
            archive.addfile(member, io.BytesIO(content))
    return path.name


def run(*command: str) -> bytes:
    """Run a tool in the Go module, for this machine whatever the environment targets."""
    environment = {name: value for name, value in os.environ.items() if name not in ("GOOS", "GOARCH")}
    environment["GOWORK"] = "off"
    return subprocess.run(command, cwd=MODULE, env=environment, stdout=subprocess.PIPE, check=True).stdout


def source_version() -> str:
    if IS_SDIST:
        return str(HeaderParser().parsestr((PROJECT / "PKG-INFO").read_text(encoding="utf-8"))["Version"])
    if not (MODULE / ".git").exists() or shutil.which("git") is None:
        return "0.0.0"
    described = run("git", "describe", "--tags", "--match=v[0-9]*", "--always").decode().strip()
    return python_version(described if described.startswith("v") else f"0.0.0-g{described}")


def python_version(release: str) -> str:
    """Spell a tag or a release's version as PEP 440 does: v1.2.0-rc.1 is 1.2.0rc1."""
    match = re.fullmatch(r"v?(\d+\.\d+\.\d+)(?:-(alpha|beta|rc)\.?(\d+))?(?:[-+](.+))?", release)
    if match is None:
        raise ValueError(f"{release!r} is not a version such as v1.2.0")
    version, stage, number, rest = match.groups()
    if stage:
        version += {"alpha": "a", "beta": "b", "rc": "rc"}[stage] + number
    if rest:
        version += "+" + ".".join(re.findall(r"[a-z0-9]+", rest.lower()))
    return version


def metadata(version: str) -> bytes:
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = [
        "Metadata-Version: 2.2",
        f"Name: {project['name']}",
        f"Version: {version}",
        f"Summary: {project['description']}",
        "License: MIT; the built-in data are under the GPL, version 2 or 3",
        f"Requires-Python: {project['requires-python']}",
        "Description-Content-Type: text/markdown",
    ]
    lines += [f"Project-URL: {label}, {url}" for label, url in project["urls"].items()]
    lines += [f"Requires-Dist: {requirement}" for requirement in project["dependencies"]]
    for extra, requirements in project["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {requirement}; extra == "{extra}"' for requirement in requirements]
    return "\n".join([*lines, "", (PROJECT / project["readme"]).read_text(encoding="utf-8")]).encode()


def write_wheel(folder: Path, version: str, platform: str, binary: Path, notices: bytes) -> Path:
    info = f"jumpvol-{version}.dist-info"
    program = "jumpvol/bin/bayes.exe" if platform.startswith("win") else "jumpvol/bin/bayes"
    package = PROJECT / "src" / "jumpvol"
    files = {f"jumpvol/{file.name}": file.read_bytes() for file in sorted(package.glob("*.py"))}
    files["jumpvol/py.typed"] = b""
    files[program] = binary.read_bytes()
    files[f"{info}/licenses/LICENSE"] = (MODULE / "LICENSE").read_bytes()
    files[f"{info}/licenses/THIRD-PARTY-NOTICES.txt"] = notices
    for file in sorted((MODULE / "series" / "builtin").iterdir()):
        files[f"{info}/licenses/series/builtin/{file.name}"] = file.read_bytes()
    files[f"{info}/METADATA"] = metadata(version)
    tags = "".join(f"Tag: py3-none-{tag}\n" for tag in platform.split("."))
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: jumpvol_build\nRoot-Is-Purelib: false\n{tags}".encode()
    record = [f"{name},sha256={digest(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()

    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"jumpvol-{version}-py3-none-{platform}.whl"
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 3  # Unix, so that the permissions count.
            member.external_attr = (stat.S_IFREG | (0o755 if name == program else 0o644)) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return path


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")


def main() -> None:
    parser = argparse.ArgumentParser(description="Pack a cross-compiled bayes as a wheel.")
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--target", choices=PLATFORM_TAGS, required=True, help="GOOS/GOARCH")
    parser.add_argument("--version", type=python_version, required=True)
    parser.add_argument("--notices", type=Path, required=True, help="the output of internal/release/notices")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the wheel")
    given = parser.parse_args()
    print(write_wheel(given.out, given.version, PLATFORM_TAGS[given.target], given.binary, given.notices.read_bytes()))


if __name__ == "__main__":
    main()
