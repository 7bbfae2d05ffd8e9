// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From a target to first hops, through the label database's resolver.
 */
#include <zebra.h>

#include <linux/if_bonding.h>

#include "lib/db/lsping_segment.h"
#include "lib/db/lsping_drop.h"
#include "lib/initiator/lsping_downstream_read.h"
#include "lib/initiator/lsping_encap.h"
#include "lib/initiator/lsping_first_hop.h"
#include "lib/initiator/lsping_result_build.h"

/* The working state of lsping_first_hops_resolve(). */
struct resolution {
	const struct lsping_db *db;
	const struct lsping_route_lookup *kernel; /* or NULL */
	struct lsping_result *result;
	const struct lsping_request *request;
	struct lsping_failure *why;
	struct lsping_forwarding forwarding;
	const struct lsping_link *output; /* the `output interface`, or NULL */
	struct lsping_first_hops first_hops;
};

/* The members of one downstream that are probed one by one. With none, it is probed whole. */
struct members {
	size_t count;
	const struct lsping_link *link[LSPING_MAX_MEMBERS];
};

bool lsping_lookup_target_fec(const struct lsping_db *db, const struct lsping_target *target,
			      struct lsping_fec *fec)
{
	if (target->kind->lookup == LSPING_BY_NAME)
		return lsping_db_named_fec(db, target->name, fec);
	return lsping_target_fec(target, fec);
}

/* What was resolved is no good afterwards. */
static enum lsping_readiness correct_database(const struct resolution *res)
{
	res->kernel->store();
	return LSPING_UNREADY_LOADING;
}

static enum lsping_readiness resolve_target(struct resolution *res)
{
	const struct lsping_target *target = &res->request->target;
	enum lsping_ingress_status status;
	enum lsping_route_check check;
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
	if (status == LSPING_INGRESS_LOADING)
		return LSPING_UNREADY_LOADING;
	if (!res->kernel)
		return LSPING_UNREADY_TARGET;
	check = lsping_route_add_cause(res->kernel, res->db, target, status, res->why);
	if (check == LSPING_ROUTE_STALE)
		return correct_database(res);
	if (check == LSPING_ROUTE_LOST)
		return LSPING_UNREADY_ROUTE;
	return LSPING_UNREADY_TARGET;
}

static enum lsping_readiness check_route(const struct resolution *res)
{
	struct lsping_result *result = res->result;
	const char *text = res->why->text;

	if (!res->kernel)
		return LSPING_READY;
	result->bypass = NULL;
	switch (lsping_route_check(res->kernel, &res->request->target, &res->forwarding,
				   &result->source, res->why)) {
	case LSPING_ROUTE_TAKEN:
		break;
	case LSPING_ROUTE_BYPASSED:
		result->bypass = lsping_result_copy(result, text, strlen(text) + 1);
		break;
	case LSPING_ROUTE_LOST:
		return LSPING_UNREADY_ROUTE;
	case LSPING_ROUTE_STALE:
		return correct_database(res);
	}
	return LSPING_READY;
}

/* A SID of one IGP is not tested in the other's name. */
static bool check_igp(const struct resolution *res)
{
	const struct lsping_fec *fec = &res->forwarding.binding.fec;
	const bool isis = fec->prefix.igp == LSPING_IGP_ISIS;

	if (res->request->igp == LSPING_IGP_ANY || fec->kind != LSPING_FEC_SR_PREFIX ||
	    fec->prefix.igp == LSPING_IGP_ANY || isis == (res->request->igp == LSPING_IGP_ISIS))
		return true;
	return lsping_fail(res->why, "The SID of %pFX comes from %s, not from %s",
			   &res->request->target.prefix, isis ? "IS-IS" : "OSPF",
			   isis ? "OSPF" : "IS-IS");
}

static bool route_pushes_labels(const struct lsping_forwarding *forwarding)
{
	struct lsping_route_key key = { .table = LSPING_TABLE_MAIN };

	if (forwarding->from_route)
		return lsping_nexthops_have_wire_labels(forwarding->entry.kernel);
	return forwarding->has_binding && !forwarding->policy &&
	       lsping_fec_get_prefix(&forwarding->binding.fec, &key.prefix) &&
	       lsping_nexthops_have_wire_labels(lsping_db_route(forwarding->db, &key).kernel);
}

