#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What tools/demo does inside the topology named $1. Fails if a verdict is not the right one.
set -eu

tell() {
	printf '\n== %s\n' "$*"
}

# usage: on_r1 good|broken COMMAND
on_r1() {
	printf '\nr1# %s\n' "$2"
	verdict=good
	vtysh -N r1 -c "$2" || verdict=broken
	if [ $verdict != "$1" ]; then
		echo "demo: the LSP is $1, but lspingd finds it $verdict" >&2
		exit 1
	fi
}

# usage: in_kernel ROUTER IP-ARGUMENT...
in_kernel() {
	router=$1
	shift
	printf '\n%s$ ip %s\n' "$router" "$*"
	ip -n "$router" "$@"
}

case $1 in
ldp-line)
	tell "Four stock FRR routers, r1 - r2 - r3 - r4, run OSPF and LDP. The LSP to r4 is good."
	on_r1 good "ping mpls ldp 192.0.2.4/32"
	on_r1 good "traceroute mpls ldp 192.0.2.4/32"

	tell "Now r3's kernel loses its label for r4, behind FRR's back."
	label=$(vtysh -N r3 -c "show mpls ldp ipv4 binding 192.0.2.4/32" | awk 'NR == 2 { print $4 }')
	in_kernel r3 -M route del "$label"
	tell "A ping shows that the LSP is broken, and a trace shows where."
	on_r1 broken "ping mpls ldp 192.0.2.4/32 repeat 2 timeout 1"
	on_r1 broken "traceroute mpls ldp 192.0.2.4/32"
	;;
ldp-over-rsvp)
	tell "Five routers: the LDP LSP from r1 to r5 runs through an RSVP tunnel from r2 to r4."
	on_r1 good "traceroute mpls ldp 192.0.2.5/32"

	tell "A fault inside the tunnel is pinned to its hop, and to the tunnel."
	in_kernel r3 -M route del 1003
	on_r1 broken "traceroute mpls ldp 192.0.2.5/32"
	;;
esac
echo
