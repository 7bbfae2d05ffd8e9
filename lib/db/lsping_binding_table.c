// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The control plane's bindings, indexed by FEC and by local label.
 */
#include <zebra.h>

#include "lib/base/lsping_memory.h"
#include "lib/db/lsping_binding_table.h"

DEFINE_MTYPE_STATIC(LSPING, BINDING, "Binding");
DEFINE_MTYPE_STATIC(LSPING, BINDING_DETAILS, "Binding details");

/* A binding as it is stored. Most have a plain prefix FEC, all of which is in the index's key. */
struct lsping_binding_entry {
	struct lsping_index_item by_fec;
	struct binding_details *details; /* NULL for most */
	union {
		struct { /* a local binding: the list of those with its label */
			struct lsping_binding_entry *label_next;
			struct lsping_binding_entry **label_link;
		};
		union lsping_ip peer; /* a remote binding */
	};
	struct lsping_origin origin;
	mpls_label_t label;
	uint32_t tag;
	uint8_t kind;
	uint8_t igp;
	uint8_t peer_family;
	uint8_t role : 2;
	bool in_use : 1;
	bool routed_by_peer : 1;
};

struct binding_details {
	struct lsping_fec fec;
	struct ipaddr peer;
	char vrf_name[IFNAMSIZ];
	struct lsping_lsp_entry *lsp;
};

void lsping_binding_table_init(struct lsping_binding_table *table, struct lsping_tracker *tracker,
			       struct lsping_fib_table *fib, const struct lsping_link_table *links)
{
	table->tracker = tracker;
	table->fib = fib;
	table->links = links;
	lsping_index_init(&table->by_fec);
	lsping_lsp_table_init(&table->lsps);
}

void lsping_binding_table_fini(struct lsping_binding_table *table)
{
	lsping_index_fini(&table->by_fec);
	lsping_lsp_table_fini(&table->lsps);
}

static bool is_local(enum lsping_role role)
{
	return role == LSPING_ROLE_TRANSIT || role == LSPING_ROLE_EGRESS;
}

const char *lsping_role_name(enum lsping_role role)
{
	static const char *const names[] = {
		[LSPING_ROLE_TRANSIT] = "transit",
		[LSPING_ROLE_EGRESS] = "egress",
		[LSPING_ROLE_INGRESS] = "ingress",
		[LSPING_ROLE_REMOTE] = "remote",
	};

	return names[role];
}

static struct lsping_binding_entry *entry_of(struct lsping_index_item *item)
{
	return item ? container_of(item, struct lsping_binding_entry, by_fec) : NULL;
}

/* The first of the entries that share a FEC's key. */
static struct lsping_binding_entry *first_with_key(const struct lsping_binding_table *table,
						   const struct lsping_fec *fec)
{
	struct lsping_key key;

	lsping_fec_key(fec, &key);
	return entry_of(lsping_index_find(&table->by_fec, &key));
}

void lsping_binding_table_prefetch(const struct lsping_binding_table *table,
				   const struct lsping_fec *fecs, size_t count)
{
	struct lsping_key keys[LSPING_PREFETCH_MAX];

	count = MIN(count, array_size(keys));
	for (size_t i = 0; i < count; i++)
		lsping_fec_key(&fecs[i], &keys[i]);
	lsping_index_prefetch(&table->by_fec, keys, count);
}

static struct lsping_binding_entry *next_with_key(const struct lsping_binding_entry *entry)
{
	return entry_of(entry->by_fec.next);
}

/* The entry's FEC, which is built in `buffer` unless it is stored whole. */
static const struct lsping_fec *entry_fec(const struct lsping_binding_entry *entry,
					  struct lsping_fec *buffer)
{
	if (entry->details)
		return &entry->details->fec;
	lsping_fec_from_prefix_key(buffer, entry->kind, lsping_index_item_key(&entry->by_fec));
	buffer->prefix.igp = entry->igp;
	return buffer;
}

static struct ipaddr entry_peer(const struct lsping_binding_entry *entry)
{
	if (entry->peer_family)
		return lsping_ip_to_ipaddr(&entry->peer, entry->peer_family);
	return entry->details ? entry->details->peer : (struct ipaddr){};
}

static const struct lsping_lsp *entry_lsp(const struct lsping_binding_entry *entry)
{
	return entry->details && entry->details->lsp ? &entry->details->lsp->lsp : NULL;
}

static const char *entry_vrf_name(const struct lsping_binding_entry *entry)
{
	return entry->details && entry->details->vrf_name[0] ? entry->details->vrf_name : NULL;
}

