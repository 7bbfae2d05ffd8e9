// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From a target to first hops, through the label database's resolver.
 */
#include <zebra.h>

#include <linux/if_bonding.h>

#include "lib/db/lsping_segment.h"
#include "lib/initiator/lsping_exit.h"
#include "lib/initiator/lsping_launch.h"
#include "lib/initiator/lsping_record.h"
#include "lib/initiator/lsping_dress.h"

struct resolution {
	const struct lsping_db *db;
	struct lsping_result *result;
	const struct lsping_request *request;
	struct lsping_failure *why;
	struct lsping_forwarding forwarding;
	const struct lsping_link *output; /* the `output interface`, or NULL */
	struct lsping_launch launch;
};

/* The members of one downstream that are probed one by one. With none, it is probed whole. */
struct members {
	size_t count;
	const struct lsping_link *link[LSPING_MAX_MEMBERS];
};

static uint64_t tables_version(const struct lsping_db *db)
{
	uint64_t version = 0;

	for (int source = 0; source < LSPING_SOURCE_COUNT; source++)
		version += lsping_db_version(db, source);
	return version;
}

bool lsping_launch_name_fec(const struct lsping_db *db, const struct lsping_target *target,
			    struct lsping_fec *fec)
{
	if (target->kind->lookup == LSPING_BY_NAME)
		return lsping_db_named_fec(db, target->name, fec);
	return lsping_target_fec(target, fec);
}

static enum lsping_readiness resolve_target(struct resolution *res)
{
	const struct lsping_target *target = &res->request->target;
	enum lsping_ingress_status status;
	struct lsping_target nil;

	if (target->kind == &lsping_target_nil) {
		nil = *target;
		if (IS_IPADDR_NONE(&nil.address))
			nil.address = res->request->nexthop;
		if (res->output) {
			const struct lsping_link *bond =
				lsping_db_link(res->db, res->output->master);
			bool is_member = bond && bond->kind == LSPING_LINK_BOND;

			strlcpy(nil.name, is_member ? bond->name : res->output->name,
				sizeof(nil.name));
		}
		target = &nil;
	}

	status = lsping_resolve_target(res->db, target, &res->forwarding);
	if (status == LSPING_INGRESS_OK)
		return LSPING_READY;
	lsping_ingress_status_text(res->db, target, status, res->why->text,
				   sizeof(res->why->text));
	return status == LSPING_INGRESS_LOADING ? LSPING_UNREADY_LOADING : LSPING_UNREADY_TARGET;
}

static bool is_chosen(const struct resolution *res, const struct lsping_downstream *resolved)
{
	const struct ipaddr *nexthop = &res->request->nexthop;

	if (resolved->dead || !resolved->link)
		return false;
	if (!IS_IPADDR_NONE(nexthop) && ipaddr_cmp(nexthop, &resolved->gateway))
		return false;
	return !res->output || res->output == resolved->link ||
	       (resolved->link->kind == LSPING_LINK_BOND &&
		res->output->master == resolved->ifindex);
}

static void find_members(const struct resolution *res, const struct lsping_link *link,
			 struct members *members)
{
	const struct lsping_request *request = res->request;
	size_t all;

	members->count = 0;
	if (link->kind != LSPING_LINK_BOND)
		return;
	if (res->output && res->output != link) {
		members->link[members->count++] = res->output;
		return;
	}
	/* In the other modes a flow has no member of its own. */
	if (link->bond_mode != BOND_MODE_8023AD && link->bond_mode != BOND_MODE_XOR)
		return;
	if (request->bundles == LSPING_BUNDLES_OFF ||
	    (request->type != LSPING_RUN_MULTIPATH && IS_IPADDR_NONE(&request->destination)))
		return;

	all = lsping_db_bond_members(res->db, link->ifindex, members->link, LSPING_MAX_MEMBERS);
	for (size_t i = 0; i < all; i++)
		if (members->link[i]->member_active)
			members->link[members->count++] = members->link[i];
}

static void describe_branch(struct lsping_result *result, const struct lsping_downstream *resolved,
			    struct lsping_hop_downstream *downstream)
{
	downstream->address = resolved->gateway;
	downstream->interface_address = resolved->gateway;
	downstream->mtu = MIN(resolved->mtu, UINT16_MAX);
	downstream->unlabelled = resolved->unlabelled;
	strlcpy(downstream->interface, resolved->link->name, sizeof(downstream->interface));

	downstream->label_count = resolved->out_label_count;
	downstream->labels =
		lsping_record_alloc(result, downstream->label_count * sizeof(*downstream->labels));
	for (size_t i = 0; i < resolved->out_label_count; i++) {
		downstream->labels[i].label = resolved->out_labels[i].label;
		downstream->labels[i].protocol = lsping_fec_protocol(&resolved->out_labels[i].fec);
	}
}

