// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns a segment routing domain's SIDs into FECs and this router's bindings.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "lib/db/lsping_binding.h"
#include "lib/source/lsping_igp.h"

static enum lsping_igp domain_igp(const struct lsping_igp_domain *domain)
{
	return domain->source == LSPING_SOURCE_ISIS ? LSPING_IGP_ISIS : LSPING_IGP_OSPF;
}

void lsping_igp_node(struct lsping_reader *reader, struct lsping_igp_domain *domain,
		     const struct lsping_sr_node *node)
{
	struct lsping_sr_node stored = *node;

	if (!node->srgb_size || node->srgb_base < MPLS_LABEL_UNRESERVED_MIN ||
	    (uint64_t)node->srgb_base + node->srgb_size - 1 > LSPING_LABEL_MAX)
		return;

	stored.source = domain->source;
	stored.self = node->id == domain->self.id;
	if (stored.self)
		domain->self = stored;
	lsping_db_sr_node_set(reader->db, &stored);
}

struct lsping_igp_prefix *lsping_igp_prefix(struct lsping_reader *reader,
					    struct lsping_igp_domain *domain, uint64_t node,
					    const struct prefix *prefix)
{
	struct lsping_igp_prefix **list =
		node == domain->self.id ? &domain->own_prefixes : &domain->other_prefixes;
	struct lsping_igp_prefix *entry = lsping_reader_alloc(reader, sizeof(*entry));

	entry->sid.source = domain->source;
	entry->sid.node = entry->sid.end_node = node;
	lsping_fec_init_prefix(&entry->sid.fec, LSPING_FEC_SR_PREFIX, prefix);
	entry->sid.fec.prefix.igp = domain_igp(domain);
	entry->next = *list;
	*list = entry;
	return entry;
}

static mpls_label_t local_label(const struct lsping_igp_domain *domain,
				const struct lsping_sid *sid)
{
	if (sid->is_index)
		return sid->value < domain->self.srgb_size ? domain->self.srgb_base + sid->value
							   : MPLS_INVALID_LABEL;
	if (sid->value < MPLS_LABEL_UNRESERVED_MIN || sid->value > LSPING_LABEL_MAX)
		return MPLS_INVALID_LABEL;
	return sid->value;
}

static mpls_label_t egress_label(const struct lsping_igp_domain *domain,
				 const struct lsping_igp_prefix *prefix)
{
	if (prefix->last_hop == LSPING_LAST_HOP_KEEPS)
		return local_label(domain, &prefix->sid);
	if (prefix->last_hop == LSPING_LAST_HOP_POPS)
		return MPLS_LABEL_IMPLICIT_NULL;
	return prefix->sid.fec.family == AF_INET ? MPLS_LABEL_IPV4_EXPLICIT_NULL
						 : MPLS_LABEL_IPV6_EXPLICIT_NULL;
}

static void store_binding(struct lsping_db *db, const struct lsping_sid *sid,
			  enum lsping_role role, mpls_label_t label)
{
	const struct lsping_binding binding = {
		.source = sid->source,
		.role = role,
		.label = label,
		.fec = sid->fec,
	};

	if (label != MPLS_INVALID_LABEL)
		lsping_db_binding_set(db, &binding);
}

/* An anycast prefix ends here, whoever else has it. */
static bool is_own_prefix(const struct lsping_igp_domain *domain, const struct lsping_fec *fec)
{
	for (const struct lsping_igp_prefix *own = domain->own_prefixes; own; own = own->next)
		if (lsping_fec_equal(&own->sid.fec, fec))
			return true;
	return false;
}

void lsping_igp_store_prefixes(struct lsping_reader *reader,
			       const struct lsping_igp_domain *domain)
{
	const struct lsping_igp_prefix *prefix;

	for (prefix = domain->own_prefixes; prefix; prefix = prefix->next) {
		lsping_db_sid_set(reader->db, &prefix->sid);
		store_binding(reader->db, &prefix->sid, LSPING_ROLE_EGRESS,
			      egress_label(domain, prefix));
	}
	for (prefix = domain->other_prefixes; prefix; prefix = prefix->next) {
		lsping_db_sid_set(reader->db, &prefix->sid);
		if (!is_own_prefix(domain, &prefix->sid.fec))
			store_binding(reader->db, &prefix->sid, LSPING_ROLE_TRANSIT,
				      local_label(domain, &prefix->sid));
	}
}

/* RFC 8287 section 5.3: six bytes of system ID, or four of router ID. */
static void put_node_id(uint8_t bytes[LSPING_NODE_ID_LEN], enum lsping_igp igp, uint64_t id)
{
	size_t length = igp == LSPING_IGP_ISIS ? LSPING_NODE_ID_LEN : sizeof(struct in_addr);

	for (size_t i = length; i-- > 0; id >>= 8)
		bytes[i] = id & 0xff;
}

/* Without both addresses, the FEC can only name the two nodes: the form for parallel links. */
static void adjacency_fec(const struct lsping_igp_adjacency *adjacency, enum lsping_igp igp,
			  struct lsping_fec *fec)
{
	bool numbered = !IS_IPADDR_NONE(&adjacency->local) &&
			adjacency->local.ipa_type == adjacency->remote.ipa_type;
	bool ipv6 = numbered && IS_IPADDR_V6(&adjacency->local);

	lsping_fec_init(fec, LSPING_FEC_SR_ADJACENCY, ipv6 ? AF_INET6 : AF_INET);
	fec->adjacency.igp = igp;
	fec->adjacency.type = LSPING_ADJ_PARALLEL;
	put_node_id(fec->adjacency.advertising, igp, adjacency->node);
	put_node_id(fec->adjacency.receiving, igp, adjacency->neighbour);
	if (!numbered)
		return;

	fec->adjacency.type = ipv6 ? LSPING_ADJ_IPV6 : LSPING_ADJ_IPV4;
	lsping_ip_from_ipaddr(&fec->adjacency.local, &adjacency->local);
	lsping_ip_from_ipaddr(&fec->adjacency.remote, &adjacency->remote);
}

void lsping_igp_store_adjacency(struct lsping_reader *reader,
				const struct lsping_igp_domain *domain,
				const struct lsping_igp_adjacency *adjacency)
{
	struct lsping_sid sid = {
		.source = domain->source,
		.node = adjacency->node,
		.end_node = adjacency->neighbour,
		.is_index = adjacency->is_index,
		.value = adjacency->value,
	};

	adjacency_fec(adjacency, domain_igp(domain), &sid.fec);
	lsping_db_sid_set(reader->db, &sid);
	if (sid.node == domain->self.id)
		store_binding(reader->db, &sid, LSPING_ROLE_TRANSIT, local_label(domain, &sid));
}
