#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Build the lab's root from the machine's files and start the agent in it.
#
# usage: enter.sh HOST BOOT
# HOST is where the machine's root is visible; BOOT holds "settings" and "agent.py". Every
# folder is an overlay whose changes stay in memory, so nothing can alter the machine.
set -e
host=$1 boot=$2
new=$boot/new

# The settings file sets these, and lists the folders to show as "$@".
system='' stage='' modules=''
# shellcheck source=/dev/null
. "$boot/settings"

layers=0
overlay() {
	layers=$((layers + 1))
	mkdir -p "$new/.changes/$layers/upper" "$new/.changes/$layers/work" "$new$2"
	chmod "$(stat -c %a "$1")" "$new/.changes/$layers/upper"
	# Mounting by a link keeps commas and colons in a folder's name out of the options.
	ln -s "$1" "$new/.changes/$layers/lower"
	(cd "$new/.changes/$layers" &&
		mount -t overlay -o lowerdir=lower,upperdir=upper,workdir=work overlay "$new$2")
}

mkdir -p "$new"
mount -t tmpfs -o mode=755,size=75% root "$new"
for name in bin etc lib lib64 sbin usr var; do
	if [ -L "$host$system/$name" ]; then
		cp -P "$host$system/$name" "$new"
	elif [ -d "$host$system/$name" ]; then
		overlay "$host$system/$name" "/$name"
	fi
done
for folder in "$@"; do
	overlay "$host$folder" "$folder"
done
if [ -n "$modules" ]; then
	overlay "$host$modules" /lib/modules
fi
# A copy, so that a rebuild on the machine does not change a running lab.
if [ -n "$stage" ]; then
	cp -a "$host$stage/usr" "$new"
fi

cd "$new"
mkdir -p dev proc run sys
mount -o rbind /dev dev
mount -t proc proc proc
mount -t sysfs sys sys
mount -t tmpfs -o mode=755 run run
mkdir run/lock
cp "$boot/agent.py" run/lab-agent.py
# The guest's kernel loads modules on demand, and the chosen system may have no modprobe.
if [ -n "$modules" ]; then
	cp "$boot/busybox" run/modprobe
	echo /run/modprobe >proc/sys/kernel/modprobe
fi
mount -o move . /
exec chroot . /usr/bin/python3 -I -S /run/lab-agent.py
