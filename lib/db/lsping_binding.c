// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The control plane's bindings, indexed by FEC and by local label.
 */
#include <zebra.h>

#include "lib/db/lsping_db_private.h"

DEFINE_MTYPE_STATIC(LSPING, BINDING, "Binding");
DEFINE_MTYPE_STATIC(LSPING, BINDING_EXTRA, "Binding details");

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

static struct lsping_record *record_of(struct lsping_item *item)
{
	return item ? container_of(item, struct lsping_record, by_fec) : NULL;
}

/* The first of the records that share a FEC's key. */
static struct lsping_record *first_candidate(const struct lsping_db *db,
					     const struct lsping_fec *fec)
{
	struct lsping_key key;

	lsping_fec_key(fec, &key);
	return record_of(lsping_index_find(&db->index[LSPING_BINDINGS_BY_FEC], &key));
}

void lsping_db_prefetch(const struct lsping_db *db, const struct lsping_fec *fecs, size_t count)
{
	struct lsping_key keys[LSPING_PREFETCH_MAX];

	count = MIN(count, array_size(keys));
	for (size_t i = 0; i < count; i++)
		lsping_fec_key(&fecs[i], &keys[i]);
	lsping_index_prefetch(&db->index[LSPING_BINDINGS_BY_FEC], keys, count);
}

static struct lsping_record *next_candidate(const struct lsping_record *record)
{
	return record_of(record->by_fec.next);
}

/* The record's FEC, which is built in `room` unless it is stored whole. */
static const struct lsping_fec *record_fec(const struct lsping_record *record,
					   struct lsping_fec *room)
{
	if (record->extra)
		return &record->extra->fec;
	lsping_fec_from_prefix_key(room, record->kind, lsping_item_key(&record->by_fec));
	room->prefix.igp = record->igp;
	return room;
}

static struct ipaddr record_peer(const struct lsping_record *record)
{
	if (record->peer_family)
		return lsping_ip_to_ipaddr(&record->peer, record->peer_family);
	return record->extra ? record->extra->peer : (struct ipaddr){};
}

static const struct lsping_lsp *record_lsp(const struct lsping_record *record)
{
	return record->extra && record->extra->lsp ? &record->extra->lsp->lsp : NULL;
}

static const char *record_vrf_name(const struct lsping_record *record)
{
	return record->extra && record->extra->vrf_name[0] ? record->extra->vrf_name : NULL;
}

void lsping_record_read(const struct lsping_db *db, const struct lsping_record *record,
			struct lsping_binding *binding)
{
	const struct lsping_link *vrf = NULL;

	binding->source = record->stamp.source;
	binding->role = record->role;
	binding->label = record->label;
	binding->peer = record_peer(record);
	binding->in_use = record->in_use;
	binding->vrf_name = record_vrf_name(record);
	if (binding->vrf_name)
		vrf = lsping_db_link_by_name(db, binding->vrf_name);
	binding->vrf = vrf && vrf->kind == LSPING_LINK_VRF ? vrf->ifindex : 0;
	binding->lsp = record_lsp(record);
	binding->tag = record->tag;
	if (record->extra)
		binding->fec = record->extra->fec;
	else
		record_fec(record, &binding->fec);
}

static bool has_peer(const struct lsping_record *record, const struct ipaddr *peer)
{
	const struct ipaddr stored = record_peer(record);

	return lsping_address_equal(&stored, peer);
}

static bool has_key(const struct lsping_record *record, const struct lsping_binding *key)
{
	const char *vrf_name = record_vrf_name(record);
	struct lsping_fec room;

	if (record->stamp.source != key->source || record->label != key->label ||
	    record->kind != key->fec.kind)
		return false;
	if (record->role != key->role &&
	    !(lsping_role_is_local(record->role) && lsping_role_is_local(key->role)))
		return false;
	if (key->role == LSPING_ROLE_REMOTE && !has_peer(record, &key->peer))
		return false;
	if (strncmp(vrf_name ? vrf_name : "", key->vrf_name ? key->vrf_name : "", IFNAMSIZ - 1) !=
	    0)
		return false;
	return lsping_fec_equal(record_fec(record, &room), &key->fec);
}