static void describe_fecs(const struct resolution *res, const struct lsping_downstream *resolved,
			  struct lsping_leg *leg)
{
	const struct lsping_out_label *layers = resolved->out_labels;
	size_t count = resolved->out_label_count;
	size_t base = res->result->base_depth;
	bool ping = !lsping_request_is_trace(res->request);
	bool by_endpoint = ping && res->launch.by_endpoint;
	struct lsping_fec *fecs;

	/*
	 * An outermost Nil FEC turns validation off (RFC 8029 4.4.1), and any router would then
	 * pass for the egress. A trace pops it on the way; a ping has to leave it out.
	 */
	if (ping || res->request->target.kind == &lsping_target_nil)
		for (; count > base && layers->fec.kind == LSPING_FEC_NIL; count--)
			layers++;

	/*
	 * A ping needs only the FEC of its destination (RFC 8287 7.1). With a mapping it must have
	 * no other, or a tunnel's tail would answer as an egress (RFC 8029 4.6).
	 */
	if (by_endpoint || (ping && res->request->mapping != LSPING_ASK_DEFAULT)) {
		layers += count - base;
		count = base;
	}

	fecs = lsping_record_alloc(res->result, count * sizeof(*fecs));
	for (size_t i = 0; i < count; i++)
		fecs[i] = layers[i].fec;
	if (by_endpoint)
		fecs[0] = res->result->fec;
	leg->fecs = fecs;
	leg->fec_count = count;
	leg->service_depth = res->forwarding.service ? base : 0;
}

static void add_legs(struct resolution *res, const struct lsping_downstream *resolved)
{
	struct lsping_hop *ingress = res->launch.ingress;
	struct lsping_leg leg = { .ifindex = resolved->ifindex };
	struct lsping_hop_downstream downstream = {};
	struct members members;

	describe_branch(res->result, resolved, &downstream);
	describe_fecs(res, resolved, &leg);
	find_members(res, resolved->link, &members);
	downstream.member_count = members.count;

	for (size_t i = 0; i < MAX(members.count, 1); i++) {
		if (members.count) {
			downstream.member_number = i;
			downstream.member_index = members.link[i]->ifindex;
			strlcpy(downstream.member, members.link[i]->name,
				sizeof(downstream.member));
		}
		leg.downstream = &ingress->downstreams[ingress->downstream_count];
		ingress->downstreams[ingress->downstream_count] = downstream;
		res->launch.legs[ingress->downstream_count++] = leg;
	}
	res->launch.link_count++;
}

/* Also gives the family of a first hop's gateway. */
static size_t count_legs(const struct resolution *res, int *family)
{
	struct lsping_downstream resolved;
	struct members members;
	size_t count = 0;

	for (size_t i = 0; i < res->forwarding.count; i++) {
		lsping_forwarding_downstream(&res->forwarding, i, &resolved);
		if (!is_chosen(res, &resolved))
			continue;
		find_members(res, resolved.link, &members);
		count += MAX(members.count, 1);
		*family = ipaddr_family(&resolved.gateway);
	}
	return count;
}

static void refuse_first_hop(const struct resolution *res)
{
	const struct lsping_request *request = res->request;
	char target[LSPING_TARGET_TEXT_SIZE];
	char nexthop[INET6_ADDRSTRLEN + 1] = "";

	lsping_target_text(&request->target, target, sizeof(target));
	if (!IS_IPADDR_NONE(&request->nexthop))
		snprintfrr(nexthop, sizeof(nexthop), " %pIA", &request->nexthop);
	lsping_fail(res->why, "The LSP for %s has no live next hop%s%s%s", target, nexthop,
		    res->output ? " on " : "", request->interface);
}

/* `family` is the one to prefer. A run keeps the source that it began with. */
static bool choose_source(const struct resolution *res, int family)
{
	const struct lsping_request *request = res->request;
	const struct ipaddr *source = &request->source;

	if (!IS_IPADDR_NONE(&res->result->source))
		return true;
	if (IS_IPADDR_NONE(source)) {
		source = lsping_db_router_address(res->db, family);
		if (!source && IS_IPADDR_NONE(&request->proxy))
			source = lsping_db_router_address(res->db,
							  family == AF_INET ? AF_INET6 : AF_INET);
		if (!source)
			return lsping_fail(
				res->why, "This router has no IPv%d address to receive replies on",
				family == AF_INET ? 4 : 6);
	} else if (!lsping_db_has_address(res->db, 0, source)) {
		return lsping_fail(
			res->why,
			"Source %pIA is not an address of this router in the default VRF", source);
	}
	res->result->source = *source;
	return true;
}

