# SPDX-License-Identifier: GPL-2.0-or-later
"""frr-lspingd, judged by what FRR's init script would make of the daemons file."""

import os
import subprocess
from pathlib import Path

import pytest

from labkit.base import CHECKOUT

OWN = 'ldpd=yes\nzebra_options="  -A 127.0.0.1 -M fpm -s 90000000"\n# -M lsping is below\n'


class Frr:
    """A folder that stands for /etc/frr, and the script as it would be installed."""

    def __init__(self, folder: Path):
        self.config = folder / "frr"
        self.run_folder = folder / "run"
        self.config.mkdir()
        self.run_folder.mkdir()
        self.daemons = self.config / "daemons"
        self.daemons.write_text(OWN)
        self.module = folder / "zebra_lsping.so"
        self.module.touch()
        self.script = folder / "frr-lspingd"
        template = (CHECKOUT / "tools/frr-lspingd.in").read_text()
        self.script.write_text(template.replace("@moduledir@", str(folder)))

    def run(self, *arguments, check=True):
        env = {**os.environ, "FRR_CONFIG_DIR": self.config, "FRR_RUN_DIR": self.run_folder}
        return subprocess.run(["sh", self.script, *arguments], env=env, check=check, text=True,
                              capture_output=True)

    def setting(self, name, daemons=None):
        script = f'DAEMONS=zebra; . "$0"; echo ${name}'
        return subprocess.check_output(["bash", "-c", script, daemons or self.daemons],
                                       text=True).strip()


@pytest.fixture
def frr(tmp_path):
    return Frr(tmp_path)


def test_enable_can_be_repeated_and_keeps_options(frr):
    frr.daemons.chmod(0o640)
    frr.run("enable")
    once = frr.daemons.read_text()
    frr.run("enable")

    assert frr.daemons.read_text() == once
    assert frr.daemons.stat().st_mode & 0o777 == 0o640
    assert frr.setting("DAEMONS") == "zebra lspingd"
    assert frr.setting("lspingd") == "yes"
    assert frr.setting("lspingd_options") == "-A 127.0.0.1"
    assert frr.setting("zebra_options") == "-A 127.0.0.1 -M fpm -s 90000000 -M lsping"


def test_disable_restores_the_file_and_can_be_repeated(frr):
    frr.run("enable")
    for _ in range(2):
        frr.run("disable")
        assert frr.daemons.read_text() == OWN


def test_own_lspingd_options_win_and_stay(frr):
    own = OWN + 'lspingd_options="-P 0"\n'
    frr.daemons.write_text(own)
    frr.run("enable")
    assert frr.setting("lspingd_options") == "-P 0"
    frr.run("disable")
    assert frr.daemons.read_text() == own


def test_last_line_without_newline(frr):
    frr.daemons.write_text("ldpd=yes")
    frr.run("enable")
    assert (frr.setting("ldpd"), frr.setting("lspingd")) == ("yes", "yes")


def test_zebra_is_never_given_a_missing_module(frr):
    frr.run("enable")
    frr.module.unlink()
    assert "lsping" not in frr.setting("zebra_options")


@pytest.mark.parametrize("option", [
    "-M lsping", "-Mlsping", "--module lsping", "--module=lsping", "-M zebra_lsping",
    "-M /usr/lib/frr/modules/zebra_lsping.so", "-M lsping:argument", "-M\tlsping"])
@pytest.mark.parametrize("options", ["-M fpm {} -s 9", "{} -M fpm -s 9", "-M fpm -s 9 {}"])
def test_own_module_option_is_not_doubled_and_is_removed(frr, option, options):
    frr.daemons.write_text(f'zebra_options="{options.format(option)}"\n'
                           'DAEMONS="$DAEMONS lspingd"\nlspingd=yes\n')
    frr.run("enable")
    assert frr.setting("zebra_options").count("lsping") == 1
    assert frr.setting("DAEMONS") == "zebra lspingd"

    frr.run("disable")
    assert frr.setting("zebra_options") == "-M fpm -s 9"
    assert (frr.setting("DAEMONS"), frr.setting("lspingd")) == ("zebra", "")


def test_forget_cleans_every_pathspace(frr):
    other = frr.config / "blue/daemons"
    other.parent.mkdir()
    other.write_text(OWN)
    frr.run("-N", "blue", "enable")
    assert (frr.setting("lspingd"), frr.setting("lspingd", other)) == ("", "yes")

    frr.run("enable")
    frr.run("forget")
    assert (frr.daemons.read_text(), other.read_text()) == (OWN, OWN)


def test_forget_grpc_leaves_the_rest(frr):
    frr.daemons.write_text('lspingd_options="-M grpc:[::1]:50060 -P 0"\nbgpd_options="-M grpc"\n')
    frr.run("enable")
    frr.run("forget", "grpc")
    settings = [frr.setting(name) for name in ("lspingd", "lspingd_options", "bgpd_options")]
    assert settings == ["yes", "-P 0", "-M grpc"]


def test_damaged_block_is_refused_and_nothing_is_lost(frr):
    frr.run("enable")
    damaged = frr.daemons.read_text().replace("# END lspingd\n", "bgpd=yes\n")
    frr.daemons.write_text(damaged)

    refusal = frr.run("disable", check=False)
    assert refusal.returncode == 1 and "without '# END lspingd'" in refusal.stderr
    assert frr.daemons.read_text() == damaged


def test_missing_daemons_file_is_named(frr):
    refusal = frr.run("-N", "red", "enable", check=False)
    assert refusal.returncode == 1 and "red/daemons does not exist" in refusal.stderr