static struct lsping_record *record_find(const struct lsping_db *db,
					 const struct lsping_binding *key)
{
	struct lsping_record *record = first_candidate(db, &key->fec);

	while (record && !has_key(record, key))
		record = next_candidate(record);
	return record;
}

static bool has_out_stacks(const struct lsping_record *record)
{
	return record_lsp(record) && record_lsp(record)->stack_count;
}

/* A binding with out stacks goes first, so that a label's best binding is always at hand. */
static void label_attach(struct lsping_db *db, struct lsping_record *record)
{
	struct lsping_label_row *row = lsping_label_row_get(db, record->label);
	struct lsping_record **link;

	if (!row)
		return;
	link = &row->bindings;
	while (*link && has_out_stacks(*link) && !has_out_stacks(record))
		link = &(*link)->label_next;
	record->label_next = *link;
	record->label_link = link;
	if (*link)
		(*link)->label_link = &record->label_next;
	*link = record;
	if (record->role == LSPING_ROLE_EGRESS)
		lsping_db_filter_changed(db);
}

static void label_detach(struct lsping_db *db, struct lsping_record *record)
{
	if (!record->label_link)
		return;
	*record->label_link = record->label_next;
	if (record->label_next)
		record->label_next->label_link = record->label_link;
	if (record->role == LSPING_ROLE_EGRESS)
		lsping_db_filter_changed(db);
}

static void record_free(struct lsping_db *db, struct lsping_record *record)
{
	if (lsping_role_is_local(record->role))
		label_detach(db, record);
	lsping_index_remove(&db->index[LSPING_BINDINGS_BY_FEC], &record->by_fec);
	lsping_stamp_drop(db, &record->stamp);
	if (record->extra && record->extra->lsp)
		lsping_lsp_free(db, record->extra->lsp);
	XFREE(MTYPE_BINDING_EXTRA, record->extra);
	XFREE(MTYPE_BINDING, record);
}

static bool needs_extra(const struct lsping_binding *binding)
{
	return !lsping_fec_is_plain_prefix(&binding->fec) || binding->lsp || binding->vrf_name ||
	       (binding->role != LSPING_ROLE_REMOTE && !IS_IPADDR_NONE(&binding->peer));
}

static void add_extra(struct lsping_db *db, struct lsping_record *record,
		      const struct lsping_binding *binding)
{
	struct lsping_extra *extra = XCALLOC(MTYPE_BINDING_EXTRA, sizeof(*extra));

	memcpy(&extra->fec, &binding->fec, lsping_fec_size(&binding->fec));
	extra->peer = binding->peer;
	if (binding->vrf_name)
		strlcpy(extra->vrf_name, binding->vrf_name, sizeof(extra->vrf_name));
	if (binding->lsp)
		extra->lsp = lsping_lsp_store(db, record, binding);
	record->extra = extra;
}

static enum lsping_part part_of(const struct lsping_fec *fec)
{
	if (lsping_fec_has(fec, LSPING_TRAIT_SERVICE))
		return LSPING_PART_SERVICES;
	return LSPING_PART_MAIN;
}

static void record_add(struct lsping_db *db, const struct lsping_binding *binding)
{
	struct lsping_record *record = XCALLOC(MTYPE_BINDING, sizeof(*record));
	struct lsping_key key;

	record->label = binding->label;
	record->tag = binding->tag;
	record->kind = binding->fec.kind;
	record->role = binding->role;
	record->in_use = binding->in_use;
	if (record->kind == LSPING_FEC_SR_PREFIX)
		record->igp = binding->fec.prefix.igp;
	if (binding->role == LSPING_ROLE_REMOTE && !IS_IPADDR_NONE(&binding->peer)) {
		record->peer_family = ipaddr_family(&binding->peer);
		lsping_ip_from_ipaddr(&record->peer, &binding->peer);
	}
	if (needs_extra(binding))
		add_extra(db, record, binding);

	lsping_stamp_add(db, &record->stamp, binding->source, part_of(&binding->fec));
	lsping_fec_key(&binding->fec, &key);
	lsping_index_add(&db->index[LSPING_BINDINGS_BY_FEC], &key, &record->by_fec);
	if (lsping_role_is_local(binding->role))
		label_attach(db, record);
}