static void entry_read(const struct lsping_binding_table *table,
		       const struct lsping_binding_entry *entry, struct lsping_binding *binding)
{
	const struct lsping_link *vrf = NULL;

	binding->source = entry->origin.source;
	binding->role = entry->role;
	binding->label = entry->label;
	binding->peer = entry_peer(entry);
	binding->in_use = entry->in_use;
	binding->routed_by_peer = entry->routed_by_peer;
	binding->vrf_name = entry_vrf_name(entry);
	if (binding->vrf_name)
		vrf = lsping_link_table_by_name(table->links, binding->vrf_name);
	binding->vrf = vrf && vrf->kind == LSPING_LINK_VRF ? vrf->ifindex : 0;
	binding->lsp = entry_lsp(entry);
	binding->tag = entry->tag;
	if (entry->details)
		binding->fec = entry->details->fec;
	else
		entry_fec(entry, &binding->fec);
}

static bool has_peer(const struct lsping_binding_entry *entry, const struct ipaddr *peer)
{
	const struct ipaddr stored = entry_peer(entry);

	return lsping_address_equal(&stored, peer);
}

static bool is_same_binding(const struct lsping_binding_entry *entry,
			    const struct lsping_binding *key)
{
	const char *vrf_name = entry_vrf_name(entry);
	struct lsping_fec buffer;

	if (entry->origin.source != key->source || entry->label != key->label ||
	    entry->kind != key->fec.kind)
		return false;
	if (entry->role != key->role && !(is_local(entry->role) && is_local(key->role)))
		return false;
	if (key->role == LSPING_ROLE_REMOTE && !has_peer(entry, &key->peer))
		return false;
	if (strncmp(vrf_name ? vrf_name : "", key->vrf_name ? key->vrf_name : "", IFNAMSIZ - 1) !=
	    0)
		return false;
	return lsping_fec_equal(entry_fec(entry, &buffer), &key->fec);
}

static struct lsping_binding_entry *entry_find(const struct lsping_binding_table *table,
					       const struct lsping_binding *key)
{
	struct lsping_binding_entry *entry = first_with_key(table, &key->fec);

	while (entry && !is_same_binding(entry, key))
		entry = next_with_key(entry);
	return entry;
}

/*
 * A lookup by label finds the binding of the highest rank: one that declares outgoing FECs. The
 * lowest is a VPN route in transit, whose label may have been chosen by another router.
 */
static int label_rank(const struct lsping_binding_entry *entry)
{
	if (entry_lsp(entry) && entry_lsp(entry)->stack_count)
		return 2;
	return entry->kind != LSPING_FEC_VPN || entry->role != LSPING_ROLE_TRANSIT;
}

static bool ends_pseudowire(const struct lsping_binding_entry *entry)
{
	return entry->role == LSPING_ROLE_EGRESS &&
	       (lsping_fec_info(entry->kind)->traits & LSPING_TRAIT_PSEUDOWIRE);
}

static void label_attach(struct lsping_binding_table *table, struct lsping_binding_entry *entry)
{
	struct lsping_label_row *row = lsping_fib_table_row_get(table->fib, entry->label);
	struct lsping_binding_entry **link;

	if (!row)
		return;
	link = &row->bindings;
	while (*link && label_rank(*link) > label_rank(entry))
		link = &(*link)->label_next;
	entry->label_next = *link;
	entry->label_link = link;
	if (*link)
		(*link)->label_link = &entry->label_next;
	*link = entry;
	table->fib->had_local[entry->label / LSPING_PAGE_LABELS] |= ends_pseudowire(entry);
	if (entry->role == LSPING_ROLE_EGRESS)
		lsping_tracker_filter_changed(table->tracker);
}

static void label_detach(struct lsping_binding_table *table, struct lsping_binding_entry *entry)
{
	if (!entry->label_link)
		return;
	*entry->label_link = entry->label_next;
	if (entry->label_next)
		entry->label_next->label_link = entry->label_link;
	if (entry->role == LSPING_ROLE_EGRESS)
		lsping_tracker_filter_changed(table->tracker);
}

static void entry_free(struct lsping_binding_table *table, struct lsping_binding_entry *entry)
{
	if (is_local(entry->role))
		label_detach(table, entry);
	lsping_index_remove(&table->by_fec, &entry->by_fec);
	lsping_tracker_remove(table->tracker, &entry->origin);
	if (entry->details && entry->details->lsp)
		lsping_lsp_table_remove(&table->lsps, entry->details->lsp);
	XFREE(MTYPE_BINDING_DETAILS, entry->details);
	XFREE(MTYPE_BINDING, entry);
}

