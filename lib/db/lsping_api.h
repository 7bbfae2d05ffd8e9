// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The binding API: checks speakers' announcements, and keeps each speaker's bindings in the
 * database's speaker source. doc/binding-api.md is the contract.
 */
#ifndef LSPING_API_H
#define LSPING_API_H

#include "lib/db/lsping_db.h"
#include "proto/lsping_pb.h"

#define LSPING_API_SPEAKERS_MAX 64
#define LSPING_API_BINDINGS_MAX 1048576 /* of all speakers together */
#define LSPING_API_STACKS_MAX	16	/* in one binding */

struct lsping_speaker_id {
	uint8_t protocol;
	uint16_t instance;
	uint32_t session;
};

struct lsping_api {
	struct lsping_db *db;
	uint32_t last_tag;
	struct lsping_speaker {
		struct lsping_speaker_id id;
		uint32_t tag;	  /* of its bindings; 0 in a free slot */
		uint32_t old_tag; /* between `begin` and `end`: of those not announced again yet */
	} speakers[LSPING_API_SPEAKERS_MAX];
};

struct lsping_api_result {
	bool has_speaker; /* the message said whom to answer */
	struct lsping_speaker_id speaker;
	uint32_t sequence;
	struct lsping_failure failure; /* printable ASCII; empty if the message was applied */
};

/* Start with a zeroed struct lsping_api that has its `db`. A message that fails changes nothing.
 */
bool lsping_api_receive(struct lsping_api *api, const uint8_t *data, size_t size,
			struct lsping_api_result *result);

/* Drops the bindings of each speaker that is not one of zebra's clients. */
void lsping_api_keep_only(struct lsping_api *api, const Lsping__Pb__Clients *clients);

/* Whether some speaker has begun its table and not ended it. */
bool lsping_api_is_loading(const struct lsping_api *api);

#endif /* LSPING_API_H */