void lsping_db_binding_set(struct lsping_db *db, const struct lsping_binding *binding)
{
	struct lsping_record *old = record_find(db, binding);

	if (old && old->role == binding->role && old->in_use == binding->in_use &&
	    has_peer(old, &binding->peer) && lsping_lsp_equal(record_lsp(old), binding->lsp)) {
		old->tag = binding->tag;
		lsping_stamp_refresh(db, &old->stamp);
		return;
	}
	/* In this order, since `binding` may point into the old record. */
	record_add(db, binding);
	if (old)
		record_free(db, old);
}

void lsping_db_binding_delete(struct lsping_db *db, const struct lsping_binding *key)
{
	struct lsping_record *record = record_find(db, key);

	if (record)
		record_free(db, record);
}

void lsping_db_binding_flush_tag(struct lsping_db *db, enum lsping_source source, uint32_t tag)
{
	const struct lsping_index *all = &db->index[LSPING_BINDINGS_BY_FEC];
	struct lsping_item *item, *next;

	for (item = lsping_index_next(all, NULL); item; item = next) {
		next = lsping_index_next(all, item);
		if (record_of(item)->stamp.source == source && record_of(item)->tag == tag)
			record_free(db, record_of(item));
	}
}

void lsping_bindings_sweep(struct lsping_db *db, const struct lsping_stamp *now)
{
	const struct lsping_unit *unit = &db->units[now->source][now->part];
	const struct lsping_index *all = &db->index[LSPING_BINDINGS_BY_FEC];
	struct lsping_item *item, *next;

	for (item = lsping_index_next(all, NULL); item && unit->fresh != unit->count;
	     item = next) {
		next = lsping_index_next(all, item);
		if (lsping_stamp_is_stale(&record_of(item)->stamp, now))
			record_free(db, record_of(item));
	}
}

bool lsping_db_binding_get(const struct lsping_db *db, const struct lsping_binding *key,
			   struct lsping_binding *binding)
{
	const struct lsping_record *record = record_find(db, key);

	if (record)
		lsping_record_read(db, record, binding);
	return record != NULL;
}

static bool record_matches(const struct lsping_record *record, const struct lsping_fec *fec)
{
	struct lsping_fec room;

	/* The common case: the key has settled all but the kind. */
	if (fec->kind == LSPING_FEC_LDP || fec->kind == LSPING_FEC_BGP)
		return record->kind == fec->kind;
	return lsping_fec_matches(fec, record_fec(record, &room));
}

static bool same_label(mpls_label_t a, mpls_label_t b)
{
	return a == b || (lsping_label_is_explicit_null(a) && lsping_label_is_explicit_null(b));
}

/* An adjacency SID has no label at the router it leads to (RFC 8287 section 7.3). */
static enum lsping_match match_adjacency_end(const struct lsping_db *db,
					     const struct lsping_fec *fec, mpls_label_t label,
					     struct lsping_binding *binding)
{
	const struct lsping_sid *sid;

	if (fec->kind != LSPING_FEC_SR_ADJACENCY || !lsping_db_adjacency_ends_here(db, fec))
		return LSPING_MATCH_NONE;
	sid = lsping_db_sid_by_fec(db, fec);
	*binding = (struct lsping_binding){
		.source = sid->source,
		.role = LSPING_ROLE_EGRESS,
		.label = MPLS_LABEL_IMPLICIT_NULL,
		.fec = sid->fec,
	};
	return label == MPLS_LABEL_IMPLICIT_NULL ? LSPING_MATCH_LABEL : LSPING_MATCH_OTHER_LABEL;
}

