// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * All that a speaker has to do: install labels in zebra, announce their FECs, and announce them
 * again whenever lspingd asks.
 */
#include <zebra.h>

#include "speaker/lsping_speaker.h"

#include "lib/table.h"
#include "lib/zclient.h"

/* FRR's route type for a program that is none of its own protocols. */
#define ROUTE_TYPE ZEBRA_ROUTE_SHARP

/* The one type that beats ldpd's and bgpd's entry for a label. It outlives our connection. */
#define LSP_TYPE ZEBRA_LSP_STATIC

/* Better than any routing protocol's, as a tunnel's route usually is. */
#define ROUTE_DISTANCE 7

/* An opaque type that the speaker sends to itself, to learn that zebra has read all before it. */
#define OPAQUE_SYNC 0x4c530100

/* Messages that may await their Result. */
#define WINDOW 4

#define LOOPBACK_IFINDEX 1
#define RECONNECT_MS	 500

static struct {
	struct zclient *client;
	struct event *reconnect;
	struct lsping_speaker_table *table;
	enum {
		BEGINNING,
		ANNOUNCING,
		ANNOUNCED
	} phase;
	struct lsping_speaker_lsp *next; /* to announce */
	uint32_t sequence;		 /* of the next message */
	uint32_t unanswered;
	bool refused;
	void (*stopped)(void); /* set while stopping */

	/* Packed Announcements, which protobuf reads as one. */
	uint8_t batch[LSPING_OPAQUE_MAX];
	size_t batch_size;
} speaker;

static void fill_nexthop(struct zapi_nexthop *nexthop, const struct lsping_speaker_path *path)
{
	*nexthop = (struct zapi_nexthop){ .ifindex = path->ifindex, .label_num = path->count };
	memcpy(nexthop->labels, path->labels, sizeof(path->labels));
	if (IS_IPADDR_V4(&path->gateway)) {
		nexthop->type = path->ifindex ? NEXTHOP_TYPE_IPV4_IFINDEX : NEXTHOP_TYPE_IPV4;
		nexthop->gate.ipv4 = path->gateway.ipaddr_v4;
	} else if (IS_IPADDR_V6(&path->gateway)) {
		nexthop->type = path->ifindex ? NEXTHOP_TYPE_IPV6_IFINDEX : NEXTHOP_TYPE_IPV6;
		nexthop->gate.ipv6 = path->gateway.ipaddr_v6;
	} else {
		nexthop->type = NEXTHOP_TYPE_IFINDEX;
	}
}

static bool installs_label(const struct lsping_speaker_lsp *lsp)
{
	return lsp->install && lsp->label >= MPLS_LABEL_UNRESERVED_MIN &&
	       lsp->label <= MPLS_LABEL_MAX &&
	       (lsp->path_count || lsp->role == LSPING__PB__BINDING__ROLE__EGRESS);
}

static bool installs_route(const struct lsping_speaker_lsp *lsp)
{
	return lsp->install && lsp->route.family && lsp->path_count;
}

static void send_label(int command, const struct lsping_speaker_lsp *lsp)
{
	/* An egress pops its label to `lo`, where the kernel looks at what is beneath. */
	static const struct lsping_speaker_path pop = {
		.ifindex = LOOPBACK_IFINDEX,
		.count = 1,
		.labels = { MPLS_LABEL_IMPLICIT_NULL },
	};
	static struct zapi_labels message = { .type = LSP_TYPE };

	message.local_label = lsp->label;
	message.nexthop_num = 0;
	for (size_t i = 0; command != ZEBRA_MPLS_LABELS_DELETE && i < MAX(lsp->path_count, 1UL);
	     i++)
		fill_nexthop(&message.nexthops[message.nexthop_num++],
			     lsp->path_count ? &lsp->paths[i] : &pop);
	zebra_send_mpls_labels(speaker.client, command, &message);
}

static void send_route(uint8_t command, const struct lsping_speaker_lsp *lsp)
{
	static struct zapi_route message = {
		.type = ROUTE_TYPE,
		.safi = SAFI_UNICAST,
		.message = ZAPI_MESSAGE_NEXTHOP | ZAPI_MESSAGE_DISTANCE,
		.distance = ROUTE_DISTANCE,
	};

	message.instance = speaker.client->instance;
	message.prefix = lsp->route;
	message.nexthop_num = lsp->path_count;
	for (size_t i = 0; i < lsp->path_count; i++)
		fill_nexthop(&message.nexthops[i], &lsp->paths[i]);
	zclient_route_send(command, speaker.client, &message);
}

static void install(void)
{
	for (const struct lsping_speaker_lsp *lsp = speaker.table->lsps; lsp; lsp = lsp->next) {
		if (installs_label(lsp))
			send_label(ZEBRA_MPLS_LABELS_REPLACE, lsp);
		if (installs_route(lsp))
			send_route(ZEBRA_ROUTE_ADD, lsp);
	}
}