static bool needs_details(const struct lsping_binding *binding)
{
	return !lsping_fec_is_plain_prefix(&binding->fec) || binding->lsp || binding->vrf_name ||
	       (binding->role != LSPING_ROLE_REMOTE && !IS_IPADDR_NONE(&binding->peer));
}

static void add_details(struct lsping_binding_table *table, struct lsping_binding_entry *entry,
			const struct lsping_binding *binding)
{
	struct binding_details *details = XCALLOC(MTYPE_BINDING_DETAILS, sizeof(*details));

	memcpy(&details->fec, &binding->fec, lsping_fec_size(&binding->fec));
	details->peer = binding->peer;
	if (binding->vrf_name)
		strlcpy(details->vrf_name, binding->vrf_name, sizeof(details->vrf_name));
	if (binding->lsp)
		details->lsp = lsping_lsp_table_add(&table->lsps, entry, binding);
	entry->details = details;
}

static enum lsping_part part_of(const struct lsping_fec *fec)
{
	if (lsping_fec_has(fec, LSPING_TRAIT_SERVICE))
		return LSPING_PART_SERVICES;
	return LSPING_PART_MAIN;
}

static void entry_add(struct lsping_binding_table *table, const struct lsping_binding *binding)
{
	struct lsping_binding_entry *entry = XCALLOC(MTYPE_BINDING, sizeof(*entry));
	struct lsping_key key;

	entry->label = binding->label;
	entry->tag = binding->tag;
	entry->kind = binding->fec.kind;
	entry->role = binding->role;
	entry->in_use = binding->in_use;
	entry->routed_by_peer = binding->routed_by_peer;
	if (entry->kind == LSPING_FEC_SR_PREFIX)
		entry->igp = binding->fec.prefix.igp;
	if (binding->role == LSPING_ROLE_REMOTE && !IS_IPADDR_NONE(&binding->peer)) {
		entry->peer_family = ipaddr_family(&binding->peer);
		lsping_ip_from_ipaddr(&entry->peer, &binding->peer);
	}
	if (needs_details(binding))
		add_details(table, entry, binding);

	lsping_tracker_add(table->tracker, &entry->origin, binding->source,
			   part_of(&binding->fec));
	lsping_fec_key(&binding->fec, &key);
	lsping_index_add(&table->by_fec, &key, &entry->by_fec);
	if (is_local(binding->role))
		label_attach(table, entry);
}

void lsping_binding_table_set(struct lsping_binding_table *table,
			      const struct lsping_binding *binding)
{
	struct lsping_binding_entry *old = entry_find(table, binding);

	if (old && old->role == binding->role && old->in_use == binding->in_use &&
	    old->routed_by_peer == binding->routed_by_peer && has_peer(old, &binding->peer) &&
	    lsping_lsp_equal(entry_lsp(old), binding->lsp)) {
		old->tag = binding->tag;
		lsping_tracker_refresh(table->tracker, &old->origin);
		return;
	}
	/* In this order, since `binding` may point into the old entry. */
	entry_add(table, binding);
	if (old)
		entry_free(table, old);
}

void lsping_binding_table_delete(struct lsping_binding_table *table,
				 const struct lsping_binding *key)
{
	struct lsping_binding_entry *entry = entry_find(table, key);

	if (entry)
		entry_free(table, entry);
}

void lsping_binding_table_flush_tag(struct lsping_binding_table *table, enum lsping_source source,
				    uint32_t tag)
{
	const struct lsping_index *all = &table->by_fec;
	struct lsping_index_item *item, *next;

	for (item = lsping_index_next(all, NULL); item; item = next) {
		next = lsping_index_next(all, item);
		if (entry_of(item)->origin.source == source && entry_of(item)->tag == tag)
			entry_free(table, entry_of(item));
	}
}

void lsping_binding_table_purge(struct lsping_binding_table *table,
				const struct lsping_origin *current)
{
	const struct lsping_index *all = &table->by_fec;
	struct lsping_index_item *item, *next;

	for (item = lsping_index_next(all, NULL);
	     item && lsping_tracker_has_stale(table->tracker, current); item = next) {
		next = lsping_index_next(all, item);
		if (lsping_origin_is_stale(&entry_of(item)->origin, current))
			entry_free(table, entry_of(item));
	}
}

bool lsping_binding_table_get(const struct lsping_binding_table *table,
			      const struct lsping_binding *key, struct lsping_binding *binding)
{
	const struct lsping_binding_entry *entry = entry_find(table, key);

	if (entry)
		entry_read(table, entry, binding);
	return entry != NULL;
}

