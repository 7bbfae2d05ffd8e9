// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Carries frames through the simulated network, and runs the initiator on it.
 */
#include <zebra.h>

#include "lib/audit/lsping_audit.h"
#include "lib/multipath/lsping_bond_hash.h"
#include "lib/multipath/lsping_ecmp.h"
#include "lib/report/lsping_report.h"
#include "tests/unit/initiator/sim.h"

#define PORT	    40000
#define HANDLE	    0x1234
#define QUEUE_MAX   512
#define MESSAGE_MAX (LSPING_FRAME_HEADROOM + LSPING_LIMIT_SIZE)
#define TICKS_MAX   200000

/* A frame at the end of a link, or a routed message at its destination. */
struct transit {
	int router;
	ifindex_t ifindex, member;
	bool routed;
	int64_t due_us;
	struct lsping_frame frame;
	uint8_t payload[];
};

static struct lsping_initiator_host host;
static struct transit *queue[QUEUE_MAX];
static unsigned int queued;
static int responding;
static const struct transit *answered;

static struct transit *enqueue(int router, const struct lsping_frame *frame, int64_t due_us)
{
	struct transit *transit = calloc(1, sizeof(*transit) + frame->payload_length);

	assert_true(transit && queued < QUEUE_MAX);
	transit->router = router;
	transit->due_us = due_us;
	transit->frame = *frame;
	transit->frame.payload = memcpy(transit->payload, frame->payload, frame->payload_length);
	queue[queued++] = transit;
	return transit;
}

static int router_of(const struct ipaddr *address)
{
	return IS_IPADDR_V4(address) ? (int)(ntohl(address->ipaddr_v4.s_addr) & 0xff)
				     : address->ipaddr_v6.s6_addr[15];
}

static int bond_member(const struct sim_router *router, const struct lsping_link *bond,
		       const struct lsping_frame *frame)
{
	struct lsping_bond_flow flow = {
		.source_mac = bond->mac.octet,
		.destination_mac = router->env.neighbour_mac(0, NULL),
		.labelled = frame->labels.count > 0,
		.frame = frame,
	};
	uint32_t hash;

	assert_true(lsping_bond_hash(&flow, &hash));
	return (int)(hash % SIM_MEMBERS);
}

static size_t length_of(const struct lsping_frame *frame)
{
	return lsping_frame_header_length(frame) + frame->payload_length;
}

static void transmit(int router, ifindex_t ifindex, ifindex_t member,
		     const struct lsping_frame *frame, int64_t due_us)
{
	const struct lsping_link *out = lsping_db_link(sim_db(router), ifindex);
	const struct sim_link *link = &sim.link[strtol(out->name + 1, NULL, 10)];
	int far = link->ends[0] == router;
	struct transit *transit;
	int lane = 0;

	if (link->bond_drops && !member)
		return;
	if (link->bond)
		lane = member ? member - ifindex - 1
			      : bond_member(&sim.router[router], out, frame);
	if (link->drops || link->dead || link->member_drops[lane] || length_of(frame) > out->mtu)
		return;
	transit = enqueue(link->ends[far], frame, due_us);
	transit->ifindex = link->ifindex[far];
	if (link->bond)
		transit->member = transit->ifindex + 1 + (link->switched ? 0 : lane);
}

static void relabel(struct lsping_label_stack *labels, const struct lsping_nexthop *nexthop,
		    bool uniform)
{
	uint8_t ttl = labels->entry[0].ttl - (nexthop->ifindex != LSPING_LOOPBACK_IFINDEX);
	struct lsping_label_stack out = {};

	for (unsigned int i = 0; i < nexthop->label_count; i++)
		lsping_label_stack_append(
			&out, (struct lsping_label){ .label = nexthop->labels[i], .ttl = ttl });
	for (unsigned int i = 1; i < labels->count; i++)
		lsping_label_stack_append(&out, labels->entry[i]);
	if (uniform && out.count)
		out.entry[0].ttl = ttl;
	*labels = out;
}

