#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Generate configure and Makefile.in in a checkout.
set -e
cd "$(dirname "$0")"
exec autoreconf --install "$@"