static void uninstall_old_labels(const struct lsping_speaker_table *old)
{
	static bool kept[MPLS_LABEL_MAX + 1];
	const struct lsping_speaker_lsp *lsp;

	memset(kept, 0, sizeof(kept));
	for (lsp = speaker.table->lsps; lsp; lsp = lsp->next)
		if (installs_label(lsp))
			kept[lsp->label] = true;
	for (lsp = old->lsps; lsp; lsp = lsp->next)
		if (installs_label(lsp) && !kept[lsp->label])
			send_label(ZEBRA_MPLS_LABELS_DELETE, lsp);
}

static void uninstall_old_routes(const struct lsping_speaker_table *old, int family)
{
	struct route_table *kept = route_table_init();
	struct lsping_speaker_lsp *lsp;

	for (lsp = speaker.table->lsps; lsp; lsp = lsp->next)
		if (installs_route(lsp) && lsp->route.family == family)
			route_node_get(kept, &lsp->route)->info = lsp;
	for (lsp = old->lsps; lsp; lsp = lsp->next)
		if (installs_route(lsp) && lsp->route.family == family &&
		    !route_node_lookup(kept, &lsp->route))
			send_route(ZEBRA_ROUTE_DELETE, lsp);
	route_table_finish(kept);
}

static void send_batch(void)
{
	if (!speaker.batch_size)
		return;
	zclient_send_opaque(speaker.client, LSPING_OPAQUE_ANNOUNCEMENT, speaker.batch,
			    speaker.batch_size);
	speaker.batch_size = 0;
	speaker.sequence++;
	speaker.unanswered++;
}

static void add_to_batch(Lsping__Pb__Announcement *message)
{
	Lsping__Pb__Client self = LSPING__PB__CLIENT__INIT;
	size_t size;

	self.protocol = ROUTE_TYPE;
	self.has_instance = true;
	self.instance = speaker.client->instance;
	message->version = LSPING_PROTO_VERSION;
	message->speaker = &self;
	message->has_sequence = true;
	message->sequence = UINT32_MAX;
	size = lsping__pb__announcement__get_packed_size(message);

	if (speaker.batch_size + size > sizeof(speaker.batch))
		send_batch();
	message->sequence = speaker.sequence;
	if (size <= sizeof(speaker.batch))
		speaker.batch_size += lsping__pb__announcement__pack(
			message, speaker.batch + speaker.batch_size);
	else
		fprintf(stderr, "a binding is too large to announce\n");
	message->speaker = NULL;
}

/* A Stack, and all that it points to. */
struct stack_message {
	Lsping__Pb__Stack stack;
	Lsping__Pb__Layer layers[MPLS_MAX_LABELS];
	Lsping__Pb__Layer *list[MPLS_MAX_LABELS];
};

static Lsping__Pb__Stack *describe_path(struct stack_message *to, struct lsping_speaker_path *path)
{
	lsping__pb__stack__init(&to->stack);
	to->stack.has_gateway = true;
	to->stack.gateway = lsping_pb_address(&path->gateway);
	to->stack.n_layers = path->count;
	to->stack.layers = to->list;
	for (size_t i = 0; i < path->count; i++) {
		Lsping__Pb__Layer *layer = to->list[i] = &to->layers[i];
		struct lsping_speaker_fec *fec = path->fecs[i];

		lsping__pb__layer__init(layer);
		layer->has_implicit_null = path->labels[i] == MPLS_LABEL_IMPLICIT_NULL;
		layer->implicit_null = true;
		if (!fec)
			continue;
		layer->fec = fec->text;
		layer->has_pipe = layer->pipe = fec->pipe && i + 1 < path->count;
		layer->peer = lsping_pb_address(&fec->peer);
		layer->has_peer = layer->peer.len > 0;
	}
	return &to->stack;
}

static void announce_lsp(struct lsping_speaker_lsp *lsp)
{
	Lsping__Pb__Announcement message = LSPING__PB__ANNOUNCEMENT__INIT;
	Lsping__Pb__Binding binding = LSPING__PB__BINDING__INIT, *bindings = &binding;
	struct stack_message stacks[LSPING_SPEAKER_PATHS_MAX];
	Lsping__Pb__Stack *list[LSPING_SPEAKER_PATHS_MAX];
	Lsping__Pb__Prefix route;

	binding.fec = lsp->fec->text;
	binding.name = lsp->fec->name;
	binding.role = lsp->role;
	binding.has_label = lsp->label != MPLS_INVALID_LABEL;
	binding.label = lsp->label;
	binding.has_remote_label = lsp->remote_label != MPLS_INVALID_LABEL;
	binding.remote_label = lsp->remote_label;
	binding.peer = lsping_pb_address(&lsp->peer);
	binding.has_peer = binding.peer.len > 0;
	binding.has_control_word = binding.control_word = lsp->control_word;
	binding.reverse = lsp->reverse ? lsp->reverse->text : NULL;
	if (lsp->route.family) {
		lsping_pb_prefix(&route, &lsp->route);
		binding.route = &route;
	}
	binding.stacks = list;
	binding.n_stacks = lsp->path_count;
	for (size_t i = 0; i < lsp->path_count; i++)
		list[i] = describe_path(&stacks[i], &lsp->paths[i]);

	message.n_announce = 1;
	message.announce = &bindings;
	add_to_batch(&message);
}

