#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# tools/check-includes, on trees of one source file and one header.
set -euo pipefail

checker=$(realpath "$(dirname "$0")/../../../tools/check-includes")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
failures=0

# expect SOURCE HEADER COMPLAINT [SPELLING]: an empty complaint means that the include is allowed.
expect() {
	local source=$1 header=$2 complaint=$3 spelling=${4:-$2} wanted=0 status=0 output

	cd "$(mktemp -d -p "$scratch")"
	mkdir -p "$(dirname "$source")" "$(dirname "$header")"
	touch "$header"
	echo "#include \"$spelling\"" >"$source"
	output=$("$checker" "$source" 2>&1) || status=$?

	[ -z "$complaint" ] || wanted=1
	if [ $status != $wanted ] || [[ $output != *"$complaint"* ]]; then
		echo "$source, including $spelling: status $status, \"$output\""
		failures=$((failures + 1))
	fi
}

expect lib/db/a.c lib/codec/b.h ""
expect lib/db/a.c lib/db/b_private.h ""
expect lspingd/cli/a.c lspingd/state/b.h ""
expect lspingd/net/a.c lspingd/b.h ""
expect lspingd/lsping_main.c lspingd/cli/b.h ""
expect speaker/a.c lib/fec/b.h ""
expect tests/unit/a.c lib/db/b_private.h ""

expect lib/codec/a.c lib/db/b.h "lib/codec/a.c:1: lib/codec/ may not include lib/db/b.h"
expect lib/codec/a.c lib/db/b.h "may not include lib/db/b.h" ../db/b.h
expect lspingd/cli/a.c lspingd/nb/b.h "may not include"
expect lspingd/a.h lspingd/net/b.h "may not include"
expect lib/report/a.c lspingd/b.h "may not include"
expect speaker/a.c lspingd/b.h "may not include"
expect zebra/a.c lspingd/net/b.h "may not include"
expect lspingd/cli/a.c speaker/b.h "may not include"
expect lib/audit/a.c lib/db/b_private.h "is private to lib/db/"
expect lib/new/a.c lib/base/b.h "lib/new/ is not in the table"
expect lib/db/a.c lib/new/b.h "lib/new/ is not in the table"

[ $failures = 0 ]
