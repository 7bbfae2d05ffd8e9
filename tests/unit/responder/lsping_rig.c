// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Builds requests from text, runs the responder, and turns its replies into text.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/printfrr.h"

#include "lib/audit/lsping_audit.h"
#include "lib/codec/lsping_explain.h"
#include "tests/unit/responder/lsping_rig.h"

struct rig rig;

static struct lsping_respond_ctx *ctx;
static uint8_t reply_bytes[UINT16_MAX];
static char text[1024];

static bool has_route(const struct ipaddr *destination)
{
	return rig.has_route;
}

static bool may_proxy_for(const struct ipaddr *source)
{
	return rig.may_proxy;
}

static const uint8_t *neighbour_mac(ifindex_t ifindex, const struct ipaddr *address)
{
	static const uint8_t mac[] = { 2, 0, 0, 0, 0, 0x33 };

	return mac;
}

struct lsping_link rig_link(const char *name)
{
	const struct lsping_link *link = lsping_db_link_by_name(rig.db, name);

	assert_non_null(link);
	return *link;
}

int rig_setup(void **state)
{
	struct lsping_link loopback;

	memset(&rig, 0, sizeof(rig));
	rig.db = build_db("192.0.2.2");
	build_link(rig.db, "west", "10.0.12.2/24");
	build_link(rig.db, "east", "10.0.23.2/24");
	build_link_address(rig.db, "west", "2001:db8:12::2/64");
	build_link_address(rig.db, "lo", "2001:db8::2/128");
	build_ldp_peer(rig.db, "west", "10.0.12.1", "192.0.2.1");
	build_ldp_peer(rig.db, "east", "10.0.23.3", "192.0.2.3");
	loopback = rig_link("lo");
	loopback.mpls_input = true;
	lsping_db_link_set(rig.db, &loopback);

	rig.has_route = true;
	rig.env = (struct lsping_respond_env){
		.db = rig.db,
		.counters = rig.counters,
		.reply_size = 1400,
		.explain_type = LSPING_EXPLAIN_TYPE_DEFAULT,
		.audit = lsping_audit_packet,
		.has_route = has_route,
		.may_proxy_for = may_proxy_for,
		.neighbour_mac = neighbour_mac,
	};
	ctx = lsping_respond_ctx_new(&rig.env);
	return 0;
}

int rig_teardown(void **state)
{
	lsping_respond_ctx_free(ctx);
	lsping_db_free(rig.db);
	return 0;
}

void rig_ldp_transit(const char *prefix, mpls_label_t in, mpls_label_t out)
{
	char fec[64], hops[64];

	snprintf(fec, sizeof(fec), "ldp %s", prefix);
	snprintf(hops, sizeof(hops), "10.0.23.3 dev east labels %u", out);
	build_local(rig.db, fec, LSPING_ROLE_TRANSIT, in);
	build_remote(rig.db, fec, "192.0.2.3", out);
	build_label(rig.db, in, LSPING_OWNER_LDP, hops);
	build_route(rig.db, prefix, LSPING_OWNER_LDP, hops);
}

static void parse_fecs(struct lsping_fec_stack *stack, const char *fecs)
{
	char copy[1024];
	char *rest = copy;

	strlcpy(copy, fecs, sizeof(copy));
	for (char *one; (one = strsep(&rest, ";")) && *one;) {
		struct lsping_fec fec = build_fec(one);

		assert_true(lsping_fec_stack_append(stack, &fec));
	}
}

static void parse_labels(struct lsping_label_stack *stack, const char *labels)
{
	char *end;

	stack->count = 0;
	for (; *labels; labels = end + (*end == '/')) {
		struct lsping_label entry = { .label = strtoul(labels, &end, 10), .ttl = 255 };

		if (*end == ':')
			entry.ttl = strtoul(end + 1, &end, 10);
		assert_true(end > labels && lsping_label_stack_append(stack, entry));
	}
}

void rig_request(const char *fecs)
{
	lsping_msg_init(&rig.request, LSPING_MSG_REQUEST);
	rig.request.header.flags = LSPING_FLAG_VALIDATE;
	rig.request.header.reply_mode = LSPING_REPLY_UDP;
	rig.request.header.handle = 0x01020304;
	rig.request.header.sequence = 7;
	rig.request.header.sent = 0x1112131415161718;
	parse_fecs(&rig.request.target, fecs);

	rig.arrival = (struct lsping_arrival){
		.frame.source = build_address("192.0.2.1"),
		.frame.destination = build_address("127.0.0.1"),
		.frame.source_port = 40000,
		.frame.destination_port = LSPING_PORT,
		.ifindex = rig_link("west").ifindex,
		.timestamp = 0x2122232425262728,
	};
}

struct lsping_mapping *rig_mapping(const char *address, const char *labels)
{
	struct lsping_mapping *mapping = lsping_msg_add_mapping(&rig.request);
	struct ipaddr ip = build_address(address);