/* Requests go no further than traffic does, whose labels may start with a low default TTL. */
static enum lsping_readiness check_default_ttl(const struct resolution *res)
{
	const uint8_t ttl = lsping_drop_low_default_ttl(res->db);
	struct lsping_result *result = res->result;

	if (!ttl || ttl >= result->request.ttl || !route_pushes_labels(&res->forwarding))
		return LSPING_READY;
	if (ttl == 1) {
		lsping_fail(
			res->why,
			"Traffic expires at the next router: net.mpls.default_ttl is 1, and net.mpls.ip_ttl_propagate is 0");
		return LSPING_UNREADY_ROUTE;
	}
	result->request.ttl = ttl;
	result->default_ttl = true;
	return LSPING_READY;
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
	/* Only these bond modes hash a flow to a fixed member. */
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

static void fill_downstream(struct lsping_result *result, const struct lsping_downstream *resolved,
			    struct lsping_hop_downstream *downstream)
{
	downstream->address = resolved->gateway;
	downstream->interface_address = resolved->gateway;
	downstream->mtu = MIN(resolved->mtu, UINT16_MAX);
	downstream->unlabelled = resolved->unlabelled;
	strlcpy(downstream->interface, resolved->link->name, sizeof(downstream->interface));

	downstream->label_count = resolved->out_label_count;
	downstream->labels =
		lsping_result_alloc(result, downstream->label_count * sizeof(*downstream->labels));
	for (size_t i = 0; i < resolved->out_label_count; i++) {
		downstream->labels[i].label = resolved->out_labels[i].label;
		downstream->labels[i].protocol = lsping_fec_protocol(&resolved->out_labels[i].fec);
	}
}

static void fill_fecs(const struct resolution *res, const struct lsping_downstream *resolved,
		      struct lsping_first_hop *first_hop)
{
	const struct lsping_out_label *layers = resolved->out_labels;
	size_t count = resolved->out_label_count;
	size_t base = res->result->base_depth;
	bool ping = !lsping_request_is_trace(res->request);
	bool by_endpoint = ping && res->first_hops.by_endpoint;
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
	 * no other, or a tunnel's tail would answer as an egress (RFC 8029 4.6). Deployed routers
	 * expect a pseudowire's FEC to come alone.
	 */
	if (by_endpoint || (ping && (res->request->mapping != LSPING_ASK_DEFAULT ||
				     lsping_fec_is_pseudowire(&res->result->fec)))) {
		layers += count - base;
		count = base;
	}

	fecs = lsping_result_alloc(res->result, count * sizeof(*fecs));
	for (size_t i = 0; i < count; i++)
		fecs[i] = layers[i].fec;
	if (by_endpoint)
		fecs[0] = res->result->fec;
	first_hop->fecs = fecs;
	first_hop->fec_count = count;
	first_hop->service_depth = res->forwarding.service ? base : 0;
}

static void add_first_hops(struct resolution *res, const struct lsping_downstream *resolved)
{
	struct lsping_hop *ingress = res->first_hops.ingress;
	struct lsping_first_hop first_hop = { .ifindex = resolved->ifindex };
	struct lsping_hop_downstream downstream = {};
	struct members members;

	fill_downstream(res->result, resolved, &downstream);
	fill_fecs(res, resolved, &first_hop);
	find_members(res, resolved->link, &members);
	downstream.member_count = members.count;

	for (size_t i = 0; i < MAX(members.count, 1); i++) {
		if (members.count) {
			downstream.member_number = i;
			downstream.member_index = members.link[i]->ifindex;
			strlcpy(downstream.member, members.link[i]->name,
				sizeof(downstream.member));
		}
		first_hop.downstream = &ingress->downstreams[ingress->downstream_count];
		ingress->downstreams[ingress->downstream_count] = downstream;
		res->first_hops.entries[ingress->downstream_count++] = first_hop;
	}
	res->first_hops.link_count++;
}

/* Also gives the family of a first hop's gateway. */
static size_t count_first_hops(const struct resolution *res, int *family)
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

static void fail_no_first_hop(const struct resolution *res)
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

/* If the request gives no destination, picks the lowest whose first hop has a label. */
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
		     i < res->first_hops.link_count &&
		     lsping_first_hops_select(&res->first_hops, number)->downstream->unlabelled;
		     i++)
			number++;
	result->destination = lsping_destination_address(family, number);
}

