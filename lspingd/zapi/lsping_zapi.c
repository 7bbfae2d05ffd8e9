// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The connection to zebra: the module's feed, speakers' announcements and the router ID.
 */
#include <zebra.h>

#include "lspingd/lsping_main.h"

#include "lib/stream.h"
#include "lib/vrf.h"
#include "lib/zclient.h"

#include "lib/db/lsping_api.h"
#include "lib/db/lsping_feed.h"
#include "lib/db/lsping_settings.h"
#include "lspingd/lsping_debug.h"
#include "lspingd/lsping_errors.h"
#include "lspingd/zapi/lsping_static.h"
#include "lspingd/zapi/lsping_zapi.h"

/* libfrr says nothing of a lost connection, and waits ten seconds before it tries again. */
#define RECONNECT_MS 500

/*
 * How long after connecting the module may take to send its feed, and speakers to begin
 * announcing.
 */
#define MODULE_WAIT_MS	3000
#define SPEAKER_WAIT_MS 2000

/* A speaker that keeps sending bad messages gets one line in the log for each period. */
#define FAILURE_LOG_PERIOD_S 10

const struct lsping_counter_info lsping_zapi_counter_info[LSPING_ZAPI_COUNTER_COUNT] = {
	[LSPING_ZAPI_FEED_RECORDS] = { "feed-records", "Records from the zebra module" },
	[LSPING_ZAPI_FEED_ERRORS] = { "feed-errors", "Unusable messages and records from it" },
	[LSPING_ZAPI_BINDINGS_ACCEPTED] = { "announcements-accepted", "Binding messages applied" },
	[LSPING_ZAPI_BINDINGS_REFUSED] = { "announcements-refused", "Binding messages refused" },
};
uint64_t lsping_zapi_counters[LSPING_ZAPI_COUNTER_COUNT];

static struct {
	void (*changed)(mpls_label_t label);
	struct zclient *client;
	enum lsping_zapi_state state;
	struct lsping_api api;
	Lsping__Pb__Feed *client_list; /* the last message that had one */
	time_t failure_log_due;
	struct event *reconnect, *module_wait, *speaker_wait;
} zapi;

enum lsping_zapi_state lsping_zapi_state(void)
{
	return zapi.client->sock < 0 ? LSPING_ZAPI_DISCONNECTED : zapi.state;
}

const char *lsping_zapi_problem(void)
{
	switch (lsping_zapi_state()) {
	case LSPING_ZAPI_DISCONNECTED:
		return "lspingd is not connected to zebra; check that zebra is running";
	case LSPING_ZAPI_NO_MODULE:
		return "zebra has not loaded the lsping module: add \"-M lsping\" to the zebra_options line of /etc/frr/daemons, or run `frr-lspingd enable`, and restart FRR";
	default:
		return NULL;
	}
}

static bool is_speaker(const Lsping__Pb__Client *client)
{
	for (size_t i = 0; i < array_size(zapi.api.speakers); i++) {
		const struct lsping_speaker *speaker = &zapi.api.speakers[i];

		if (speaker->tag && speaker->id.protocol == client->protocol &&
		    speaker->id.instance == client->instance)
			return true;
	}
	return false;
}

int lsping_zapi_next_client(int route_type, int after)
{
	const Lsping__Pb__Clients *list = zapi.client_list ? zapi.client_list->clients : NULL;
	int next = -1;

	for (size_t i = 0; list && i < list->n_clients; i++) {
		const Lsping__Pb__Client *client = list->clients[i];
		const int instance = (int)client->instance;

		if ((int)client->protocol == route_type && instance > after &&
		    (next < 0 || instance < next) && !is_speaker(client))
			next = instance;
	}
	return next;
}

static size_t client_count(const Lsping__Pb__Feed *feed)
{
	return feed ? feed->clients->n_clients : 0;
}

/* Takes over the message, which may be NULL. */
static void set_client_list(Lsping__Pb__Feed *feed)
{
	const bool changed = client_count(feed) != client_count(zapi.client_list);

	if (zapi.client_list)
		lsping__pb__feed__free_unpacked(zapi.client_list, NULL);
	zapi.client_list = feed;
	if (changed)
		zapi.changed(MPLS_INVALID_LABEL);
}

static void update_speaker_state(void)
{
	const bool loading = zapi.state == LSPING_ZAPI_DISCONNECTED || zapi.speaker_wait ||
			     lsping_api_is_loading(&zapi.api);

	lsping_db_set_state(lsping_db, LSPING_SOURCE_API,
			    loading ? LSPING_SOURCE_LOADING : LSPING_SOURCE_COMPLETE);
}

