#!/busybox sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The emulated guest's first process: reach the machine's files and the channel to the host.
# shellcheck shell=dash
set -e

mkdir -p /proc /dev /host
/busybox mount -t proc proc /proc
mount -t devtmpfs dev /dev
mkdir -p /dev/pts /dev/shm
mount -t devpts -o ptmxmode=0666 devpts /dev/pts
mount -t tmpfs shm /dev/shm
ln -s /proc/self/fd /dev/fd
ln -s fd/0 /dev/stdin
ln -s fd/1 /dev/stdout
ln -s fd/2 /dev/stderr

for module in /modules/*.ko; do
	insmod "$module"
done
mount -t 9p -o ro,trans=virtio,version=9p2000.L,cache=loose,msize=512000 host /host

until channel=$(ls /dev/vport*p1 2>/dev/null); do
	sleep 0.05
done
exec sh /enter.sh /host / <>"$channel"