static enum lsping_readiness resolve_proxied(struct resolution *res)
{
	struct lsping_result *result = res->result;

	if (!lsping_lookup_target_fec(res->db, &res->request->target, &result->fec)) {
		enum lsping_readiness readiness = resolve_target(res);

		if (readiness != LSPING_READY)
			return readiness;
		result->fec = lsping_encap_fec(res->request, &res->forwarding.binding.fec);
	}
	if (!choose_source(res, ipaddr_family(&res->request->proxy)))
		return LSPING_UNREADY_OPTION;
	res->first_hops.ingress = lsping_result_alloc(result, sizeof(struct lsping_hop));
	res->first_hops.ingress->fecs = &result->fec;
	res->first_hops.ingress->fec_count = 1;
	return LSPING_READY;
}

static enum lsping_readiness make_first_hops(struct resolution *res, size_t count)
{
	struct lsping_first_hops *first_hops = &res->first_hops;
	enum lsping_readiness readiness = LSPING_READY;
	struct lsping_downstream resolved;

	first_hops->ingress = lsping_result_alloc(res->result, sizeof(struct lsping_hop));
	first_hops->ingress->downstreams =
		lsping_result_alloc(res->result, count * sizeof(struct lsping_hop_downstream));
	first_hops->entries =
		lsping_result_alloc(res->result, count * sizeof(*first_hops->entries));

	for (size_t i = 0; i < res->forwarding.count; i++) {
		lsping_forwarding_downstream(&res->forwarding, i, &resolved);
		if (!is_chosen(res, &resolved))
			continue;
		if (!lsping_encap_add_labels(res->result, &resolved)) {
			lsping_fail(res->why, "A request can have at most %d labels",
				    LSPING_MAX_LABELS);
			return LSPING_UNREADY_OPTION;
		}
		if (resolved.unlabelled)
			readiness = LSPING_READY_UNLABELLED;
		add_first_hops(res, &resolved);
	}
	return readiness;
}

/*
 * An SR policy's last segment may be another router's binding SID, whose FEC is unknown here. The
 * FEC of the policy's endpoint then stands in for it.
 */
static void use_endpoint_fec(struct resolution *res)
{
	const struct prefix endpoint = lsping_host_prefix(&res->request->target.address);
	struct lsping_fec *fec = &res->result->fec;
	const struct lsping_sid *sid;

	if (res->request->target.kind != &lsping_target_sr_policy || fec->kind != LSPING_FEC_NIL)
		return;
	lsping_fec_init_prefix(fec, LSPING_FEC_SR_PREFIX, &endpoint);
	sid = lsping_db_sid_by_fec(res->db, fec);
	if (sid)
		*fec = sid->fec;
	else
		fec->kind = LSPING_FEC_GENERIC;
	res->first_hops.by_endpoint = true;
}

static enum lsping_readiness resolve_local(struct resolution *res)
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
	if (!check_igp(res))
		return LSPING_UNREADY_OPTION;
	count = count_first_hops(res, &family);
	if (!count) {
		fail_no_first_hop(res);
		return LSPING_UNREADY_TARGET;
	}

	res->result->fec = lsping_encap_fec(request, &res->forwarding.binding.fec);
	use_endpoint_fec(res);
	if (!choose_source(res, preferred_family(res, family)) ||
	    !lsping_encap_choose(&res->first_hops, res->result, &res->forwarding, res->why))
		return LSPING_UNREADY_OPTION;
	readiness = check_route(res);
	if (readiness == LSPING_READY)
		readiness = check_default_ttl(res);
	return readiness == LSPING_READY ? make_first_hops(res, count) : readiness;
}

static void fill_ingress(const struct resolution *res)
{
	struct lsping_hop *ingress = res->first_hops.ingress;
	const struct lsping_first_hop *first_hop;

	ingress->destination = res->result->destination;
	ingress->probe.outcome = LSPING_PROBE_REPLY;
	ingress->probe.from = res->result->source;
	if (!ingress->downstream_count)
		return;
	first_hop = lsping_first_hops_select(&res->first_hops,
					     lsping_destination_number(&ingress->destination));
	ingress->next = first_hop->downstream;
	ingress->fecs = first_hop->fecs;
	ingress->fec_count = first_hop->fec_count;
}

