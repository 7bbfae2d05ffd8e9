// SPDX-License-Identifier: GPL-2.0-or-later
/* Fills in a message structure, for the TLV decoders and for senders alike. */
#include <zebra.h>

#include "lib/codec/lsping_msg.h"

#define NTP_SECONDS_BEFORE_1970 2208988800U
#define NANOSECONDS_PER_SECOND	1000000000U

void lsping_msg_init(struct lsping_msg *msg, enum lsping_msg_type type)
{
	memset(msg, 0, offsetof(struct lsping_msg, target));
	msg->header.type = type;
	msg->target.count = 0;
	msg->reverse.count = 0;
	memset(&msg->incoming, 0, offsetof(struct lsping_incoming, link));
	msg->incoming.labels.count = 0;
	msg->reply_order.count = 0;
	msg->proxy.nexthop_count = 0;
	msg->errored.count = 0;
	msg->not_understood.count = 0;
	msg->ignored.count = 0;
}

void lsping_msg_init_reply(struct lsping_msg *reply, const struct lsping_header *request)
{
	const struct lsping_header header = {
		.type = request->type == LSPING_MSG_PROXY_REQUEST ? LSPING_MSG_PROXY_REPLY
								  : LSPING_MSG_REPLY,
		.reply_mode = request->reply_mode,
		.handle = request->handle,
		.sequence = request->sequence,
		.sent = request->sent,
	};

	lsping_msg_init(reply, header.type);
	reply->header = header;
}

void lsping_msg_set_source_id(struct lsping_msg *msg, const struct lsping_fec *fec,
			      const struct ipaddr *address)
{
	const struct lsping_static_end *end = fec ? lsping_fec_static_source(fec) : NULL;

	msg->has_source_id = end || IS_IPADDR_V4(address);
	if (end)
		msg->source_id = (struct lsping_node_id){ end->global_id, end->node_id };
	else
		msg->source_id = (struct lsping_node_id){ .node_id = address->ipaddr_v4 };
}

struct lsping_mapping *lsping_msg_add_mapping(struct lsping_msg *msg)
{
	struct lsping_mapping *mapping;

	if (msg->mapping_count >= LSPING_MAX_MAPPINGS)
		return NULL;
	mapping = &msg->mapping[msg->mapping_count++];
	lsping_mapping_init(mapping);
	return mapping;
}

struct lsping_draft_bundle *lsping_msg_add_bundle(struct lsping_msg *msg)
{
	struct lsping_draft_bundle *bundle;

	if (msg->bundle_count >= LSPING_MAX_BUNDLES)
		return NULL;
	bundle = &msg->bundle[msg->bundle_count++];
	memset(bundle, 0, offsetof(struct lsping_draft_bundle, component));
	return bundle;
}

struct lsping_reply_path *lsping_msg_add_reply_path(struct lsping_msg *msg)
{
	struct lsping_reply_path *path;

	if (msg->reply_path_count >= LSPING_MAX_REPLY_PATHS)
		return NULL;
	path = &msg->reply_path[msg->reply_path_count++];
	memset(path, 0, offsetof(struct lsping_reply_path, fecs));
	path->fecs.count = 0;
	return path;
}

uint64_t lsping_timestamp(const struct timespec *time)
{
	uint32_t seconds = (uint32_t)time->tv_sec + NTP_SECONDS_BEFORE_1970;

	return (uint64_t)seconds << 32 | ((uint64_t)time->tv_nsec << 32) / NANOSECONDS_PER_SECOND;
}