/* Replies return through the core, whose family need not be that of a customer's prefix. */
static int preferred_family(const struct resolution *res, int gateway_family)
{
	int family = res->result->fec.family;

	if (IS_IPADDR_V6(&res->request->destination))
		return AF_INET6;
	if (family == AF_UNSPEC || res->forwarding.service)
		family = gateway_family;
	return family == AF_INET6 ? AF_INET6 : AF_INET;
}

/* With none given, the lowest destination whose first hop has a label. */
static void choose_destination(const struct resolution *res)
{
	const struct ipaddr *given = &res->request->destination;
	struct lsping_result *result = res->result;
	int family = ipaddr_family(&result->source);
	uint32_t number = LSPING_DESTINATION_BASE + 1;

	if (given->ipa_type == result->source.ipa_type) {
		result->destination = *given;
		return;
	}
	if (!IS_IPADDR_NONE(given))
		number = lsping_destination_number(given) | LSPING_DESTINATION_BASE;
	else
		for (unsigned int i = 1;
		     i < res->launch.link_count &&
		     lsping_launch_leg(&res->launch, number)->downstream->unlabelled;
		     i++)
			number++;
	result->destination = lsping_destination_address(family, number);
}

static enum lsping_readiness resolve_proxied(struct resolution *res)
{
	struct lsping_result *result = res->result;

	if (!lsping_launch_name_fec(res->db, &res->request->target, &result->fec)) {
		enum lsping_readiness readiness = resolve_target(res);

		if (readiness != LSPING_READY)
			return readiness;
		result->fec = lsping_dress_fec(res->request, &res->forwarding.binding.fec);
	}
	if (!choose_source(res, ipaddr_family(&res->request->proxy)))
		return LSPING_UNREADY_OPTION;
	res->launch.ingress = lsping_record_alloc(result, sizeof(struct lsping_hop));
	res->launch.ingress->fecs = &result->fec;
	res->launch.ingress->fec_count = 1;
	return LSPING_READY;
}

static enum lsping_readiness make_legs(struct resolution *res, size_t count)
{
	struct lsping_launch *launch = &res->launch;
	enum lsping_readiness readiness = LSPING_READY;
	struct lsping_downstream resolved;

	launch->ingress = lsping_record_alloc(res->result, sizeof(struct lsping_hop));
	launch->ingress->downstreams =
		lsping_record_alloc(res->result, count * sizeof(struct lsping_hop_downstream));
	launch->legs = lsping_record_alloc(res->result, count * sizeof(*launch->legs));

	for (size_t i = 0; i < res->forwarding.count; i++) {
		lsping_forwarding_downstream(&res->forwarding, i, &resolved);
		if (!is_chosen(res, &resolved))
			continue;
		if (!lsping_dress_layers(res->result, &resolved)) {
			lsping_fail(res->why, "A request can have at most %d labels",
				    LSPING_MAX_LABELS);
			return LSPING_UNREADY_OPTION;
		}
		if (resolved.unlabelled)
			readiness = LSPING_READY_UNLABELLED;
		add_legs(res, &resolved);
	}
	return readiness;
}

/* The last segment may be another router's binding SID. Where it must lead is still known. */
static void name_endpoint(struct resolution *res)
{
	const struct ipaddr *endpoint = &res->request->target.address;
	struct lsping_fec *fec = &res->result->fec;
	const struct lsping_sid *sid;

	if (res->request->target.kind != &lsping_target_sr_policy || fec->kind != LSPING_FEC_NIL)
		return;
	lsping_fec_init(fec, LSPING_FEC_SR_PREFIX, ipaddr_family(endpoint));
	lsping_ip_from_ipaddr(&fec->prefix.address, endpoint);
	fec->prefix.length = IS_IPADDR_V4(endpoint) ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN;
	sid = lsping_db_sid_by_fec(res->db, fec);
	if (sid)
		*fec = sid->fec;
	else
		fec->kind = LSPING_FEC_GENERIC;
	res->launch.by_endpoint = true;
}

static enum lsping_readiness resolve_own(struct resolution *res)
{
	const struct lsping_request *request = res->request;
	enum lsping_readiness readiness;
	int family = AF_UNSPEC;
	size_t count;

