# SPDX-License-Identifier: GPL-2.0-or-later
# The one Makefile: flags and rules here, and each folder's files in its subdir.am.

ACLOCAL_AMFLAGS = -I m4

# <zebra.h> reads FRR's config.h, whose names automake's own definitions would clash with.
DEFS = -DHAVE_CONFIG_H
# json-c's own folder stays off the path, where its json.h would hide FRR's.
AM_CPPFLAGS = -I$(top_srcdir) $(FRR_CPPFLAGS) $(LIBYANG_CFLAGS) $(LIBMNL_CFLAGS) \
	$(PROTOBUF_C_CFLAGS)

# The dialect that FRR's headers are written in.
FRR_CFLAGS = -std=gnu11 -fms-extensions -fno-omit-frame-pointer -funwind-tables -pthread
WARNINGS = -Wall -Wextra -Wformat-security -Wmissing-declarations -Wmissing-prototypes \
	-Wpointer-arith -Wshadow -Wstrict-prototypes -Wundef -Wwrite-strings \
	-Wno-missing-field-initializers -Wno-unused-parameter $(WERROR)
SANITIZE = $(PRODUCT_SANITIZERS)
AM_CFLAGS = $(FRR_CFLAGS) $(WARNINGS) $(SANITIZE)
MODULE_FLAGS = -module -avoid-version -shared -export-dynamic

yangdir = $(datadir)/yang
interfacedir = $(datadir)/frr-lspingd

bin_PROGRAMS =
sbin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
module_LTLIBRARIES =
noinst_HEADERS = lib/lsping_compat.h
dist_yang_DATA =
BUILT_SOURCES =
CLEANFILES = $(BUILT_SOURCES)
EXTRA_DIST = bootstrap.sh debian doc tests/lab

# The protocol library.
noinst_LTLIBRARIES = liblsping.la
liblsping_la_SOURCES =
nodist_liblsping_la_SOURCES =
LSPING_LIBS = $(FRR_LIBS) $(JSON_C_LIBS) $(LIBYANG_LIBS) $(LIBMNL_LIBS) $(PROTOBUF_C_LIBS) -lm

# The daemon. libfrr and its modules look symbols up in it.
sbin_PROGRAMS += lspingd/lspingd
lspingd_lspingd_SOURCES =
nodist_lspingd_lspingd_SOURCES =
lspingd_lspingd_LDADD = liblsping.la $(LSPING_LIBS)
lspingd_lspingd_LDFLAGS = -export-dynamic

# A unit test is one line, "check_PROGRAMS += tests/unit/X/test_y", for tests/unit/X/test_y.c.
# It runs under ASan and UBSan, and links to a copy of the library that does too.
TESTS = $(check_PROGRAMS) $(dist_check_SCRIPTS)
check_LIBRARIES = tests/liblsping.a
tests_liblsping_a_SOURCES = $(liblsping_la_SOURCES)
nodist_tests_liblsping_a_SOURCES = $(nodist_liblsping_la_SOURCES)
tests_liblsping_a_CFLAGS = $(AM_CFLAGS) $(SANITIZERS)
LDADD = tests/liblsping.a $(LSPING_LIBS) $(CMOCKA_LIBS)
tests/unit/%: SANITIZE = $(SANITIZERS)
AM_TESTS_ENVIRONMENT = export top_srcdir='$(abs_top_srcdir)' UBSAN_OPTIONS=print_stacktrace=1;
ARFLAGS = cr
AR_FLAGS = cr

# Generated sources. List them in BUILT_SOURCES.
%_clippy.c: %.c
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
		$(FRR_BUILD)/lib/clippy $(FRR_SOURCE)/python/clidef.py -o $@ $<

%.pb-c.c %.pb-c.h: %.proto
	$(AM_V_GEN)$(PROTOC_C) --proto_path=$(top_srcdir) --c_out=$(top_builddir) \
		$(top_srcdir)/$*.proto

include lib/base/subdir.am
include lib/fec/subdir.am
include lib/codec/subdir.am
include lib/multipath/subdir.am
include lib/db/subdir.am
include lib/source/subdir.am
include lib/audit/subdir.am
include lib/responder/subdir.am
include lib/initiator/subdir.am
include lib/report/subdir.am
include lib/kernel/subdir.am
include lib/watch/subdir.am
include lspingd/subdir.am
include lspingd/kernel/subdir.am
include lspingd/watch/subdir.am
include lspingd/zapi/subdir.am
include lspingd/source/subdir.am
include lspingd/net/subdir.am
include lspingd/responder/subdir.am
include lspingd/run/subdir.am
include lspingd/state/subdir.am
include lspingd/request/subdir.am
include lspingd/nb/subdir.am
include lspingd/cli/subdir.am
include grpc/subdir.am
include man/subdir.am
include proto/subdir.am
include speaker/subdir.am
include tools/subdir.am
include vtysh/subdir.am
include yang/subdir.am
include zebra/subdir.am
include tests/unit/base/subdir.am
include tests/unit/codec/subdir.am
include tests/unit/fec/subdir.am
include tests/unit/multipath/subdir.am
include tests/unit/db/subdir.am
include tests/unit/audit/subdir.am
include tests/unit/responder/subdir.am
include tests/unit/initiator/subdir.am
include tests/unit/report/subdir.am
include tests/unit/source/subdir.am
include tests/unit/kernel/subdir.am
include tests/unit/watch/subdir.am
include tests/unit/request/subdir.am
include tests/unit/cli/subdir.am
include tests/unit/tools/subdir.am
include tests/unit/speaker/subdir.am
include tests/fuzz/subdir.am
include tests/bench/subdir.am

# automake sees to this for "make all" and "make check", but not for a single target.
$(liblsping_la_OBJECTS) $(tests_liblsping_a_OBJECTS) $(lspingd_lspingd_OBJECTS): | $(BUILT_SOURCES)

# How tools/lint tells clang-tidy to compile a file.
lint-flags: Makefile $(BUILT_SOURCES)
	$(AM_V_GEN)echo $(DEFS) $(DEFAULT_INCLUDES) $(AM_CPPFLAGS) $(FRR_CFLAGS) > $@
CLEANFILES += lint-flags