	mapping->mtu = 1500;
	mapping->link = lsping_link_id_unnumbered(&ip, 0);
	if (!lsping_link_id_is_unknown(&mapping->link) &&
	    !lsping_link_id_is_all_routers(&mapping->link))
		mapping->link = lsping_link_id_numbered(&ip, &ip);
	parse_labels(&mapping->labels, labels);
	return mapping;
}

void rig_without_ip(const char *node_id)
{
	rig.request.header.reply_mode = LSPING_REPLY_CONTROL_CHANNEL;
	rig.arrival.frame = (struct lsping_frame){ .ach = true, .non_ip = true };
	if (node_id)
		rig.arrival.frame.source = build_address(node_id);
}

void rig_reply_path(uint16_t flags, const char *fecs)
{
	struct lsping_reply_path *path = lsping_msg_add_reply_path(&rig.request);

	path->flags = flags;
	parse_fecs(&path->fecs, fecs);
}

static void take_packet(const struct lsping_packet *packet)
{
	size_t length = packet->frame.payload_length;

	rig.sent++;
	rig.packet = *packet;
	rig.packet.frame.payload = memcpy(reply_bytes, packet->frame.payload, length);
	assert_int_equal(
		lsping_msg_decode(&rig.reply, reply_bytes, length, LSPING_DECODE_BUNDLE_DRAFT),
		LSPING_DECODE_OK);
}

const char *rig_send_bytes(const char *labels, const uint8_t *bytes, size_t length)
{
	rig.sent = 0;
	parse_labels(&rig.arrival.frame.labels, labels);
	rig.arrival.frame.payload = bytes;
	rig.arrival.frame.payload_length = length;
	if (!lsping_arrival_classify(&rig.arrival, rig.db))
		return "not ours";

	rig.basis = lsping_respond_judge(ctx, &rig.arrival);
	lsping_respond_send(ctx, take_packet);
	if (!rig.sent)
		return "silent";
	if (!rig.packet.is_reply)
		return "proxied";

	assert_int_equal(rig.sent, 1);
	assert_in_range(rig.packet.frame.payload_length, 32, MAX(rig.env.reply_size, length));
	snprintf(text, sizeof(text), "%u/%u", rig.reply.header.return_code,
		 rig.reply.header.return_subcode);
	return text;
}

const char *rig_send(const char *labels)
{
	static uint8_t bytes[9000];
	size_t length = lsping_msg_encode(&rig.request, bytes, sizeof(bytes));

	assert_int_not_equal(length, 0);
	return rig_send_bytes(labels, bytes, length);
}

const char *rig_ping(const char *fecs, const char *labels)
{
	rig_request(fecs);
	return rig_send(labels);
}

const char *rig_trace(const char *fecs, const char *expected, const char *labels)
{
	rig_request(fecs);
	rig_mapping("10.0.12.2", expected);
	return rig_send(labels);
}

static void print_change(struct fbuf *out, const struct lsping_fec_change *change)
{
	char fec[LSPING_FEC_STRLEN];

	/* The main field is enough to tell the FECs of a test apart. */
	lsping_fec_str(&change->fec, fec, sizeof(fec));
	bprintfrr(out, ", %s %s %.*s", change->operation == LSPING_FEC_PUSH ? "push" : "pop",
		  lsping_fec_info(change->fec.kind)->id, (int)strcspn(fec, " "), fec);
	if (!IS_IPADDR_NONE(&change->peer))
		bprintfrr(out, " @%s", ipaddr2str(&change->peer, fec, sizeof(fec)));
}

const char *rig_downstream(unsigned int index)
{
	const struct lsping_mapping *mapping = &rig.reply.mapping[index];
	struct fbuf out = { .buf = text, .pos = text, .len = sizeof(text) - 1 };
	char address[INET6_ADDRSTRLEN];

	assert_true(index < rig.reply.mapping_count);
	bputs(&out, ipaddr2str(&mapping->link.address, address, sizeof(address)));
	for (unsigned int i = 0; i < mapping->labels.count; i++)
		bprintfrr(&out, "%c%u(%s)", i ? '/' : ' ', mapping->labels.entry[i].label,
			  lsping_protocol_keyword(mapping->labels.entry[i].protocol));
	for (unsigned int i = 0; i < mapping->change_count; i++)
		print_change(&out, &mapping->change[i]);
	*out.pos = '\0';
	return text;
}

const char *rig_return_path(void)
{
	const struct lsping_frame *frame = &rig.packet.frame;
	struct fbuf out = { .buf = text, .pos = text, .len = sizeof(text) - 1 };

	assert_int_not_equal(rig.sent, 0);
	if (rig.packet.routed)
		return "ip";

	bputs(&out, lsping_db_link(rig.db, rig.packet.ifindex)->name);
	for (unsigned int i = 0; i < frame->labels.count; i++)
		bprintfrr(&out, "%c%u:%u", i ? '/' : ' ', frame->labels.entry[i].label,
			  frame->labels.entry[i].ttl);
	bputs(&out, frame->ach ? " ach" : "");
	*out.pos = '\0';
	return text;
}