	if (request->interface[0]) {
		res->output = lsping_db_link_by_name(res->db, request->interface);
		if (!res->output) {
			lsping_fail(res->why, "There is no interface %s", request->interface);
			return LSPING_UNREADY_OPTION;
		}
	}
	readiness = resolve_target(res);
	if (readiness != LSPING_READY)
		return readiness;
	count = count_legs(res, &family);
	if (!count) {
		refuse_first_hop(res);
		return LSPING_UNREADY_TARGET;
	}

	res->result->fec = lsping_dress_fec(request, &res->forwarding.binding.fec);
	name_endpoint(res);
	if (!choose_source(res, preferred_family(res, family)) ||
	    !lsping_dress_choose(&res->launch, res->result, &res->forwarding, res->why))
		return LSPING_UNREADY_OPTION;
	return make_legs(res, count);
}

static void describe_ingress(const struct resolution *res)
{
	struct lsping_hop *ingress = res->launch.ingress;
	const struct lsping_leg *leg;

	ingress->destination = res->result->destination;
	ingress->probe.outcome = LSPING_PROBE_REPLY;
	ingress->probe.from = res->result->source;
	if (!ingress->downstream_count)
		return;
	leg = lsping_launch_leg(&res->launch, lsping_destination_number(&ingress->destination));
	ingress->next = leg->downstream;
	ingress->fecs = leg->fecs;
	ingress->fec_count = leg->fec_count;
}

enum lsping_readiness lsping_launch_resolve(struct lsping_launch *launch,
					    const struct lsping_db *db,
					    struct lsping_result *result,
					    struct lsping_failure *why)
{
	struct resolution res = {
		.db = db, .result = result, .request = &result->request, .why = why
	};
	enum lsping_readiness readiness;

	/* Interfaces and addresses are judged before the resolver has its say. */
	if (lsping_db_state(db, LSPING_SOURCE_KERNEL) == LSPING_SOURCE_LOADING) {
		lsping_fail(why, "The kernel's tables are still being read");
		return LSPING_UNREADY_LOADING;
	}
	result->base_depth = result->request.force_explicit_null ? 2 : 1;
	readiness =
		IS_IPADDR_NONE(&result->request.proxy) ? resolve_own(&res) : resolve_proxied(&res);
	if (readiness > LSPING_READY_UNLABELLED)
		return readiness;

	choose_destination(&res);
	describe_ingress(&res);
	res.launch.version = tables_version(db);
	*launch = res.launch;
	result->ingress = launch->ingress;
	return readiness;
}

static bool same_leg(const struct lsping_leg *a, const struct lsping_leg *b)
{
	return lsping_branch_same(a->downstream, b->downstream) && a->ifindex == b->ifindex &&
	       a->downstream->member_index == b->downstream->member_index &&
	       a->downstream->unlabelled == b->downstream->unlabelled &&
	       a->fec_count == b->fec_count &&
	       !memcmp(a->fecs, b->fecs, a->fec_count * sizeof(*a->fecs));
}

static bool same_legs(const struct lsping_launch *a, const struct lsping_launch *b)
{
	if (a->ingress->downstream_count != b->ingress->downstream_count || a->ach != b->ach)
		return false;
	for (unsigned int i = 0; i < a->ingress->downstream_count; i++)
		if (!same_leg(&a->legs[i], &b->legs[i]))
			return false;
	return true;
}

void lsping_launch_follow(struct lsping_launch *launch, const struct lsping_db *db,
			  struct lsping_result *result)
{
	uint64_t version = tables_version(db);
	enum lsping_readiness readiness;
	struct lsping_launch fresh;
	struct lsping_result trial;
	struct lsping_failure why;

	if (version == launch->version || !launch->link_count ||
	    result->bytes >= LSPING_RECORD_BYTES_MAX)
		return;

	/* Most changes are to other LSPs, and must not make the result grow. */
	trial = (struct lsping_result){ .request = result->request, .source = result->source };
	readiness = lsping_launch_resolve(&fresh, db, &trial, &why);
	if (readiness <= LSPING_READY_UNLABELLED && !same_legs(&fresh, launch))
		lsping_launch_resolve(launch, db, result, &why);
	lsping_record_free(&trial);
	if (readiness == LSPING_UNREADY_LOADING)
		return;
	launch->version = version;
	launch->gone = readiness > LSPING_READY_UNLABELLED;
}

const struct lsping_leg *lsping_launch_leg(const struct lsping_launch *launch, uint32_t number)
{
	uint32_t turn = (number - 1) & ~LSPING_DESTINATION_BASE;
	const struct lsping_leg *leg = launch->legs;

	for (uint32_t skip = turn % launch->link_count; skip; skip--)
		leg += MAX(leg->downstream->member_count, 1);
	return leg + turn / launch->link_count % MAX(leg->downstream->member_count, 1);
}
