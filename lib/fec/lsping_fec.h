// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Forwarding equivalence classes: what a label stands for.
 *
 * A struct lsping_fec is a plain value with no pointers. Two FECs are the same exactly when their
 * first lsping_fec_size() bytes are, so always start one with lsping_fec_init() or another
 * constructor here: they zero the bytes that a kind or an IPv4 address leaves unused. Addresses
 * are in network order and numbers in host order.
 */
#ifndef LSPING_FEC_H
#define LSPING_FEC_H

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_cursor.h"
#include "lib/base/lsping_failure.h"
#include "lib/base/lsping_key.h"
#include "lib/base/lsping_label.h"
#include "lib/fec/lsping_registry.h"

/* Flags of the tunnel FECs: RFC 7110 4.3.1. */
#define LSPING_TUNNEL_PRIMARY	0x0001
#define LSPING_TUNNEL_SECONDARY 0x0002

struct lsping_fec {
	uint8_t kind;	/* enum lsping_fec_kind */
	uint8_t family; /* AF_INET, AF_INET6, or AF_UNSPEC for a kind with no IP address */
	uint16_t zero;
	union {
		struct lsping_fec_opaque opaque;
		struct lsping_fec_prefix prefix;
		struct lsping_fec_rsvp rsvp;
		struct lsping_fec_l2vpn l2vpn;
		struct lsping_fec_pw128 pw128;
		struct lsping_fec_pw129 pw129;
		struct lsping_fec_static static_lsp;
		struct lsping_fec_static_pw static_pw;
		struct lsping_fec_adjacency adjacency;
		uint32_t label;
	};
};

/* Top FEC first, as on the wire. The RFC counts depth from the bottom, from 1. */
struct lsping_fec_stack {
	uint8_t count;
	struct lsping_fec fec[LSPING_MAX_FECS];
};

/* The label protocols that FRR's daemons speak, each of which has a table of bindings to read. */
enum lsping_signaller {
	LSPING_SIGNALLER_LDP, /* prefixes and pseudowires */
	LSPING_SIGNALLER_BGP, /* labelled unicast */
	LSPING_SIGNALLER_VPN,
	LSPING_SIGNALLER_ISIS,
	LSPING_SIGNALLER_OSPF,
	LSPING_SIGNALLER_COUNT,
};

/* Sets of them. A transport is any protocol whose LSP can carry another. */
#define LSPING_SIGNALLER_BIT(signaller) (1U << (signaller))
#define LSPING_SIGNALLERS_ALL		(LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_COUNT) - 1)
#define LSPING_SIGNALLERS_TRANSPORT \
	(LSPING_SIGNALLERS_ALL & ~LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_VPN))
#define LSPING_SIGNALLERS_IGP \
	(LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_ISIS) | LSPING_SIGNALLER_BIT(LSPING_SIGNALLER_OSPF))

/* Sets of kinds of FEC. */
#define LSPING_FEC_BIT(kind) (1U << (kind))
#define LSPING_FEC_ANY_KIND  UINT32_MAX

enum lsping_fec_trait {
	/* It uses the prefix member. */
	LSPING_TRAIT_PREFIX = 1 << 0,
	/* Its label is known only to two PEs, and travels under another LSP's. */
	LSPING_TRAIT_SERVICE = 1 << 1,
	/* A service that carries frames. Linux forwards none, so its label has no kernel entry. */
	LSPING_TRAIT_PSEUDOWIRE = 1 << 2,
	LSPING_TRAIT_SEGMENT = 1 << 3,
	/* A point-to-point LSP whose path its head end chose, and which has a name. */
	LSPING_TRAIT_EXPLICIT_ROUTE = 1 << 4,
	/* It stands for a label in a FEC stack, and has nothing to validate. */
	LSPING_TRAIT_PLACEHOLDER = 1 << 5,
	/* A request can ask for LSPs by it, but no label is bound to it. */
	LSPING_TRAIT_SELECTOR = 1 << 6,
	/* It has addresses, though no sub-type for IPv6. */
	LSPING_TRAIT_IPV4_ONLY = 1 << 7,
};