/* An SR policy is the one thing whose change says nothing of a routing daemon's bindings. */
static void report_change(const Lsping__Pb__Record *record)
{
	if (record->table == LSPING__PB__RECORD__TABLE__LSP)
		zapi.changed(record->id);
	else if (record->table != LSPING__PB__RECORD__TABLE__POLICY)
		zapi.changed(MPLS_INVALID_LABEL);
}

static void apply_feed(const Lsping__Pb__Feed *feed)
{
	zapi.state = LSPING_ZAPI_READY;
	event_cancel(&zapi.module_wait);
	if (feed->begin) {
		lsping_db_mark_stale(lsping_db, LSPING_SOURCE_ZEBRA);
		lsping_db_set_data_plane(lsping_db, feed->data_plane);
	}

	lsping_zapi_counters[LSPING_ZAPI_FEED_RECORDS] += feed->n_records;
	for (size_t i = 0; i < feed->n_records; i++) {
		if (lsping_feed_apply(lsping_db, feed->records[i]))
			report_change(feed->records[i]);
		else
			lsping_zapi_counters[LSPING_ZAPI_FEED_ERRORS]++;
	}

	if (feed->complete)
		lsping_db_purge(lsping_db, LSPING_SOURCE_ZEBRA);
	lsping_db_set_state(lsping_db, LSPING_SOURCE_ZEBRA,
			    feed->complete ? LSPING_SOURCE_COMPLETE : LSPING_SOURCE_LOADING);
	if (feed->clients) {
		lsping_api_keep_only(&zapi.api, feed->clients);
		update_speaker_state();
	}
}

static void receive_feed(const uint8_t *data, size_t size)
{
	Lsping__Pb__Feed *feed = lsping__pb__feed__unpack(NULL, size, data);

	if (feed && feed->version == LSPING_PROTO_VERSION) {
		apply_feed(feed);
		if (feed->clients) {
			set_client_list(feed);
			return;
		}
	} else if (!lsping_zapi_counters[LSPING_ZAPI_FEED_ERRORS]++) {
		flog_err(EC_LSPING_FEED,
			 "zebra's lsping module is of another version; restart zebra");
	}
	if (feed)
		lsping__pb__feed__free_unpacked(feed, NULL);
}

/* Sends to one speaker, or to all if `to` is NULL. */
static void send_control(Lsping__Pb__Control *control, const struct lsping_speaker_id *to)
{
	uint8_t data[sizeof(struct lsping_api_result) + 32];
	size_t size;

	control->version = LSPING_PROTO_VERSION;
	size = lsping__pb__control__pack(control, data);
	if (to)
		zclient_send_opaque_unicast(zapi.client, LSPING_OPAQUE_CONTROL, to->protocol,
					    to->instance, to->session, data, size);
	else
		zclient_send_opaque(zapi.client, LSPING_OPAQUE_CONTROL, data, size);
}

static void log_failure(const struct lsping_api_result *result)
{
	const time_t now = monotime(NULL);

	lsping_zapi_counters[LSPING_ZAPI_BINDINGS_REFUSED]++;
	if (now < zapi.failure_log_due) {
		lsping_debug("Refused a binding message: %s", result->failure.text);
		return;
	}
	zapi.failure_log_due = now + FAILURE_LOG_PERIOD_S;
	flog_warn(EC_LSPING_BINDING_REFUSED, "Refused a binding message: %s",
		  result->failure.text);
}

static void receive_announcement(const uint8_t *data, size_t size)
{
	Lsping__Pb__Control control = LSPING__PB__CONTROL__INIT;
	Lsping__Pb__Result answer = LSPING__PB__RESULT__INIT;
	struct lsping_api_result result;

	if (lsping_api_receive(&zapi.api, data, size, &result)) {
		lsping_zapi_counters[LSPING_ZAPI_BINDINGS_ACCEPTED]++;
		update_speaker_state();
	} else {
		log_failure(&result);
		answer.refusal = result.failure.text;
	}
	if (!result.has_speaker)
		return;
	answer.has_sequence = true;
	answer.sequence = result.sequence;
	control.result = &answer;
	send_control(&control, &result.speaker);
}

