# SPDX-License-Identifier: GPL-2.0-or-later
# Read after FRR's own Makefile, by tools/setup: the few parts of FRR that lspingd is built with.

.PHONY: lsping-headers
lsping-headers: $(filter lib/%.h vtysh/%.h,$(BUILT_SOURCES)) lib/clippy

# vtysh's table of stock commands. FRR 8.4 takes it from the sources. Later releases take it from
# the built programs, for which the packaged ones stand in: tools/setup unpacks them in packaged/.
.PHONY: lsping-vtysh
lsping-vtysh: vtysh/vtysh_clippy.c vtysh/vtysh_cmd.o $(vtysh_cmd_split:.c=.o)

# xrelfo tells a command's daemon from the path that its program has in FRR's tree.
lsping_programs = $(filter-out vtysh/% tools/%,$(patsubst %.la,%.so,$(xrefs:.xref=)))

.PHONY: lsping-xref
lsping-xref: lib/clippy
	mkdir -p vtysh
	set -e; found=; for program in $(lsping_programs); do \
		file=$$(find packaged/usr/lib -type f \
			\( -name $${program##*/} -o -name "$${program##*/}.*.*.*" \)); \
		test -n "$$file" || continue; \
		mkdir -p $${program%/*}; ln -sfr $$file $$program; found="$$found $$program"; \
	done; \
	lib/clippy $(top_srcdir)/python/xrelfo.py -o frr.xref $$found \
		-c vtysh/vtysh_cmd.c $(vtysh_cmd_split)
