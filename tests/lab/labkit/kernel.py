# SPDX-License-Identifier: GPL-2.0-or-later
"""Fetch Debian's kernel for the guest, once, and make its initramfs."""

import fcntl
import lzma
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from .base import CACHE, LabError, say

GUEST_FILES = Path(__file__).resolve().parent / "guest"
KERNEL_CACHE = CACHE / "kernel-1"

# What the guest needs before it can see the machine's files, and what FRR expects to find.
BOOT_MODULES = ("virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay", "veth",
                "mpls_router", "mpls_iptunnel")
# The guest loads the rest on demand. Hardware drivers, most of the package, are left out.
KEPT_MODULES = re.compile(
    r"kernel/(net/|lib/|crypto/|arch/x86/crypto/crc|fs/(9p|netfs|fscache|overlayfs)/"
    r"|drivers/(virtio/|char/virtio_console|net/(bonding/|[^/]*$)))")


def _run(*argv: str | Path, cwd: Path | None = None) -> str:
    done = subprocess.run(argv, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        raise LabError(f"{' '.join(map(str, argv))} failed: {done.stderr.strip()}")
    return done.stdout


def _download(folder: Path) -> Path:
    depends = _run("apt-cache", "depends", "linux-image-amd64")
    package = re.search(r"linux-image-\d\S+", depends)
    if not package:
        raise LabError("apt knows no linux-image-amd64; the lab needs an amd64 Debian system")
    _run("apt-get", "download", package.group(), cwd=folder)
    return next(folder.glob("*.deb"))


def _uncompressed(image: bytes) -> bytes:
    """QEMU can enter the ELF image directly, which saves seconds of emulated decompression."""
    setup_size = (image[0x1F1] + 1) * 512
    payload = image[setup_size + int.from_bytes(image[0x248:0x24C], "little"):]
    if payload.startswith(b"\xfd7zXZ\0"):
        return lzma.LZMADecompressor().decompress(payload)
    return image


def _copy_modules(source: Path, target: Path) -> None:
    for module in source.rglob("*.ko*"):
        name = str(module.relative_to(source))
        if not KEPT_MODULES.match(name):
            continue
        copy = target / name.removesuffix(".xz")
        copy.parent.mkdir(parents=True, exist_ok=True)
        content = module.read_bytes()
        copy.write_bytes(lzma.decompress(content) if name.endswith(".xz") else content)
    for index in source.glob("modules.*"):
        shutil.copy(index, target)


def _unpack(work: Path) -> Path:
    try:
        package = _download(work)
    except LabError:
        _run("apt-get", "update")
        package = _download(work)
    tree, result = work / "tree", work / "result"
    _run("dpkg-deb", "-x", package, tree)
    image = next((tree / "boot").glob("vmlinuz-*"))
    release = image.name.removeprefix("vmlinuz-")
    _copy_modules(next(tree.glob(f"**/lib/modules/{release}")), result / "lib/modules" / release)
    (result / "kernel").write_bytes(_uncompressed(image.read_bytes()))
    _run("/sbin/depmod", "-b", result, release)
    plan = _run("/sbin/modprobe", "-d", result, "-S", release, "--show-depends", "-a",
                *BOOT_MODULES)
    modules = dict.fromkeys(re.findall(r"^insmod .*/(lib/modules/\S+)", plan, re.MULTILINE))
    (result / "boot-modules").write_text("\n".join(modules))
    return result


def kernel_image() -> Path:
    """Return the guest's kernel, fetching it first if this machine has not yet."""
    if not KERNEL_CACHE.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with open(CACHE / "kernel.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not KERNEL_CACHE.exists():
                say("fetching Debian's kernel for the guest")
                with tempfile.TemporaryDirectory(dir=CACHE) as work:
                    _unpack(Path(work)).rename(KERNEL_CACHE)
    return KERNEL_CACHE / "kernel"


def write_initramfs(folder: Path) -> Path:
    """Pack busybox, the boot modules and the scripts in `folder`/boot into an initramfs."""
    boot = folder / "boot"
    (boot / "modules").mkdir()
    for number, module in enumerate((KERNEL_CACHE / "boot-modules").read_text().split()):
        shutil.copy(KERNEL_CACHE / module, boot / "modules" / f"{number:02}.ko")
    shutil.copy("/bin/busybox", boot)
    shutil.copy(GUEST_FILES / "init.sh", boot / "init")
    (boot / "init").chmod(0o755)
    names = "\n".join(str(path.relative_to(boot)) for path in sorted(boot.rglob("*")))
    with open(folder / "initramfs", "wb") as archive:
        subprocess.run(["/bin/busybox", "cpio", "-o", "-H", "newc"], input=names.encode(),
                       cwd=boot, stdout=archive, stderr=subprocess.DEVNULL, check=True)
    return folder / "initramfs"