static int receive_opaque(ZAPI_CALLBACK_ARGS)
{
	struct stream *s = zclient->ibuf;
	struct zapi_opaque_msg info;

	if (zclient_opaque_decode(s, &info) != 0)
		return -1;
	if (info.type == LSPING_OPAQUE_FEED)
		receive_feed(stream_pnt(s), STREAM_READABLE(s));
	else if (info.type == LSPING_OPAQUE_ANNOUNCEMENT)
		receive_announcement(stream_pnt(s), STREAM_READABLE(s));
	return 0;
}

static int receive_router_id(ZAPI_CALLBACK_ARGS)
{
	struct ipaddr id = { .ipa_type = IPADDR_V4 };
	struct prefix prefix = {};

	if (vrf_id != VRF_DEFAULT || zebra_router_id_update_read(zclient->ibuf, &prefix) != 0)
		return 0;
	if (prefix.family == AF_INET6) {
		id.ipa_type = IPADDR_V6;
		id.ipaddr_v6 = prefix.u.prefix6;
	} else {
		id.ipaddr_v4 = prefix.u.prefix4;
	}
	lsping_db_set_router_id(lsping_db, prefix.family, &id);
	return 0;
}

static void module_is_missing(struct event *timer)
{
	zapi.state = LSPING_ZAPI_NO_MODULE;
	if (zapi.client->sock >= 0)
		flog_warn(EC_LSPING_MODULE_MISSING, "%s", lsping_zapi_problem());
}

static void speaker_wait_expired(struct event *timer)
{
	update_speaker_state();
}

/* The old tables stay for `show`, but count as loading, so that no verdict depends on them. */
static void restart_in_state(enum lsping_zapi_state state)
{
	zapi.state = state;
	set_client_list(NULL);
	event_cancel(&zapi.module_wait);
	event_cancel(&zapi.speaker_wait);
	lsping_db_set_state(lsping_db, LSPING_SOURCE_ZEBRA, LSPING_SOURCE_LOADING);
	lsping_db_set_state(lsping_db, LSPING_SOURCE_API, LSPING_SOURCE_LOADING);
}

static void connected(struct zclient *client)
{
	Lsping__Pb__Control control = LSPING__PB__CONTROL__INIT;

	restart_in_state(LSPING_ZAPI_WAITING);
	event_add_timer_msec(lsping_loop, module_is_missing, NULL, MODULE_WAIT_MS,
			     &zapi.module_wait);
	event_add_timer_msec(lsping_loop, speaker_wait_expired, NULL, SPEAKER_WAIT_MS,
			     &zapi.speaker_wait);

	zclient_send_router_id_update(client, ZEBRA_ROUTER_ID_ADD, AFI_IP, VRF_DEFAULT);
	zclient_send_router_id_update(client, ZEBRA_ROUTER_ID_ADD, AFI_IP6, VRF_DEFAULT);
	zclient_register_opaque(client, LSPING_OPAQUE_ANNOUNCEMENT);
	control.has_resync = control.resync = true;
	send_control(&control, NULL);
}

static void check_connection(struct event *timer)
{
	event_add_timer_msec(lsping_loop, check_connection, NULL, RECONNECT_MS, &zapi.reconnect);
	if (zapi.client->sock >= 0)
		return;
	restart_in_state(LSPING_ZAPI_DISCONNECTED);
	event_cancel(&zapi.client->t_connect);
	zclient_start(zapi.client);
}

void lsping_zapi_init(void (*changed)(mpls_label_t label))
{
	static zclient_handler *const handlers[] = {
		[ZEBRA_ROUTER_ID_UPDATE] = receive_router_id,
		[ZEBRA_OPAQUE_MESSAGE] = receive_opaque,
	};

	lsping_static_init();
	/* libfrr keeps zebra's VRFs and interfaces whether or not they are wanted. */
	vrf_init(NULL, NULL, NULL, NULL);
	zapi.changed = changed;
	zapi.api.db = lsping_db;
	zapi.client =
		zclient_new(lsping_loop, &zclient_options_default, handlers, array_size(handlers));
	zapi.client->zebra_connected = connected;
	zclient_init(zapi.client, LSPING_ROUTE_TYPE, 0, &lsping_privs);
	event_add_timer_msec(lsping_loop, check_connection, NULL, RECONNECT_MS, &zapi.reconnect);
}

void lsping_zapi_fini(void)
{
	restart_in_state(LSPING_ZAPI_DISCONNECTED);
	event_cancel(&zapi.reconnect);
	zclient_stop(zapi.client);
	zclient_free(zapi.client);
	vrf_terminate();
	lsping_static_fini();
}
