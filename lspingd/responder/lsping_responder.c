// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Takes each echo request from admission to its reply, deferring it while the tables are stale.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/audit/lsping_audit.h"
#include "lib/codec/lsping_codes.h"
#include "lib/codec/lsping_explain.h"
#include "lib/responder/lsping_respond.h"
#include "lspingd/kernel/lsping_kernel.h"
#include "lspingd/kernel/lsping_neighbour.h"
#include "lspingd/lsping_debug.h"
#include "lspingd/lsping_main.h"
#include "lspingd/net/lsping_net.h"
#include "lspingd/net/lsping_net_server.h"
#include "lspingd/responder/lsping_defer.h"
#include "lspingd/responder/lsping_guard.h"

/* Longer than an initiator waits by default: a late reply still tells more than none. */
#define REFRESH_TIMEOUT_MS 5000

uint64_t lsping_responder_counters[LSPING_RESPOND_COUNTERS];
uint64_t lsping_responder_codes[UINT8_MAX + 1];

static const uint8_t *neighbour_mac(ifindex_t ifindex, const struct ipaddr *address)
{
	const struct lsping_lladdr *lladdr;

	if (IS_IPADDR_NONE(address))
		return NULL;
	lladdr = lsping_neighbour_resolve(ifindex, address);
	return lladdr && lladdr->len == ETH_ALEN ? lladdr->bytes : NULL;
}

static struct lsping_respond_env env = {
	.counters = lsping_responder_counters,
	.reply_size = LSPING_REPLY_SIZE_DEFAULT,
	.explain_type = LSPING_EXPLAIN_TYPE_DEFAULT,
	.audit = lsping_audit_packet,
	.has_route = lsping_net_has_route,
	.may_proxy_for = lsping_guard_may_proxy_for,
	.neighbour_mac = neighbour_mac,
};

static struct lsping_respond_ctx *ctx;

void lsping_responder_configure(const struct lsping_responder_config *config)
{
	env.hide_fec = config->hide_fec;
	env.bundle_draft = config->bundle_draft;
	env.no_router_alert = config->no_router_alert;
	env.any_return_path = config->any_return_path;
	env.reply_size = config->reply_size;
	env.explain_type = config->explain_type;
	env.audit = config->explain ? lsping_audit_packet : NULL;
	lsping_guard_configure(config);
}

static void send_on_lsp(const struct lsping_packet *packet)
{
	uint8_t bytes[LSPING_NET_FRAME_MAX];
	struct lsping_net_frame frame = {
		.hop = { .ifindex = packet->ifindex, .gateway = packet->gateway },
		.ethertype = lsping_frame_ethertype(&packet->frame),
		.bytes = bytes,
		.len = lsping_frame_build(&packet->frame, bytes, sizeof(bytes)),
	};

	if (!frame.len || lsping_net_send_frame(&frame))
		lsping_responder_counters[LSPING_RESPOND_SEND_ERROR]++;
}

static void send_packet(const struct lsping_packet *packet)
{
	if (packet->is_reply) {
		lsping_responder_codes[packet->return_code]++;
		lsping_debug("reply to %pIA%s: code %u, %s", &packet->frame.destination,
			     packet->frame.labels.count ? " on an LSP" : "", packet->return_code,
			     lsping_return_code_name(packet->return_code));
	}

	if (packet->routed)
		lsping_net_send_reply(&packet->frame);
	else
		send_on_lsp(packet);
}

static unsigned int signallers_of(const struct lsping_verdict_basis *basis)
{
	unsigned int signallers =
		basis->label_fec ? lsping_fec_info(basis->label_fec->kind)->signallers : 0;

	for (unsigned int i = 0; i < basis->fecs->count; i++)
		signallers |= lsping_fec_info(basis->fecs->fec[i].kind)->signallers;
	return signallers;
}

static bool tables_complete(const struct lsping_verdict_basis *basis)
{
	for (unsigned int i = 0; i < basis->fecs->count; i++)
		if (lsping_db_loading(lsping_db, &basis->fecs->fec[i]) != LSPING_SOURCE_NONE)
			return false;
	return true;
}

/* The label whose binding the verdict depends on, as lsping_source_trusted() wants it. */
static mpls_label_t deciding_label(const struct lsping_arrival *arrival)
{
	const struct lsping_label_stack *labels = &arrival->frame.labels;

	if (arrival->routed)
		return MPLS_INVALID_LABEL;
	if (!labels->count)
		return MPLS_LABEL_IMPLICIT_NULL;
	return labels->entry[MIN(arrival->top, labels->count - 1U)].label;
}

static bool needs_refresh(const struct lsping_arrival *arrival,
			  const struct lsping_verdict_basis *basis,
			  struct lsping_source_waiter *waiter)
{
	*waiter = (struct lsping_source_waiter){
		.signallers = signallers_of(basis) | basis->finding_signallers,
		.label = deciding_label(arrival),
		.negative = basis->negative || basis->explains,
		.timeout_ms = REFRESH_TIMEOUT_MS,
	};
	/* Findings rest on nothing older than their request, the kernel's settings included. */
	if (basis->explains) {
		lsping_kernel_read_settings();
		return true;
	}
	return waiter->signallers &&
	       (waiter->negative || !lsping_source_trusted(waiter->signallers, waiter->label));
}

/* Validates the request and replies, or else returns what the reply must wait for. */
static enum lsping_wait answer(const struct lsping_arrival *arrival, bool refreshed,
			       struct lsping_source_waiter *waiter)
{
	struct lsping_verdict_basis basis = lsping_respond_judge(ctx, arrival);

	if (basis.fecs && !refreshed && needs_refresh(arrival, &basis, waiter))
		return LSPING_WAIT_REFRESH;
	if (basis.fecs && !tables_complete(&basis))
		return LSPING_WAIT_TABLES;
	lsping_respond_send(ctx, send_packet);
	return LSPING_WAIT_NONE;
}

static void receive_request(const struct lsping_arrival *arrival, int64_t now_ns)
{
	struct lsping_source_waiter waiter;
	enum lsping_wait wait;

	lsping_responder_counters[LSPING_RESPOND_RECEIVED]++;
	if (!lsping_guard_admit(arrival, now_ns))
		return;

	wait = answer(arrival, false, &waiter);
	if (wait != LSPING_WAIT_NONE)
		lsping_defer(arrival, wait, &waiter);
}

static enum lsping_wait resume_request(struct lsping_arrival *arrival, bool refreshed,
				       struct lsping_source_waiter *waiter)
{
	if (lsping_arrival_classify(arrival, lsping_db))
		return answer(arrival, refreshed, waiter);

	/* The label table has changed so that the request would no longer have ended here. */
	lsping_responder_counters[LSPING_RESPOND_INCOMPLETE]++;
	return LSPING_WAIT_NONE;
}

void lsping_responder_init(void)
{
	static const struct lsping_net_server server = { receive_request,
							 lsping_responder_counters };

	env.db = lsping_db;
	ctx = lsping_respond_ctx_new(&env);
	lsping_guard_init();
	lsping_defer_init(resume_request);
	lsping_net_serve(&server);
}

void lsping_responder_fini(void)
{
	lsping_net_serve(NULL);
	lsping_defer_fini();
	lsping_guard_fini();
	lsping_respond_ctx_free(ctx);
	ctx = NULL;
}
