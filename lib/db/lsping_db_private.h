// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the files of the label database share. Nothing outside lib/db includes this.
 */
#ifndef LSPING_DB_PRIVATE_H
#define LSPING_DB_PRIVATE_H

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_binding.h"
#include "lib/db/lsping_index.h"
#include "lib/db/lsping_link.h"
#include "lib/db/lsping_resolve.h"
#include "lib/db/lsping_segment.h"

/* Linux gives `lo` this index in every namespace. */
#define LSPING_LOOPBACK_IFINDEX 1

/* Every entry has a stamp: whose it is, and when it was last set. */
struct lsping_stamp {
	uint8_t source;
	uint8_t part;
	uint16_t epoch;
};

/* The entries that are marked and swept together. */
struct lsping_unit {
	uint16_t epoch;
	size_t count;
	size_t fresh; /* set since the last mark */
};

/* One source's forwarding for a label or a route. Empty if it has no list. */
struct lsping_slot {
	struct lsping_nexthops *nexthops;
	struct lsping_stamp stamp;
	uint32_t detail; /* zebra's owner, or the kernel's metric */
};

struct lsping_slots {
	struct lsping_slot zebra;
	struct lsping_slot kernel;
};

/* Labels are dense, so they index a two-level array. */
#define LSPING_PAGE_LABELS 256
#define LSPING_LABEL_PAGES ((MPLS_LABEL_MAX + 1) / LSPING_PAGE_LABELS)

struct lsping_label_row {
	struct lsping_slots slots;
	struct lsping_record *bindings;
};

/* A binding as it is stored. Most have a plain prefix FEC, which is all in their index key. */
struct lsping_record {
	struct lsping_item by_fec;
	struct lsping_extra *extra;
	union {
		struct { /* a local binding: the others of its label */
			struct lsping_record *label_next;
			struct lsping_record **label_link;
		};
		union lsping_ip peer; /* a remote binding */
	};
	struct lsping_stamp stamp;
	mpls_label_t label;
	uint32_t tag;
	uint8_t kind;
	uint8_t igp;
	uint8_t peer_family;
	uint8_t role : 2;
	bool in_use : 1;
};

struct lsping_extra {
	struct lsping_fec fec;
	struct ipaddr peer;
	char vrf_name[IFNAMSIZ];
	struct lsping_stored_lsp *lsp;
};

/* One allocation, with all that `lsp` points to. */
struct lsping_stored_lsp {
	struct lsping_record *record;
	struct lsping_item by_name;
	struct lsping_item by_route;
	struct lsping_item by_endpoint;
	struct lsping_lsp lsp;
};

PREDECL_HASH(lsping_lists);
PREDECL_HASH(lsping_routes);

enum lsping_db_index {
	LSPING_BINDINGS_BY_FEC,
	LSPING_LSPS_BY_NAME,
	LSPING_LSPS_BY_ROUTE,
	LSPING_LSPS_BY_ENDPOINT,
	LSPING_LINKS_BY_IFINDEX,
	LSPING_LINKS_BY_NAME,
	LSPING_LINKS_BY_MASTER,
	LSPING_ADDRESSES_BY_IFINDEX,
	LSPING_ADDRESSES_BY_VALUE,
	LSPING_PEERS_BY_IFNAME,
	LSPING_POLICIES_BY_KEY,
	LSPING_POLICIES_BY_SID,
	LSPING_SR_NODES_BY_ID,
	LSPING_SIDS_BY_VALUE,
	LSPING_SIDS_BY_FEC,
	LSPING_INDEX_COUNT,
};

struct lsping_db {
	enum lsping_source_state state[LSPING_SOURCE_COUNT];
	uint32_t loading; /* a bit for each source in that state */
	bool routes_loading;
	struct lsping_unit units[LSPING_SOURCE_COUNT][LSPING_PART_COUNT];
	uint64_t version[LSPING_SOURCE_COUNT];
	uint64_t filter_version;
	void (*filter_changed)(void);

	struct ipaddr router_id[2]; /* IPv4, IPv6 */
	struct lsping_mpls_settings mpls;
	const struct lsping_sr_node *sr_self[LSPING_SOURCE_COUNT];

	struct lsping_index index[LSPING_INDEX_COUNT];
	struct lsping_lists_head lists;
	struct lsping_routes_head routes;
	struct lsping_label_row *pages[LSPING_LABEL_PAGES];
	uint16_t local_labels[LSPING_LABEL_PAGES]; /* how many each page pops to a device */
};

/* lsping_db.c. Adding and dropping a stamp count as changes; refreshing one does not. */
void lsping_stamp_add(struct lsping_db *db, struct lsping_stamp *stamp, enum lsping_source source,
		      enum lsping_part part);
void lsping_stamp_refresh(struct lsping_db *db, struct lsping_stamp *stamp);
void lsping_stamp_drop(struct lsping_db *db, const struct lsping_stamp *stamp);
void lsping_db_filter_changed(struct lsping_db *db);

/* Whether a sweep removes an entry. `now` is the stamp of a fresh entry of the unit it sweeps. */
static inline bool lsping_stamp_is_stale(const struct lsping_stamp *stamp,
					 const struct lsping_stamp *now)
{
	return stamp->source == now->source && stamp->part == now->part &&
	       stamp->epoch != now->epoch;
}

void lsping_bindings_sweep(struct lsping_db *db, const struct lsping_stamp *now);
void lsping_fib_sweep(struct lsping_db *db, const struct lsping_stamp *now);
void lsping_links_sweep(struct lsping_db *db, const struct lsping_stamp *now);
void lsping_peers_sweep(struct lsping_db *db, const struct lsping_stamp *now);
void lsping_policies_sweep(struct lsping_db *db, const struct lsping_stamp *now);
void lsping_segments_sweep(struct lsping_db *db, const struct lsping_stamp *now);