static void switch_labels(const struct transit *transit)
{
	const struct sim_router *router = &sim.router[transit->router];
	struct lsping_frame frame = transit->frame;
	struct lsping_nexthop nexthop;

	if (!lsping_db_link(router->db, transit->ifindex)->mpls_input)
		return;
	do {
		const struct lsping_nexthops *kernel;
		size_t count;

		if (!frame.labels.count || frame.labels.entry[0].ttl <= 1)
			return;
		kernel = lsping_db_label(router->db, frame.labels.entry[0].label).kernel;
		count = lsping_nexthops_count(kernel);
		if (!count)
			return;
		lsping_nexthops_get(kernel, lsping_ecmp_hash(&frame, 0) % count, &nexthop);
		relabel(&frame.labels, &nexthop, router->uniform);
	} while (nexthop.ifindex == LSPING_LOOPBACK_IFINDEX);

	if (lsping_db_link(router->db, nexthop.ifindex)->kind == LSPING_LINK_VRF)
		sim.leaked++;
	else
		transmit(transit->router, nexthop.ifindex, 0, &frame, transit->due_us);
}

static void responder_sends(const struct lsping_packet *packet)
{
	static struct lsping_msg request, msg;
	static uint8_t bytes[MESSAGE_MAX];
	struct sim_reply reply = {
		responding, &request, &msg, 1, 0, SIM_RTT_US, packet->frame.destination
	};
	struct lsping_frame frame = packet->frame;

	reply.port = frame.destination_port;
	if (!packet->is_reply) {
		reply.delay_us = 0;
	} else if (sim.tamper) {
		lsping_msg_decode(&request, answered->payload, answered->frame.payload_length, 0);
		assert_int_equal(lsping_msg_decode(&msg, frame.payload, frame.payload_length,
						   LSPING_DECODE_BUNDLE_DRAFT),
				 LSPING_DECODE_OK);
		sim.tamper(&reply);
		frame.payload = bytes;
		frame.payload_length = lsping_msg_encode(&msg, bytes, sizeof(bytes));
		assert_true(frame.payload_length > reply.cut);
		frame.payload_length -= reply.cut;
	}
	if (!IS_IPADDR_NONE(&reply.from))
		frame.source = reply.from;
	if (frame.non_ip && sim.tamper && !msg.has_source_id)
		frame.source = (struct ipaddr){};
	else if (IS_IPADDR_NONE(&frame.source))
		frame.source = *lsping_db_router_address(sim_db(responding), AF_INET);
	for (int i = 0; i < reply.copies; i++)
		if (packet->routed)
			enqueue(1, &frame, sim.now_us + reply.delay_us)->routed = true;
		else
			transmit(responding, packet->ifindex, 0, &frame,
				 sim.now_us + reply.delay_us);
}

static void hand_to_initiator(const struct transit *transit)
{
	mpls_label_t labels[LSPING_MAX_LABELS];
	struct lsping_reply_arrival arrival = {
		.message = transit->payload,
		.length = transit->frame.payload_length,
		.from = transit->frame.source,
		.received_us = sim.now_us,
		.on_lsp = !transit->routed,
		.ifindex = transit->ifindex,
		.labels = labels,
		.label_count = transit->frame.labels.count,
	};

	for (unsigned int i = 0; i < arrival.label_count; i++)
		labels[i] = transit->frame.labels.entry[i].label;
	lsping_initiator_reply(sim.initiator, &arrival);
}

static bool is_reply(const struct transit *transit)
{
	struct lsping_header header;

	if (!transit->frame.non_ip)
		return transit->frame.destination_port == PORT ||
		       (transit->routed && transit->router == 1);
	assert_true(
		lsping_header_decode(&header, transit->payload, transit->frame.payload_length));
	return header.type == LSPING_MSG_REPLY;
}

