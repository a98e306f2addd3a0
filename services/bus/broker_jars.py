"""What a local broker runs on: Java, and Kafka's jars, which Maven fetches once into the user's cache."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import platformdirs

_POM = Path(__file__).with_name("broker-pom.xml")
_OLDEST_JAVA = 17
_TAIL_LINES = 30


class BrokerUnavailable(RuntimeError):
    """The broker cannot run here, or did not start."""


def check_prerequisites() -> None:
    """Raise `BrokerUnavailable`, naming what to install, unless this machine can run the broker."""
    find_java()
    if not _jar_folder().exists():
        _find_maven()


def find_java() -> str:
    needed = f"A local Kafka needs Java {_OLDEST_JAVA} or later"
    java_home = os.environ.get("JAVA_HOME")
    java = (java_home and shutil.which(Path(java_home, "bin", "java"))) or shutil.which("java")
    if not java:
        raise BrokerUnavailable(f"{needed}, and there is no `java` on the PATH")
    banner = subprocess.run([java, "-version"], capture_output=True, text=True, check=False).stderr
    version = re.search(r'version "(\d+)', banner)
    if not version or int(version[1]) < _OLDEST_JAVA:
        raise BrokerUnavailable(f"{needed}, but {java} says: {banner.strip()}")
    return java


def _find_maven() -> str:
    if maven := shutil.which("mvn"):
        return maven
    raise BrokerUnavailable("A local Kafka needs Maven to fetch its jars, and there is no `mvn` on the PATH")


def _jar_folder() -> Path:
    digest = hashlib.sha256(_POM.read_bytes()).hexdigest()[:12]
    return platformdirs.user_cache_path("hazardline") / f"kafka-{digest}"


def fetch_jars() -> Path:
    """Resolve the pom into the cache, where the folder appears complete or not at all."""
    jars = _jar_folder()
    if jars.exists():
        return jars
    command = [_find_maven(), "--batch-mode", "--quiet", "dependency:copy-dependencies"]
    jars.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=jars.parent) as draft:
        shutil.copyfile(_POM, Path(draft, "pom.xml"))
        maven = subprocess.run(command, cwd=draft, capture_output=True, text=True, check=False)
        if maven.returncode:
            raise BrokerUnavailable(f"Maven could not fetch Kafka:\n{tail(maven.stdout + maven.stderr)}")
        try:
            Path(draft, "jars").rename(jars)
        except OSError:
            if not jars.exists():  # Otherwise another process got there first.
                raise
    return jars


def tail(output: str) -> str:
    """The last lines, less the stack frames that would crowd out the messages."""
    lines = [line for line in output.splitlines() if not line.startswith("\tat ")]
    return "\n".join(lines[-_TAIL_LINES:])