/* lsping_nexthops.c. Equal lists are one shared list. */
void lsping_nexthops_init(struct lsping_db *db);
void lsping_nexthops_fini(struct lsping_db *db);

/* How many of a next hop's labels go on the wire. */
size_t lsping_nexthop_wire_labels(const struct lsping_nexthop *nexthop);

/* lsping_fib.c. A row exists only for a label above the reserved range. */
void lsping_fib_init(struct lsping_db *db);
void lsping_fib_fini(struct lsping_db *db);
const struct lsping_label_row *lsping_label_row(const struct lsping_db *db, mpls_label_t label);
struct lsping_label_row *lsping_label_row_get(struct lsping_db *db, mpls_label_t label);

/* lsping_binding.c. The walk visits every binding whose FEC has the same key. */
void lsping_db_binding_walk_key(const struct lsping_db *db, const struct lsping_fec *fec,
				lsping_binding_fn *visit, void *arg);
void lsping_record_read(const struct lsping_db *db, const struct lsping_record *record,
			struct lsping_binding *binding);

/*
 * lsping_segment.c. Fills in a layer for each segment of a policy, reading each label as the
 * router does at which the segment before it ends.
 */
void lsping_policy_layers(const struct lsping_db *db, const struct lsping_policy *policy,
			  struct lsping_out_label *layers);

/* lsping_lsp.c. The finder prefers an ingress, and takes only a FEC whose kind is in `kinds`. */
struct lsping_stored_lsp *lsping_lsp_store(struct lsping_db *db, struct lsping_record *record,
					   const struct lsping_binding *binding);
void lsping_lsp_free(struct lsping_db *db, struct lsping_stored_lsp *stored);
bool lsping_lsp_equal(const struct lsping_lsp *a, const struct lsping_lsp *b);
bool lsping_lsp_by_name(const struct lsping_db *db, const char *name, uint32_t kinds,
			struct lsping_binding *binding);
bool lsping_lsp_by_route(const struct lsping_db *db, const struct prefix *route,
			 struct lsping_binding *binding);
bool lsping_lsp_by_endpoint(const struct lsping_db *db, const struct ipaddr *endpoint,
			    struct lsping_binding *binding);

/* A layer that stands for `fec`, or for nothing known if that is null. */
static inline void lsping_out_label_init(struct lsping_out_label *layer, mpls_label_t label,
					 const struct lsping_fec *fec)
{
	*layer = (struct lsping_out_label){ .label = label, .has_fec = fec != NULL };
	if (fec)
		layer->fec = *fec;
	else
		lsping_fec_init_nil(&layer->fec, 0);
}

/* lsping_resolve.c. Start a forwarding empty, then give it a label's or a route's entry. */
void lsping_forwarding_init(struct lsping_forwarding *forwarding, const struct lsping_db *db);
void lsping_forwarding_use(struct lsping_forwarding *forwarding,
			   const struct lsping_fib_entry *entry);

/* lsping_layers.c. Fills in the layers that zebra means to send to one of its next hops. */
void lsping_intended_layers(const struct lsping_forwarding *forwarding,
			    const struct lsping_nexthop *nexthop,
			    struct lsping_downstream *downstream);

/* The FEC of a route's own label: false if nothing says. */
bool lsping_route_fec(const struct lsping_db *db, const struct lsping_route_key *key,
		      const struct lsping_nexthop *nexthop, struct lsping_fec *fec);

/* lsping_nexthops.c. The next hop that goes where `like` does, best with the same labels. */
bool lsping_nexthops_match(const struct lsping_nexthops *list, const struct lsping_nexthop *like,
			   struct lsping_nexthop *match);
bool lsping_nexthop_same_wire(const struct lsping_nexthop *a, const struct lsping_nexthop *b);

/* lsping_find.c. The best binding by which to send on a FEC, and what sort it is. */
enum lsping_found {
	LSPING_FOUND_UNKNOWN,
	LSPING_FOUND_UNLABELLED,
	LSPING_FOUND_SIGNALLED,
	LSPING_FOUND_DECLARED,
};

enum lsping_found lsping_fec_find(const struct lsping_db *db, const struct lsping_fec *fec,
				  struct lsping_binding *binding);
bool lsping_adjacency_find(const struct lsping_db *db, const struct ipaddr *neighbour,
			   struct lsping_binding *binding);

/* The link of a Nil target's next hop, or NULL. */
const struct lsping_link *lsping_link_towards(const struct lsping_db *db,
					      const struct lsping_target *target);

/* The routing table of a VRF, which may be "default". */
bool lsping_vrf_table(const struct lsping_db *db, const char *name, uint32_t *table);

/* Our end of a FEC 128 pseudowire: the ingress binding that is nearest to working. */
bool lsping_pseudowire_find(const struct lsping_db *db, const struct lsping_target *target,
			    struct lsping_binding *binding);

/* The best binding of a VPN target: a local one, or else a remote one that is in use. */
bool lsping_vpn_import_find(const struct lsping_db *db, const struct lsping_target *target,
			    struct lsping_binding *binding);

/* lsping_segment.c. Whether a policy's last segment is known to end away from its endpoint. */
bool lsping_policy_misses_endpoint(const struct lsping_db *db, const struct lsping_policy *policy);

static inline bool lsping_role_is_local(enum lsping_role role)
{
	return role == LSPING_ROLE_TRANSIT || role == LSPING_ROLE_EGRESS;
}

#endif /* LSPING_DB_PRIVATE_H */