static void arrive(const struct transit *transit)
{
	const struct sim_router *router = &sim.router[transit->router];
	struct lsping_arrival arrival = {
		.frame = transit->frame,
		.ifindex = transit->routed ? LSPING_LOOPBACK_IFINDEX + 1 : transit->ifindex,
		.member = transit->member,
		.routed = transit->routed,
	};
	struct lsping_respond_ctx *ctx;

	if (is_reply(transit)) {
		if (transit->router == 1)
			hand_to_initiator(transit);
		else
			switch_labels(transit);
		return;
	}
	if (!lsping_arrival_classify(&arrival, router->db)) {
		switch_labels(transit);
		return;
	}
	if (router->mute)
		return;
	responding = transit->router;
	answered = transit;
	ctx = lsping_respond_ctx_new(&router->env);
	lsping_respond_judge(ctx, &arrival);
	lsping_respond_send(ctx, responder_sends);
	lsping_respond_ctx_free(ctx);
}

/* Routing is not simulated: a dead link is taken to cut off every router's loopback. */
static bool is_routable(const struct ipaddr *address)
{
	uint32_t number = ntohl(address->ipaddr_v4.s_addr);

	for (int i = 0; i < sim.link_count; i++)
		if (sim.link[i].dead &&
		    (number >> 24 != 10 || (number >> 8 & 0xff) == (uint32_t)i))
			return false;
	return true;
}

static int initiator_sends(void *arg, const struct lsping_outgoing *outgoing)
{
	static uint8_t bytes[MESSAGE_MAX];
	struct lsping_frame *frame = &sim.frame;
	int error = sim.on_send ? sim.on_send(outgoing) : 0;

	if (error)
		return error;
	memcpy(bytes, outgoing->bytes, outgoing->length);
	if (outgoing->proxy) {
		*frame = (struct lsping_frame){
			.ip_ttl = 255,
			.source = *outgoing->source,
			.destination = *outgoing->proxy,
			.source_port = PORT,
			.destination_port = LSPING_PORT,
			.payload = bytes,
			.payload_length = outgoing->length,
		};
		if (is_routable(outgoing->proxy))
			enqueue(router_of(outgoing->proxy), frame, sim.now_us)->routed = true;
	} else {
		if (outgoing->length > lsping_db_link(sim_db(1), outgoing->ifindex)->mtu)
			return EMSGSIZE;
		assert_int_equal(
			lsping_frame_parse(frame, outgoing->ethertype, bytes, outgoing->length, 0),
			LSPING_FRAME_OK);
		transmit(1, outgoing->ifindex, outgoing->member, frame, sim.now_us);
	}
	assert_int_equal(lsping_msg_decode(&sim.sent, frame->payload, frame->payload_length, 0),
			 LSPING_DECODE_OK);
	sim.most_in_flight = MAX(sim.most_in_flight, sim.result->sent + 1 - sim.result->received);
	return 0;
}

static void take_line(void *arg, const char *text)
{
	strlcat(arg, text, sizeof(sim.text));
	strlcat(arg, "\n", sizeof(sim.text));
	if (getenv("SIM_VERBOSE"))
		printf("%s\n", text);
}

/* Every result is also printed, so that the sanitizers see that done for each shape. */
static const struct lsping_sink sink = { take_line, sim.text };
static const struct lsping_sink dot_sink = { take_line, sim.dot };

static void count_progress(void *arg, const struct lsping_progress *progress)
{
	lsping_report_progress(&sink, progress);
	sim.progress[progress->kind]++;
}

struct lsping_request *sim_request(enum lsping_run_type type, int egress)
{
	char prefix[32];

	snprintf(prefix, sizeof(prefix), "192.0.2.%d/32", egress);
	lsping_request_init(&sim.request, type);
	sim.request.target.kind = &lsping_target_ldp;
	sim.request.target.prefix = build_prefix(prefix);
	return &sim.request;
}

static bool prepare(struct lsping_failure *why)
{
	if (sim.initiator)
		lsping_initiator_free(sim.initiator);
	sim.initiator = NULL;
	memset(sim.counters, 0, sizeof(sim.counters));
	memset(sim.progress, 0, sizeof(sim.progress));
	sim.now_us = 0;
	sim.text[0] = sim.dot[0] = '\0';
	if (!lsping_request_validate(&sim.request, why))
		return false;

	host.db = sim_db(1);
	host.kernel = sim.kernel;
	host.port = PORT;
	host.counters = sim.counters;
	host.send = initiator_sends;
	host.progress = count_progress;
	host.audit = lsping_audit_packet;
	sim.initiator = lsping_initiator_new(&host, &sim.request, HANDLE, NULL);
	sim.result = lsping_initiator_result(sim.initiator);
	return lsping_initiator_prepare(sim.initiator, why) <= LSPING_READY_UNLABELLED;
}

