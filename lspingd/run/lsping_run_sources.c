// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which polled daemons a run depends on.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include "lib/codec/lsping_codes.h"
#include "lspingd/run/lsping_run_sources.h"
#include "lspingd/source/lsping_source.h"

unsigned int lsping_run_return_signallers(const struct lsping_request *request)
{
	bool on_lsp = request->validate_reverse ||
		      lsping_reply_choice_mode(&request->reply) == LSPING_REPLY_PATH;

	for (unsigned int i = 0; i < request->order.count; i++)
		on_lsp |=
			lsping_reply_choice_mode(&request->order.choices[i]) == LSPING_REPLY_PATH;
	return on_lsp ? LSPING_SIGNALLERS_TRANSPORT : 0;
}

const char *lsping_run_slowest_daemon(unsigned int signallers)
{
	const char *daemon = "A routing daemon";
	int64_t oldest_ms = -1;

	for (int signaller = 0; signaller < LSPING_SIGNALLER_COUNT; signaller++) {
		struct lsping_source_status status;

		if (!(signallers & LSPING_SIGNALLER_BIT(signaller)))
			continue;
		lsping_source_status(signaller, &status);
		if (status.state == LSPING_POLLED_FAILED || status.age_ms < 0)
			return status.daemon;
		if (status.age_ms > oldest_ms) {
			oldest_ms = status.age_ms;
			daemon = status.daemon;
		}
	}
	return daemon;
}
