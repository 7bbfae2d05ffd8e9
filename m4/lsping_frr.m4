# SPDX-License-Identifier: GPL-2.0-or-later
# Finds the FRR to build against: its configured source and its libfrr.

AC_DEFUN([LSPING_FRR_SOURCE], [
AC_ARG_WITH([frr-source],
  [AS_HELP_STRING([--with-frr-source=DIR],
    [FRR's source @<:@what tools/setup prepared for the installed frr package@:>@])])
AC_ARG_WITH([frr-build],
  [AS_HELP_STRING([--with-frr-build=DIR],
    [where that source was configured and built @<:@DIR/build, or DIR itself@:>@])])

AC_MSG_CHECKING([for FRR's source])
AS_IF([test -z "$with_frr_source"], [
  with_frr_source=`bash -c '. "@S|@0"; frr_source_dir' "$srcdir/tools/common.sh"`
  AS_IF([test ! -d "$with_frr_source"],
    [AC_MSG_ERROR([no source for the installed FRR: run tools/setup, or give --with-frr-source])])
])
AS_IF([test ! -f "$with_frr_source/lib/libfrr.h"],
  [AC_MSG_ERROR([$with_frr_source is not FRR's source: it has no lib/libfrr.h])])
FRR_SOURCE=`cd "$with_frr_source" && pwd`
AC_MSG_RESULT([$FRR_SOURCE])

AC_MSG_CHECKING([FRR's release])
FRR_VERSION=`sed -n 's/^.._INIT(.frr., *.\(@<:@0-9@:>@@<:@0-9A-Za-z.-@:>@*\).*/\1/p' "$FRR_SOURCE/configure.ac"`
AC_MSG_RESULT([$FRR_VERSION])
AS_CASE([$FRR_VERSION],
  [8.4|8.4.*], [FRR_RELEASE=8.4],
  [10.3|10.3.*], [FRR_RELEASE=10.3],
  [AC_MSG_ERROR([FRR $FRR_VERSION is not supported: lspingd builds with FRR 8.4 and FRR 10.3])])

AS_IF([test -n "$with_frr_build"], [],
  [test -f "$FRR_SOURCE/build/config.h"], [with_frr_build=$FRR_SOURCE/build],
  [with_frr_build=$FRR_SOURCE])
AS_IF([test ! -f "$with_frr_build/config.h" || test ! -x "$with_frr_build/lib/clippy"],
  [AC_MSG_ERROR([FRR is not built in $with_frr_build: build it, or give --with-frr-build])])
FRR_BUILD=`cd "$with_frr_build" && pwd`

# As system headers, so that our warnings are not applied to FRR's code.
FRR_CPPFLAGS=
for dir in "$FRR_SOURCE/lib/assert" "$FRR_SOURCE" "$FRR_SOURCE/include" "$FRR_SOURCE/lib" \
    "$FRR_BUILD" "$FRR_BUILD/lib"; do
  FRR_CPPFLAGS="$FRR_CPPFLAGS -isystem $dir"
done
FRR_CPPFLAGS="$FRR_CPPFLAGS `sed -n 's/^LUA_INCLUDE = //p' "$FRR_BUILD/Makefile"`"
FRR_SYSCONFDIR=`sed -n 's/^sysconfdir = //p' "$FRR_BUILD/Makefile"`
# FRR 8.4 is configured with its own folder, and later releases with the one above.
FRR_CONFIG_DIR=${FRR_SYSCONFDIR%/frr}/frr

AC_SUBST([FRR_SOURCE])
AC_SUBST([FRR_BUILD])
AC_SUBST([FRR_RELEASE])
AC_SUBST([FRR_CPPFLAGS])
AC_SUBST([FRR_CONFIG_DIR])
])

AC_DEFUN([LSPING_FRR_LIBRARY], [
AC_ARG_WITH([frr-libdir],
  [AS_HELP_STRING([--with-frr-libdir=DIR],
    [where libfrr is installed @<:@the libdir that FRR was configured with@:>@])])

AC_MSG_CHECKING([for libfrr])
AS_IF([test -z "$with_frr_libdir"],
  [with_frr_libdir=`MAKEFLAGS= ${MAKE-make} -s -C "$FRR_BUILD" var-libdir`])
AS_IF([test ! -e "$with_frr_libdir/libfrr.so.0"],
  [AC_MSG_ERROR([no libfrr.so.0 in $with_frr_libdir: install FRR, or give --with-frr-libdir])])
AC_MSG_RESULT([$with_frr_libdir])

# By its full name, since Debian ships no libfrr.so link.
AC_SUBST([FRR_LIBDIR], [$with_frr_libdir])
AC_SUBST([FRR_LIBS], ["-L$FRR_LIBDIR -l:libfrr.so.0 -Wl,-rpath,$FRR_LIBDIR -pthread"])
])

# The zebra module runs in no other zebra than this one.
AC_DEFUN([LSPING_FRR_ZEBRA], [
AC_MSG_CHECKING([zebra's build ID])
zebra=`MAKEFLAGS= ${MAKE-make} -s -C "$FRR_BUILD" var-sbindir`/zebra
ZEBRA_BUILD_ID=`LC_ALL=C readelf -n "$zebra" 2>/dev/null | sed -n 's/.*Build ID: //p'`
AC_MSG_RESULT([${ZEBRA_BUILD_ID:-none}])
AC_SUBST([ZEBRA_BUILD_ID])
])

# What vtysh is linked from, besides our own files.
AC_DEFUN([LSPING_FRR_VTYSH], [
AS_IF([test ! -f "$FRR_BUILD/vtysh/vtysh_cmd.o"],
  [AC_MSG_ERROR([vtysh is not built in $FRR_BUILD: build FRR with vtysh enabled])])
AC_SUBST([FRR_VTYSH_OBJECTS], [`echo "$FRR_BUILD"/vtysh/vtysh_cmd*.o`])
AC_SUBST([FRR_VTYSH_LIBS],
  [`sed -n 's/^LIB\(PAM\|READLINE\) = //p' "$FRR_BUILD/Makefile" | tr '\n' ' '`])

# FRR 8.4 passes this on the command line, and later releases in config.h.
AS_IF([grep -q 'define SYSCONFDIR' "$FRR_BUILD/config.h"], [],
  [FRR_VTYSH_CPPFLAGS="-DSYSCONFDIR='\"$FRR_SYSCONFDIR/\"'"])
AC_SUBST([FRR_VTYSH_CPPFLAGS])
])