static bool entry_matches(const struct lsping_binding_entry *entry, const struct lsping_fec *fec)
{
	struct lsping_fec buffer;

	/* The common case: these have the whole prefix in the key, so only the kind can differ. */
	if (fec->kind == LSPING_FEC_LDP || fec->kind == LSPING_FEC_BGP)
		return entry->kind == fec->kind;
	return lsping_fec_matches(fec, entry_fec(entry, &buffer));
}

static bool same_label(mpls_label_t a, mpls_label_t b)
{
	return a == b || (lsping_label_is_explicit_null(a) && lsping_label_is_explicit_null(b));
}

/* When no binding has the label, prefer an egress, and then one bound to implicit null. */
static int fallback_rank(const struct lsping_binding_entry *entry)
{
	if (entry->role != LSPING_ROLE_EGRESS)
		return 0;
	return entry->label == MPLS_LABEL_IMPLICIT_NULL ? 2 : 1;
}

enum lsping_match lsping_binding_table_match(const struct lsping_binding_table *table,
					     const struct lsping_fec *fec, mpls_label_t label,
					     struct lsping_binding *binding)
{
	const struct lsping_binding_entry *entry, *fallback = NULL;

	for (entry = first_with_key(table, fec); entry; entry = next_with_key(entry)) {
		if (!is_local(entry->role) || !entry_matches(entry, fec))
			continue;
		if (same_label(entry->label, label)) {
			entry_read(table, entry, binding);
			return LSPING_MATCH_LABEL;
		}
		if (!fallback || fallback_rank(entry) > fallback_rank(fallback))
			fallback = entry;
	}
	if (!fallback)
		return LSPING_MATCH_NONE;
	entry_read(table, fallback, binding);
	return LSPING_MATCH_OTHER_LABEL;
}

bool lsping_binding_table_label_binding(const struct lsping_binding_table *table,
					mpls_label_t label, struct lsping_binding *binding)
{
	const struct lsping_label_row *row = lsping_fib_table_row(table->fib, label);

	if (!row || !row->bindings)
		return false;
	entry_read(table, row->bindings, binding);
	return true;
}

const struct lsping_fec *lsping_binding_table_reverse_fec(const struct lsping_binding_table *table,
							  const struct lsping_fec *fec)
{
	const struct lsping_binding_entry *entry;

	for (entry = first_with_key(table, fec); entry; entry = next_with_key(entry)) {
		const struct lsping_lsp *lsp = entry_lsp(entry);

		if (lsp && lsp->reverse && entry_matches(entry, fec))
			return lsp->reverse;
	}
	return NULL;
}

static bool visit_entry(const struct lsping_binding_table *table,
			const struct lsping_binding_entry *entry, lsping_binding_fn *visit,
			void *arg)
{
	struct lsping_binding binding;

	entry_read(table, entry, &binding);
	return visit(&binding, arg);
}

void lsping_binding_table_walk(const struct lsping_binding_table *table, lsping_binding_fn *visit,
			       void *arg)
{
	struct lsping_index_item *item = NULL;

	while ((item = lsping_index_next(&table->by_fec, item)))
		if (!visit_entry(table, entry_of(item), visit, arg))
			return;
}

void lsping_binding_table_walk_fec(const struct lsping_binding_table *table,
				   const struct lsping_fec *fec, lsping_binding_fn *visit,
				   void *arg)
{
	const struct lsping_binding_entry *entry;

	for (entry = first_with_key(table, fec); entry; entry = next_with_key(entry))
		if (entry_matches(entry, fec) && !visit_entry(table, entry, visit, arg))
			return;
}

void lsping_binding_table_walk_key(const struct lsping_binding_table *table,
				   const struct lsping_fec *fec, lsping_binding_fn *visit,
				   void *arg)
{
	const struct lsping_binding_entry *entry;

	for (entry = first_with_key(table, fec); entry; entry = next_with_key(entry))
		if (!visit_entry(table, entry, visit, arg))
			return;
}

void lsping_binding_table_walk_prefix(const struct lsping_binding_table *table,
				      const struct prefix *prefix, lsping_binding_fn *visit,
				      void *arg)
{
	struct lsping_fec fec;

	lsping_fec_init_prefix(&fec, LSPING_FEC_GENERIC, prefix);
	lsping_binding_table_walk_key(table, &fec, visit, arg);
}

void lsping_binding_table_walk_label(const struct lsping_binding_table *table, mpls_label_t label,
				     lsping_binding_fn *visit, void *arg)
{
	const struct lsping_label_row *row = lsping_fib_table_row(table->fib, label);
	const struct lsping_binding_entry *entry;

	for (entry = row ? row->bindings : NULL; entry; entry = entry->label_next)
		if (!visit_entry(table, entry, visit, arg))
			return;
}