enum lsping_readiness lsping_first_hops_resolve(struct lsping_first_hops *first_hops,
						const struct lsping_db *db,
						const struct lsping_route_lookup *kernel,
						struct lsping_result *result,
						struct lsping_failure *why)
{
	struct resolution res = {
		.db = db,
		.kernel = lsping_db_data_plane(db) ? NULL : kernel,
		.result = result,
		.request = &result->request,
		.why = why,
	};
	enum lsping_readiness readiness;

	/* The interface and source options are checked against the kernel's tables. */
	if (lsping_db_state(db, LSPING_SOURCE_KERNEL) == LSPING_SOURCE_LOADING) {
		lsping_fail(why, "The kernel's tables are still being read");
		return LSPING_UNREADY_LOADING;
	}
	result->base_depth = result->request.force_explicit_null ? 2 : 1;
	readiness = IS_IPADDR_NONE(&result->request.proxy) ? resolve_local(&res)
							   : resolve_proxied(&res);
	if (readiness > LSPING_READY_UNLABELLED)
		return readiness;

	choose_destination(&res);
	fill_ingress(&res);
	res.first_hops.version = lsping_db_total_version(db);
	*first_hops = res.first_hops;
	result->ingress = first_hops->ingress;
	return readiness;
}

static bool same_first_hop(const struct lsping_first_hop *a, const struct lsping_first_hop *b)
{
	return lsping_hop_downstream_same(a->downstream, b->downstream) &&
	       a->ifindex == b->ifindex &&
	       a->downstream->member_index == b->downstream->member_index &&
	       a->downstream->unlabelled == b->downstream->unlabelled &&
	       a->fec_count == b->fec_count &&
	       !memcmp(a->fecs, b->fecs, a->fec_count * sizeof(*a->fecs));
}

static bool same_first_hops(const struct lsping_first_hops *a, const struct lsping_first_hops *b)
{
	if (a->ingress->downstream_count != b->ingress->downstream_count || a->ach != b->ach)
		return false;
	for (unsigned int i = 0; i < a->ingress->downstream_count; i++)
		if (!same_first_hop(&a->entries[i], &b->entries[i]))
			return false;
	return true;
}

void lsping_first_hops_refresh(struct lsping_first_hops *first_hops, const struct lsping_db *db,
			       struct lsping_result *result)
{
	uint64_t version = lsping_db_total_version(db);
	enum lsping_readiness readiness;
	struct lsping_first_hops fresh;
	struct lsping_result scratch;
	struct lsping_failure why;

	if (version == first_hops->version || !first_hops->link_count ||
	    result->bytes >= LSPING_RESULT_BYTES_MAX)
		return;

	/*
	 * Resolve into a scratch result first: most changes are to other LSPs, and must not make
	 * the real one grow.
	 */
	scratch = (struct lsping_result){ .request = result->request, .source = result->source };
	readiness = lsping_first_hops_resolve(&fresh, db, NULL, &scratch, &why);
	if (readiness <= LSPING_READY_UNLABELLED && !same_first_hops(&fresh, first_hops))
		lsping_first_hops_resolve(first_hops, db, NULL, result, &why);
	lsping_result_free(&scratch);
	if (readiness == LSPING_UNREADY_LOADING)
		return;
	first_hops->version = version;
	first_hops->gone = readiness > LSPING_READY_UNLABELLED;
}

const struct lsping_first_hop *lsping_first_hops_select(const struct lsping_first_hops *first_hops,
							uint32_t number)
{
	uint32_t turn = (number - 1) & ~LSPING_DESTINATION_BASE;
	const struct lsping_first_hop *first_hop = first_hops->entries;

	for (uint32_t skip = turn % first_hops->link_count; skip; skip--)
		first_hop += MAX(first_hop->downstream->member_count, 1);
	return first_hop +
	       turn / first_hops->link_count % MAX(first_hop->downstream->member_count, 1);
}