/* Among bindings that lack the label: the end of the LSP, and best one that expects no label. */
static int fallback_rank(const struct lsping_record *record)
{
	if (record->role != LSPING_ROLE_EGRESS)
		return 0;
	return record->label == MPLS_LABEL_IMPLICIT_NULL ? 2 : 1;
}

enum lsping_match lsping_db_match(const struct lsping_db *db, const struct lsping_fec *fec,
				  mpls_label_t label, struct lsping_binding *binding)
{
	const struct lsping_record *record, *fallback = NULL;

	for (record = first_candidate(db, fec); record; record = next_candidate(record)) {
		if (!lsping_role_is_local(record->role) || !record_matches(record, fec))
			continue;
		if (same_label(record->label, label)) {
			lsping_record_read(db, record, binding);
			return LSPING_MATCH_LABEL;
		}
		if (!fallback || fallback_rank(record) > fallback_rank(fallback))
			fallback = record;
	}
	if (!fallback)
		return match_adjacency_end(db, fec, label, binding);
	lsping_record_read(db, fallback, binding);
	return LSPING_MATCH_OTHER_LABEL;
}

bool lsping_db_label_binding(const struct lsping_db *db, mpls_label_t label,
			     struct lsping_binding *binding)
{
	const struct lsping_label_row *row = lsping_label_row(db, label);

	if (!row || !row->bindings)
		return false;
	lsping_record_read(db, row->bindings, binding);
	return true;
}

const struct lsping_fec *lsping_db_reverse_fec(const struct lsping_db *db,
					       const struct lsping_fec *fec)
{
	const struct lsping_record *record;

	for (record = first_candidate(db, fec); record; record = next_candidate(record)) {
		const struct lsping_lsp *lsp = record_lsp(record);

		if (lsp && lsp->reverse && record_matches(record, fec))
			return lsp->reverse;
	}
	return NULL;
}

static bool visit_record(const struct lsping_db *db, const struct lsping_record *record,
			 lsping_binding_fn *visit, void *arg)
{
	struct lsping_binding binding;

	lsping_record_read(db, record, &binding);
	return visit(&binding, arg);
}

void lsping_db_binding_walk(const struct lsping_db *db, lsping_binding_fn *visit, void *arg)
{
	struct lsping_item *item = NULL;

	while ((item = lsping_index_next(&db->index[LSPING_BINDINGS_BY_FEC], item)))
		if (!visit_record(db, record_of(item), visit, arg))
			return;
}

void lsping_db_binding_walk_fec(const struct lsping_db *db, const struct lsping_fec *fec,
				lsping_binding_fn *visit, void *arg)
{
	const struct lsping_record *record;

	for (record = first_candidate(db, fec); record; record = next_candidate(record))
		if (record_matches(record, fec) && !visit_record(db, record, visit, arg))
			return;
}

void lsping_db_binding_walk_key(const struct lsping_db *db, const struct lsping_fec *fec,
				lsping_binding_fn *visit, void *arg)
{
	const struct lsping_record *record;

	for (record = first_candidate(db, fec); record; record = next_candidate(record))
		if (!visit_record(db, record, visit, arg))
			return;
}

void lsping_db_binding_walk_prefix(const struct lsping_db *db, const struct prefix *prefix,
				   lsping_binding_fn *visit, void *arg)
{
	struct lsping_fec fec;

	lsping_fec_init_prefix(&fec, LSPING_FEC_GENERIC, prefix);
	lsping_db_binding_walk_key(db, &fec, visit, arg);
}

void lsping_db_binding_walk_label(const struct lsping_db *db, mpls_label_t label,
				  lsping_binding_fn *visit, void *arg)
{
	const struct lsping_label_row *row = lsping_label_row(db, label);
	const struct lsping_record *record;

	for (record = row ? row->bindings : NULL; record; record = record->label_next)
		if (!visit_record(db, record, visit, arg))
			return;
}
