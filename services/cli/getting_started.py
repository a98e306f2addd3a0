"""`examples` and `broker`: what a checkout has at hand, for one who installed the package."""

import logging
import signal
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import services
from services.cli import options as o
from services.errors import UsageError

log = logging.getLogger(__name__)


def examples(
    folder: Annotated[Path, typer.Argument(help="Where the files go.")] = Path("examples"),
) -> None:
    """Copy the example files into a folder. Any file that is there already is left as it is."""
    source = _shipped_examples()
    files = sorted(path for path in source.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    try:
        copied = sum(_copy_if_absent(path, folder / path.relative_to(source)) for path in files)
    except OSError as error:
        raise UsageError(f"{error.filename or folder}: {error.strerror}") from None
    log.info("copied %d files to %s, and left %d that were there", copied, folder, len(files) - copied)


def broker(
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port, on 127.0.0.1.")] = 9092,
    folder: Annotated[
        Path | None, typer.Option(help="Where the topics are kept. By default, kafka in the home folder.")
    ] = None,
    home: o.Home = None,
) -> None:
    """Run a local Apache Kafka until Ctrl-C. It needs Java 17, and Maven the first time."""
    import platformdirs

    from services.bus.local_broker import BrokerUnavailable, LocalBroker

    local = LocalBroker(folder or (home or platformdirs.user_data_path("hazardline")) / "kafka", port)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    log.info("starting Kafka in %s; Ctrl-C stops it", local.folder)
    try:
        with suppress(KeyboardInterrupt), local:
            print(f"export HAZARDLINE_KAFKA={local.address}", flush=True)
            local.watch()
    except BrokerUnavailable as error:
        raise UsageError(str(error)) from None
    except OSError as error:
        raise UsageError(f"{error.filename or local.folder}: {error.strerror}") from None


def _shipped_examples() -> Path:
    """A wheel has them inside this package, and a checkout beside it."""
    package = Path(services.__file__).parent
    return package / "examples" if (package / "examples").is_dir() else package.parent / "examples"


def _copy_if_absent(source: Path, target: Path) -> bool:
    """Only the bytes are copied, so that the copy of a read-only file can be edited."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with target.open("xb") as file:
            file.write(source.read_bytes())
    except FileExistsError:
        return False
    return True
