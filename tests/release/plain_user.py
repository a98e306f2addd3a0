"""Someone with no privileges, no checkout and none of our settings, at a shell of their own."""

import os
import pwd
import shlex
import subprocess
from contextlib import contextmanager

_TIME_LIMIT_S = 1800


def account():
    """What makes a subprocess leave root behind."""
    if os.geteuid():
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


class PlainUser:
    def __init__(self, home, programs):
        """`programs` are the folders that come first on the PATH."""
        self.home = home
        (home / "tmp").mkdir(parents=True)
        self.environment = {
            "PATH": os.pathsep.join([*map(str, programs), "/usr/local/bin", "/usr/bin", "/bin"]),
            "HOME": str(home),
            "XDG_CACHE_HOME": str(home / ".cache"),
            "TMPDIR": str(home / "tmp"),
            "LANG": "C.UTF-8",
        }
        self.take_over_home()

    def take_over_home(self):
        if ids := account():
            for path in (self.home, *self.home.rglob("*")):
                os.chown(path, ids["user"], ids["group"], follow_symlinks=False)

    def run(self, line, statuses=(0,), **settings):
        options = self._options(settings) | {"capture_output": True, "timeout": _TIME_LIMIT_S}
        done = subprocess.run(shlex.split(line), **options)
        assert done.returncode in statuses, f"`{line}` ended with {done.returncode}:\n{done.stderr[-4000:]}"
        return done

    @contextmanager
    def running(self, line):
        """Yield what gives the output so far, or fails if the command has ended. It must stop cleanly."""
        words = shlex.split(line)
        log = self.home.parent / f"{words[1]}.log"
        with log.open("w") as file:
            process = subprocess.Popen(words, stdout=file, stderr=file, **self._options({}))

        def output():
            assert process.poll() is None, f"`{line}` ended:\n{log.read_text()[-4000:]}"
            return log.read_text()

        try:
            yield output
            output()
            process.terminate()
            assert process.wait(90) == 0, f"`{line}` did not stop cleanly:\n{log.read_text()[-4000:]}"
        finally:
            process.kill()
            process.wait()

    def _options(self, settings):
        shell = {"cwd": self.home, "env": self.environment | settings, "stdin": subprocess.DEVNULL}
        return shell | {"text": True} | account()