const char *sim_start_failure(void)
{
	static struct lsping_failure why;

	assert_false(prepare(&why));
	return why.text;
}

/* Takes the earliest frame off the queue, if it is due by then. */
static struct transit *next_due(int64_t until_us)
{
	struct transit *transit;
	unsigned int first = 0;

	for (unsigned int i = 1; i < queued; i++)
		if (queue[i]->due_us < queue[first]->due_us)
			first = i;
	if (!queued || queue[first]->due_us > until_us)
		return NULL;
	transit = queue[first];
	memmove(&queue[first], &queue[first + 1], (--queued - first) * sizeof(void *));
	return transit;
}

const struct lsping_result *sim_run(void)
{
	struct lsping_failure why;
	struct transit *transit;

	if (!prepare(&why))
		fail_msg("refused: %s", why.text);
	for (int ticks = 0;; ticks++) {
		struct lsping_clock clock = { sim.now_us, 7000000 + sim.now_us };
		int64_t wake_us = lsping_initiator_tick(sim.initiator, &clock);

		if (sim.result->state != LSPING_STATE_RUNNING)
			break;
		assert_true(wake_us != LSPING_NEVER && ticks < TICKS_MAX);
		transit = next_due(wake_us);
		sim.now_us = MAX(sim.now_us, transit ? transit->due_us : wake_us);
		if (sim.cancel_at_us && sim.now_us >= sim.cancel_at_us)
			lsping_initiator_cancel(sim.initiator);
		else if (transit)
			arrive(transit);
		free(transit);
	}
	while (queued)
		free(queue[--queued]);
	lsping_report_summary(&sink, sim.result);
	if (lsping_request_is_trace(&sim.request))
		lsping_report_dot(&dot_sink, sim.result);
	return sim.result;
}

int sim_replier(const struct lsping_probe *probe)
{
	return probe->outcome == LSPING_PROBE_REPLY ? router_of(&probe->from) : 0;
}

const char *sim_letters(void)
{
	static char letters[256];

	assert_true(sim.result->probe_count < sizeof(letters));
	for (uint32_t i = 0; i < sim.result->probe_count; i++)
		letters[i] = lsping_probe_letter(&sim.result->probes[i]);
	letters[sim.result->probe_count] = '\0';
	return letters;
}

static void print_step(struct fbuf *out, const struct lsping_step *step)
{
	const struct lsping_hop *hop = step->hop;

	bputch(out, lsping_probe_letter(&hop->probe));
	if (sim_replier(&hop->probe))
		bprintfrr(out, "%d", sim_replier(&hop->probe));
	for (unsigned int i = 0; step->downstream && i < step->downstream->change_count; i++)
		bprintfrr(out, "%c%s", step->downstream->changes[i].push ? '+' : '-',
			  lsping_fec_info(step->downstream->changes[i].fec.kind)->id);
	for (unsigned int i = 0; i < hop->tunnels_ended; i++)
		bputch(out, '^');
}

const char *sim_path(unsigned int index)
{
	static char text[1024];
	struct fbuf out = { .buf = text, .pos = text, .len = sizeof(text) - 1 };
	const struct lsping_path *path;

	assert_true(index < sim.result->path_count);
	path = sim.result->paths[index];
	for (unsigned int i = 1; i < path->step_count; i++) {
		if (i > 1)
			bputch(&out, ' ');
		print_step(&out, &path->steps[i]);
	}
	bprintfrr(&out, ": %s", lsping_reason_keyword(path->verdict.reason));
	*out.pos = '\0';
	return text;
}

const char *sim_trace(void)
{
	assert_int_equal(sim_run()->path_count, 1);
	return sim_path(0);
}