/* What reading a FEC's sub-TLV can find, besides a wrong length. */
enum lsping_fec_validity {
	LSPING_FEC_VALID,
	LSPING_FEC_BAD_PREFIX,
	LSPING_FEC_UNSUPPORTED,
};

#define LSPING_FIELDS_MAX 8

/* One field of a FEC's text. */
struct lsping_field {
	const char *name; /* not written for the first field */
	const struct lsping_field_type *type;
	uint8_t offset; /* in struct lsping_fec */
	uint8_t size;
	bool optional; /* left out when it is zero */
};

/* All that is known about one kind of FEC. */
struct lsping_fec_info {
	const char *id;	      /* the first word of its text: "sr", "sr-adjacency" */
	const char *keyword;  /* JSON's fecType, which related kinds share: "sr" for both */
	const char *name;     /* in sentences: "LDP", "RSVP", "pseudowire" */
	const char *identity; /* of a pseudowire: completes "Both ends must agree on ..." */
	uint16_t subtype[2];  /* on the wire: for IPv4 or no family, and for IPv6 */
	uint8_t protocol;     /* who distributes its labels, unless protocol_of says */
	uint8_t signallers;   /* the set that may have bindings of it */
	uint16_t traits;
	uint8_t size; /* the bytes of struct lsping_fec that it uses */
	struct lsping_field fields[LSPING_FIELDS_MAX]; /* ending with an empty one */

	/* The value of its sub-TLV. get is given a FEC that has its kind and family. */
	enum lsping_fec_validity (*get)(struct lsping_cursor *in, struct lsping_fec *fec);
	void (*put)(struct lsping_writer *out, const struct lsping_fec *fec);

	/* Each of these may be NULL, and serves the lsping_fec_...() function of its name. */
	const char *(*check)(const struct lsping_fec *fec);
	void (*key)(const struct lsping_fec *fec, struct lsping_key *key);
	bool (*matches)(const struct lsping_fec *wanted, const struct lsping_fec *stored);
	struct prefix (*destination)(const struct lsping_fec *fec);
	const struct lsping_static_end *(*static_source)(const struct lsping_fec *fec);
	enum lsping_protocol (*protocol_of)(const struct lsping_fec *fec);
	void (*to_tunnel)(struct lsping_fec *fec, uint16_t flags);
	uint16_t (*tunnel_flags)(const struct lsping_fec *fec);
};

/* Whether it has any of these traits. */
static inline bool lsping_fec_has(const struct lsping_fec *fec, unsigned int traits)
{
	return lsping_fec_info(fec->kind)->traits & traits;
}

static inline bool lsping_fec_is_pseudowire(const struct lsping_fec *fec)
{
	return lsping_fec_has(fec, LSPING_TRAIT_PSEUDOWIRE);
}

/* A prefix of the provider's own routing table, and not a VPN's. */
static inline bool lsping_fec_is_plain_prefix(const struct lsping_fec *fec)
{
	return (lsping_fec_info(fec->kind)->traits &
		(LSPING_TRAIT_PREFIX | LSPING_TRAIT_SERVICE)) == LSPING_TRAIT_PREFIX;
}

/* The kind with that id, or LSPING_FEC_NONE. */
enum lsping_fec_kind lsping_fec_kind_by_id(const char *id);

void lsping_fec_init(struct lsping_fec *fec, enum lsping_fec_kind kind, int family);
void lsping_fec_init_nil(struct lsping_fec *fec, uint32_t label);
/* For a sub-TLV of that type. False if we do not know the type. */
bool lsping_fec_init_subtype(struct lsping_fec *fec, uint16_t subtype);
/* For the kinds that use the prefix member. Host bits are cleared; set rd or igp afterwards. */
void lsping_fec_init_prefix(struct lsping_fec *fec, enum lsping_fec_kind kind,
			    const struct prefix *prefix);

/* For a prefix filled in field by field. */
void lsping_fec_clear_host_bits(struct lsping_fec *fec);

