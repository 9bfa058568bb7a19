"""Read files of a bounded size, and write files whole or not at all."""

import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from evapsim.errors import InputError


def read_bytes(path: Path, limit: int, what: str) -> bytes:
    """The content of a file of at most `limit` bytes; `what` names its kind in messages."""
    try:
        with path.open("rb") as file:
            # A pipe reports no size, so the read is bounded too.
            content = b"" if (size := os.fstat(file.fileno()).st_size) > limit else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such {what}. Check the path.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read this {what}: {getattr(error, 'strerror', error)}.") from None
    if max(size, len(content)) > limit:
        raise InputError(f"{path}: too large. A {what} may hold at most {limit / 1e6:g} MB.")
    return content


def with_home(path: str | os.PathLike[str]) -> Path:
    """With a leading ~ as the home folder. Unlike `Path.expanduser`, it lets a name such as ~draft.h5 be."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def real_path(path: Path) -> Path:
    """Where a path leads. Unlike `Path.resolve`, it leaves a loop of links for the read or the write to report."""
    return Path(os.path.realpath(path))


def check_writable(path: Path) -> None:
    """Refuse a path that `replacing` could not write, and leave nothing behind."""
    try:
        _is_file_to_replace(path)
        # Permission bits do not tell of a read-only mount or a share's own rules; a trial does.
        # Not with tempfile, which on Windows retries "access denied" 2³¹ times.
        folder = next((folder for folder in real_path(path).parents if folder.exists()), path.parent)
        trial = folder / f".{secrets.token_hex(8)}.tmp"
        os.close(os.open(trial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600))
        with suppress(OSError):
            trial.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}. Choose another place.") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block has written it whole.

    A link stays a link, and the file keeps its permissions.
    """
    target = real_path(path)
    scratch = target.parent / f".{target.stem[:80]}.{secrets.token_hex(4)}.tmp{path.suffix}"
    try:
        if existed := _is_file_to_replace(path):
            scratch.touch(0o600)
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        if existed:
            _copy_access(target, scratch)
        scratch.replace(target)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        # Windows denies access to a file that another program holds open.
        remedy = "close it if it is open elsewhere, or choose" if isinstance(error, PermissionError) else "choose"
        raise InputError(
            f"{path}: cannot write: {cause}. Any earlier file of that name is unchanged; {remedy} another place."
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Ctrl-C takes effect when the block ends. A library that calls back into Python could swallow it."""
    if threading.current_thread() is not threading.main_thread() or not callable(signal.getsignal(signal.SIGINT)):
        yield
        return
    interrupts: list[int] = []
    usual = signal.signal(signal.SIGINT, lambda number, _: interrupts.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if interrupts:
            signal.raise_signal(signal.SIGINT)


def _is_file_to_replace(path: Path) -> bool:
    try:
        path.stat()
    except FileNotFoundError:
        return False
    if not path.is_file():
        raise InputError(f"{path}: is a folder or a device, not a file. Name a file to write.")
    return True


def _copy_access(source: Path, target: Path) -> None:
    """As far as this user and this file system allow."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(target, -1, source.stat().st_gid)
            os.chown(target, source.stat().st_uid, -1)
    with suppress(OSError):
        shutil.copymode(source, target)
