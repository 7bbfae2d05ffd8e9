// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The sources that write the label database, and how far each has been read.
 */
#ifndef LSPING_DB_SOURCE_H
#define LSPING_DB_SOURCE_H

enum lsping_source {
	LSPING_SOURCE_KERNEL,
	LSPING_SOURCE_ZEBRA,
	LSPING_SOURCE_LDP,
	LSPING_SOURCE_BGP,
	LSPING_SOURCE_OSPF,
	LSPING_SOURCE_ISIS,
	LSPING_SOURCE_API, /* outside speakers */
	LSPING_SOURCE_CONFIG,
	LSPING_SOURCE_COUNT,
};

#define LSPING_SOURCE_NONE LSPING_SOURCE_COUNT

enum lsping_source_state {
	LSPING_SOURCE_LOADING,	/* what it lacks proves nothing; every source starts here */
	LSPING_SOURCE_COMPLETE, /* what it lacks does not exist */
	LSPING_SOURCE_ABSENT,	/* known not to run, which is as good as complete */
};

/* A source is reloaded whole, or one of these parts at a time. */
enum lsping_part {
	LSPING_PART_MAIN,
	LSPING_PART_SERVICES, /* bindings of VPNs and pseudowires */
	LSPING_PART_PEERS,
	LSPING_PART_ROUTES, /* zebra's or the kernel's */
	LSPING_PART_COUNT,
};

/* "kernel", "zebra", "ldpd", "bgpd", "ospfd", "isisd", "speaker" or "configuration". */
const char *lsping_source_name(enum lsping_source source);
/* "loading", "complete" or "absent". */
const char *lsping_source_state_name(enum lsping_source_state state);

#endif /* LSPING_DB_SOURCE_H */