/*
 * Goes on announcing the table, while lspingd keeps up: zebra would queue any amount for it. A
 * refused message changes nothing, so `begin` and `end` travel alone.
 */
static void announce_more(void)
{
	while (speaker.phase != ANNOUNCED && speaker.unanswered < WINDOW) {
		Lsping__Pb__Announcement message = LSPING__PB__ANNOUNCEMENT__INIT;

		if (speaker.phase == ANNOUNCING && speaker.next) {
			announce_lsp(speaker.next);
			speaker.next = speaker.next->next;
			continue;
		}
		send_batch();
		message.has_begin = message.begin = speaker.phase == BEGINNING;
		message.has_end = message.end = speaker.phase == ANNOUNCING;
		add_to_batch(&message);
		send_batch();
		speaker.phase++;
	}
}

static void announce(void)
{
	speaker.phase = BEGINNING;
	speaker.next = speaker.table->lsps;
	speaker.batch_size = 0;
	speaker.refused = false;
	announce_more();
}

static void take_result(const Lsping__Pb__Result *result)
{
	/* Results come in order. One from before a resync must not widen the window. */
	speaker.unanswered = MIN(speaker.unanswered, speaker.sequence - result->sequence - 1);
	if (result->refusal) {
		speaker.refused = true;
		fprintf(stderr, "lspingd refused a message: %s\n", result->refusal);
	} else if (speaker.phase == ANNOUNCED && !speaker.unanswered && !speaker.refused) {
		fprintf(stderr, "lspingd has the table\n");
	}
	announce_more();
}

/* A new lspingd, or a new zebra, will answer none of the earlier messages. */
static void start_over(void)
{
	speaker.unanswered = 0;
	announce();
}

static int receive_opaque(ZAPI_CALLBACK_ARGS)
{
	struct zapi_opaque_msg info;
	Lsping__Pb__Control *control;

	if (zclient_opaque_decode(zclient->ibuf, &info) != 0)
		return 0;
	if (info.type == OPAQUE_SYNC && speaker.stopped)
		speaker.stopped();
	if (info.type != LSPING_OPAQUE_CONTROL)
		return 0;
	control = lsping__pb__control__unpack(NULL, info.len, stream_pnt(zclient->ibuf));
	if (!control)
		return 0;
	if (control->result)
		take_result(control->result);
	if (control->resync)
		start_over();
	lsping__pb__control__free_unpacked(control, NULL);
	return 0;
}

static void connected(struct zclient *client)
{
	zclient_register_opaque(client, LSPING_OPAQUE_CONTROL);
	zclient_register_opaque(client, OPAQUE_SYNC);
	install();
	start_over();
}

/* libfrr would wait ten seconds between tries. */
static void reconnect(struct event *timer)
{
	event_add_timer_msec(timer->master, reconnect, NULL, RECONNECT_MS, &speaker.reconnect);
	if (speaker.client->sock < 0 && speaker.stopped) {
		speaker.stopped();
	} else if (speaker.client->sock < 0) {
		event_cancel(&speaker.client->t_connect);
		zclient_start(speaker.client);
	}
}

void lsping_speaker_use(struct lsping_speaker_table *table)
{
	struct lsping_speaker_table *old = speaker.table;

	speaker.table = table;
	speaker.phase = ANNOUNCED;
	if (old && speaker.client->sock >= 0 && !speaker.stopped) {
		uninstall_old_labels(old);
		uninstall_old_routes(old, AF_INET);
		uninstall_old_routes(old, AF_INET6);
		install();
		announce();
	}
	lsping_speaker_table_free(old);
}

void lsping_speaker_start(struct event_loop *loop, uint16_t instance)
{
	static zclient_handler *const handlers[] = { [ZEBRA_OPAQUE_MESSAGE] = receive_opaque };

	speaker.client =
		zclient_new(loop, &zclient_options_default, handlers, array_size(handlers));
	speaker.client->zebra_connected = connected;
	zclient_init(speaker.client, ROUTE_TYPE, instance, NULL);
	event_add_timer_msec(loop, reconnect, NULL, RECONNECT_MS, &speaker.reconnect);
}

/* The bindings need no withdrawing: lspingd drops them when the connection closes. */
void lsping_speaker_stop(void (*stopped)(void))
{
	struct zclient *client = speaker.client;
	const uint8_t nothing = 0;

	speaker.stopped = stopped;
	for (const struct lsping_speaker_lsp *lsp = speaker.table->lsps; lsp; lsp = lsp->next)
		if (installs_label(lsp))
			send_label(ZEBRA_MPLS_LABELS_DELETE, lsp);
	/* zebra discards unread messages when we close, so wait for one to come back. */
	zclient_send_opaque_unicast(client, OPAQUE_SYNC, ROUTE_TYPE, client->instance, 0, &nothing,
				    sizeof(nothing));
}
