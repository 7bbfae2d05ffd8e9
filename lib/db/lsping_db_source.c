// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The names of the label database's sources.
 */
#include <zebra.h>

#include "lib/db/lsping_db_source.h"

const char *lsping_source_name(enum lsping_source source)
{
	static const char *const names[] = {
		[LSPING_SOURCE_KERNEL] = "kernel", [LSPING_SOURCE_ZEBRA] = "zebra",
		[LSPING_SOURCE_LDP] = "ldpd",	   [LSPING_SOURCE_BGP] = "bgpd",
		[LSPING_SOURCE_OSPF] = "ospfd",	   [LSPING_SOURCE_ISIS] = "isisd",
		[LSPING_SOURCE_API] = "speaker",   [LSPING_SOURCE_CONFIG] = "configuration",
	};

	return source < array_size(names) ? names[source] : "none";
}

const char *lsping_source_state_name(enum lsping_source_state state)
{
	static const char *const names[] = {
		[LSPING_SOURCE_LOADING] = "loading",
		[LSPING_SOURCE_COMPLETE] = "complete",
		[LSPING_SOURCE_ABSENT] = "absent",
	};

	return names[state];
}
