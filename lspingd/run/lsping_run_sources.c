// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which polled daemons a run depends on.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/codec/lsping_codes.h"
#include "lspingd/run/lsping_run_sources.h"

unsigned int lsping_run_return_signallers(const struct lsping_request *request)
{
	bool on_lsp = request->validate_reverse ||
		      lsping_reply_choice_mode(&request->reply) == LSPING_REPLY_PATH;

	for (unsigned int i = 0; i < request->order.count; i++)
		on_lsp |=
			lsping_reply_choice_mode(&request->order.choices[i]) == LSPING_REPLY_PATH;
	return on_lsp ? LSPING_SIGNALLERS_TRANSPORT : 0;
}
