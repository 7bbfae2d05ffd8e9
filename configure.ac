# SPDX-License-Identifier: GPL-2.0-or-later
# Configures lspingd against an installed FRR.

AC_PREREQ([2.71])
AC_INIT([lspingd], [1.0.0])
AC_CONFIG_SRCDIR([lspingd/lsping_main.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

LSPING_FRR_SOURCE
LSPING_FRR_LIBRARY
LSPING_FRR_ZEBRA
LSPING_FRR_VTYSH

AC_PROG_CC
AC_PROG_CXX
LT_INIT([disable-static])
AC_PATH_PROG([PYTHON], [python3], [], [/usr/bin$PATH_SEPARATOR$PATH])
AC_CHECK_PROG([PROTOC_C], [protoc-c], [protoc-c])
AS_IF([test -z "$PYTHON" || test -z "$PROTOC_C"],
  [AC_MSG_ERROR([python3 and protoc-c are needed: run tools/setup])])

PKG_CHECK_MODULES([JSON_C], [json-c])
PKG_CHECK_MODULES([LIBYANG], [libyang])
PKG_CHECK_MODULES([LIBMNL], [libmnl])
PKG_CHECK_MODULES([PROTOBUF_C], [libprotobuf-c])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
  [AC_MSG_WARN([cmocka is missing, so 'make check' will not build])])

AC_ARG_ENABLE([grpc], [AS_HELP_STRING([--enable-grpc], [build FRR's gRPC northbound module])])
AS_IF([test "$enable_grpc" = yes], [
  PKG_CHECK_MODULES([GRPC], [grpc++ protobuf])
  AC_CHECK_PROG([PROTOC], [protoc], [protoc])
  AC_PATH_PROG([GRPC_PLUGIN], [grpc_cpp_plugin])
  AS_IF([test -z "$PROTOC" || test -z "$GRPC_PLUGIN"],
    [AC_MSG_ERROR([protoc and grpc_cpp_plugin are needed: run tools/setup])])
])
AM_CONDITIONAL([GRPC], [test "$enable_grpc" = yes])

AC_ARG_WITH([moduledir],
  [AS_HELP_STRING([--with-moduledir=DIR], [where zebra looks for modules @<:@LIBDIR/frr/modules@:>@])],
  [moduledir=$withval], [moduledir='${libdir}/frr/modules'])
AC_SUBST([moduledir])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_SUBST([SANITIZERS], ["-fsanitize=address,undefined -fno-sanitize-recover=all"])
AC_ARG_ENABLE([sanitizers],
  [AS_HELP_STRING([--enable-sanitizers],
    [build the daemon and the module with ASan and UBSan, as the unit tests always are])])
AS_IF([test "$enable_sanitizers" = yes], [PRODUCT_SANITIZERS=$SANITIZERS])
AC_SUBST([PRODUCT_SANITIZERS])

AC_CONFIG_FILES([Makefile lib/lsping_version.h])
AC_OUTPUT