/* False for a kind that has no prefix. */
bool lsping_fec_get_prefix(const struct lsping_fec *fec, struct prefix *prefix);

/* The leading bytes that matter: a table may store only these. */
size_t lsping_fec_size(const struct lsping_fec *fec);
bool lsping_fec_equal(const struct lsping_fec *a, const struct lsping_fec *b);
uint32_t lsping_fec_hash(const struct lsping_fec *fec);

/* A total order: by kind, then family; prefixes by address, then length. */
int lsping_fec_cmp(const struct lsping_fec *a, const struct lsping_fec *b);

/* The protocol to report beside this FEC's label. For segment routing it follows the IGP. */
enum lsping_protocol lsping_fec_protocol(const struct lsping_fec *fec);

/* NULL if the FEC can be sent, else what is wrong with it. For FECs built from outside input. */
const char *lsping_fec_check(const struct lsping_fec *fec);

/*
 * A FEC in a request may leave fields open, and so match several FECs that have labels. A key
 * leaves those fields out: one lookup finds every candidate, and lsping_fec_matches(), which must
 * be given two FECs with one key, picks among them.
 */
void lsping_fec_key(const struct lsping_fec *fec, struct lsping_key *key);
bool lsping_fec_matches(const struct lsping_fec *wanted, const struct lsping_fec *stored);

/* The key of every FEC that has this prefix, and the way back from that key's bytes. */
void lsping_prefix_key(const struct prefix *prefix, struct lsping_key *key);
void lsping_fec_from_prefix_key(struct lsping_fec *fec, enum lsping_fec_kind kind,
				const uint8_t *key);

/* Where its LSP leads, if the FEC says. */
bool lsping_fec_destination(const struct lsping_fec *fec, struct prefix *destination);

/* The same as one router's address, for an LSP that can carry others there. */
bool lsping_fec_endpoint(const struct lsping_fec *fec, struct ipaddr *endpoint);

/* The identifiers of the node where a static LSP or pseudowire starts; NULL for other kinds. */
const struct lsping_static_end *lsping_fec_static_source(const struct lsping_fec *fec);

/* RFC 7110 4.3: turns an LSP's FEC into that of its tunnel. False if its kind has no tunnels. */
bool lsping_fec_to_tunnel(struct lsping_fec *fec, uint16_t flags);

/* Zero for any FEC but a tunnel's. */
uint16_t lsping_fec_tunnel_flags(const struct lsping_fec *fec);

/* Push and pop work at the top. They return false, and change nothing, when full or empty. */
bool lsping_fec_stack_push(struct lsping_fec_stack *stack, const struct lsping_fec *fec);
bool lsping_fec_stack_pop(struct lsping_fec_stack *stack);
bool lsping_fec_stack_append(struct lsping_fec_stack *stack, const struct lsping_fec *fec);
void lsping_fec_stack_copy(struct lsping_fec_stack *to, const struct lsping_fec_stack *from);

/* The FEC at an RFC stack depth (1 is the bottom), or NULL. */
const struct lsping_fec *lsping_fec_stack_at_depth(const struct lsping_fec_stack *stack,
						   unsigned int depth);

/* The depth of the lowest FEC that is no placeholder, or 0. */
unsigned int lsping_fec_stack_base_depth(const struct lsping_fec_stack *fecs);

/*
 * A FEC's text is its kind's id and then its value: the first of the kind's fields, and the others
 * each after its name, as in "vpn 198.51.100.0/24 rd 65000:1".
 */
#define LSPING_FEC_STRLEN 256

/* The value alone, as in JSON's "fec": "192.0.2.4/32". Returns buf. */
const char *lsping_fec_str(const struct lsping_fec *fec, char *buf, size_t size);

/* Name and value, for sentences: "LDP 192.0.2.4/32". Returns buf. */
const char *lsping_fec_describe(const struct lsping_fec *fec, char *buf, size_t size);

/* Reads the id and the value. Named fields may come in any order. */
bool lsping_fec_parse(struct lsping_fec *fec, const char *text, struct lsping_failure *why);

#endif