/* An LSP may have bindings in several roles here. Prefer ingress, then transit. */
static int role_rank(enum lsping_role role)
{
	return role == LSPING_ROLE_INGRESS ? 2 : role == LSPING_ROLE_TRANSIT;
}

bool lsping_binding_table_by_name(const struct lsping_binding_table *table, const char *name,
				  uint32_t kinds, struct lsping_binding *binding)
{
	const struct lsping_binding_entry *best = NULL;
	const struct lsping_lsp_entry *lsp = NULL;

	while ((lsp = lsping_lsp_table_named_next(&table->lsps, name, lsp)))
		if ((kinds & LSPING_FEC_BIT(lsp->owner->kind)) &&
		    (!best || role_rank(lsp->owner->role) > role_rank(best->role)))
			best = lsp->owner;
	if (best)
		entry_read(table, best, binding);
	return best != NULL;
}

bool lsping_binding_table_ingress_by_route(const struct lsping_binding_table *table,
					   const struct prefix *route,
					   struct lsping_binding *binding)
{
	const struct lsping_lsp_entry *lsp = lsping_lsp_table_by_route(&table->lsps, route);

	if (lsp)
		entry_read(table, lsp->owner, binding);
	return lsp != NULL;
}

bool lsping_binding_table_ingress_by_endpoint(const struct lsping_binding_table *table,
					      const struct ipaddr *endpoint,
					      struct lsping_binding *binding)
{
	const struct lsping_lsp_entry *lsp = lsping_lsp_table_by_endpoint(&table->lsps, endpoint);

	if (lsp)
		entry_read(table, lsp->owner, binding);
	return lsp != NULL;
}

void lsping_binding_table_walk_named(const struct lsping_binding_table *table,
				     lsping_binding_fn *visit, void *arg)
{
	const struct lsping_lsp_entry *lsp = NULL;

	while ((lsp = lsping_lsp_table_named_next(&table->lsps, NULL, lsp)))
		if (!visit_entry(table, lsp->owner, visit, arg))
			return;
}

static bool is_vpn_import(const struct lsping_binding_entry *entry)
{
	return entry->kind == LSPING_FEC_VPN && entry->role == LSPING_ROLE_REMOTE &&
	       entry_vrf_name(entry);
}

static bool is_last_import_of_vrf(const struct lsping_binding_entry *entry)
{
	for (const struct lsping_binding_entry *later = next_with_key(entry); later;
	     later = next_with_key(later))
		if (is_vpn_import(later) && !strcmp(entry_vrf_name(later), entry_vrf_name(entry)))
			return false;
	return true;
}

void lsping_binding_table_walk_distinct(const struct lsping_binding_table *table,
					lsping_binding_fn *visit, void *arg)
{
	const struct lsping_bucket *visited = NULL;
	struct lsping_index_item *item = NULL;

	while ((item = lsping_index_next(&table->by_fec, item))) {
		const struct lsping_binding_entry *entry = entry_of(item);

		if (is_vpn_import(entry)) {
			if (!is_last_import_of_vrf(entry))
				continue;
		} else if (item->bucket != visited && entry->kind != LSPING_FEC_VPN &&
			   (lsping_fec_info(entry->kind)->traits & LSPING_TRAIT_PREFIX)) {
			visited = item->bucket;
		} else {
			continue;
		}
		if (!visit_entry(table, entry, visit, arg))
			return;
	}
}

size_t lsping_binding_table_local_labels(const struct lsping_binding_table *table,
					 mpls_label_t *labels, size_t max)
{
	const struct lsping_fib_table *fib = table->fib;
	size_t count = 0;

	for (size_t page = 0; page < LSPING_LABEL_PAGES && count <= max; page++) {
		for (size_t i = 0; fib->had_local[page] && i < LSPING_PAGE_LABELS; i++) {
			const struct lsping_label_row *row = &fib->pages[page][i];

			if (!lsping_fib_table_pops_here(fib, row) &&
			    !(row->bindings && ends_pseudowire(row->bindings)))
				continue;
			if (count < max)
				labels[count] = page * LSPING_PAGE_LABELS + i;
			count++;
		}
	}
	return count;
}

bool lsping_binding_table_label_is_shared(const struct lsping_binding_table *table,
					  mpls_label_t label)
{
	const struct lsping_label_row *row = lsping_fib_table_row(table->fib, label);

	return row && row->bindings && row->bindings->label_next;
}
