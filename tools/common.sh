# SPDX-License-Identifier: GPL-2.0-or-later
# What the scripts in tools/ share: messages, the cache, --suite, and a suite's root.
# shellcheck shell=bash

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
cache=${LSPINGD_CACHE:-/var/cache/lspingd}
# shellcheck source=/dev/null
own_suite=$(. /etc/os-release && echo "${VERSION_CODENAME:-unknown}")
suite=$own_suite

# The first python3 on a user's path may not be Debian's, and then lacks Debian's packages.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin:$PATH

# Lets build folders share compiled objects.
export CCACHE_NOHASHDIR=1

say() {
	echo "${0##*/}: $*" >&2
}

die() {
	say "$@"
	exit 1
}

# Print the comment that opens the calling script, and leave with status $1.
usage() {
	sed -n '3,/^[^#]/s/^# \{0,1\}//p' "$0" >&$(($1 == 0 ? 1 : 2))
	exit "$1"
}

choose_suite() {
	case $1 in
	bookworm | trixie) suite=$1 ;;
	*) die "unsupported Debian release '$1': use --suite bookworm or --suite trixie" ;;
	esac
}

suite_is_foreign() {
	[ "$suite" != "$own_suite" ]
}

suite_root() {
	echo "$cache/$suite/root"
}

# Run a command with its output in log file $1, and show that only if the command fails.
logged() {
	local log=$1
	shift
	"$@" >"$log" 2>&1 </dev/null && return
	tail -n 40 "$log" >&2
	die "'$1' failed; the whole log is $log"
}

# Run a command on the chosen suite: directly, or in its root.
in_suite() {
	if suite_is_foreign; then
		"$top/tools/in-root" "$(suite_root)" "$@"
	else
		"$@"
	fi
}

# The version of the frr package in root $1, or on this machine. Empty if it is not installed.
# shellcheck disable=SC2120
frr_package_version() {
	dpkg-query --admindir="${1:-}/var/lib/dpkg" -W -f '${db:Status-Status} ${Version}\n' frr \
		2>/dev/null | sed -n 's/^installed //p' || true
}

# Where tools/setup keeps the configured source of the installed frr.
frr_source_dir() {
	echo "$cache/frr-$(frr_package_version | tr '~:' __)"
}

# Print the project's own files, relative to the top and each ending in a NUL. Without git, as in
# a release archive, that is everything outside build/.
project_files() (
	cd "$top" || exit
	if [ -e .git ]; then
		git -c safe.directory="$top" ls-files -z --cached --others --exclude-standard |
			xargs -0 sh -c 'find "$@" -maxdepth 0 ! -name "*.deb" -print0 2>/dev/null; true' sh
	else
		find . -path ./build -prune -o ! -type d -printf '%P\0'
	fi
)
