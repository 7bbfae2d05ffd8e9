// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Plays a daemon's recorded answers to a reader, and lists what the database then holds.
 *
 * In a transcript a line "$ COMMAND" opens that command's answer. A last line
 * "[status N]" gives its result, which is otherwise success. A second instance of the
 * daemon has "$ 2: COMMAND".
 */
#ifndef LSPING_TRANSCRIPT_H
#define LSPING_TRANSCRIPT_H

#include "lib/source/lsping_reader.h"

/* The test's database and reader. cmocka's state is the FRR release, "8.4" or "10.3". */
extern struct lsping_db *db;
extern struct lsping_reader *reader;

int transcript_tear_down(void **state);

#define on_release(test, release)                                                    \
	{                                                                            \
#test " " release, test, NULL, transcript_tear_down, (void *)release \
	}
#define on_both_releases(test) on_release(test, "8.4"), on_release(test, "10.3")

/* Makes the database and the reader, with answers/NAME-RELEASE.txt as the transcript. */
void transcript_open(const struct lsping_source_ops *ops, const char *name, void **release);

/* Replaces every occurrence, of which there must be one. */
void transcript_replace(const char *old, const char *replacement);
/* Gives a command another answer. */
void transcript_answer(const char *command, const char *answer);

/* False if the reader refused an answer. A command with no answer fails the test. */
bool transcript_play_stage(enum lsping_stage stage);
bool transcript_play(void);
bool transcript_was_asked(const char *command);

/*
 * Sorted lines, for those that contain `filter`:
 *
 *	bindings	ROLE FEC LABEL [from PEER] [vrf NAME] [unused|advertised]
 *			[sends LABEL|-] [cw]
 *	peers		ADDRESS|- ROUTER-ID|-
 *	SIDs		label|index VALUE FEC
 */
const char *list_bindings(const char *filter);
const char *list_peers(const char *ifname);
const char *list_sids(const char *filter);

#endif /* LSPING_TRANSCRIPT_H */
