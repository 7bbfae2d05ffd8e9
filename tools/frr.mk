# SPDX-License-Identifier: GPL-2.0-or-later
# Read after FRR's own Makefile, by tools/setup: the few parts of FRR that lspingd is built with.

.PHONY: lsping-headers
lsping-headers: $(filter lib/%.h vtysh/%.h,$(BUILT_SOURCES)) lib/clippy
