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

#include <netinet/in.h>

#include "ipaddr.h"
#include "prefix.h"

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_label.h"

/* The comment names the member of struct lsping_fec that the kind uses. */
enum lsping_fec_kind {
	LSPING_FEC_NONE = 0,
	LSPING_FEC_LDP,		  /* prefix: RFC 8029 3.2.1, 3.2.2 */
	LSPING_FEC_BGP,		  /* prefix: 3.2.13, 3.2.14 */
	LSPING_FEC_GENERIC,	  /* prefix: 3.2.15, 3.2.16 */
	LSPING_FEC_VPN,		  /* prefix, with rd: 3.2.5, 3.2.6 */
	LSPING_FEC_RSVP,	  /* rsvp: 3.2.3, 3.2.4 */
	LSPING_FEC_L2VPN,	  /* l2vpn: 3.2.7 */
	LSPING_FEC_PW128,	  /* pw128: 3.2.9, 3.2.11 */
	LSPING_FEC_PW128_OLD,	  /* pw128, without sender: A.1.1 */
	LSPING_FEC_PW129,	  /* pw129: 3.2.10, 3.2.12 */
	LSPING_FEC_NIL,		  /* label: 3.2.17 */
	LSPING_FEC_ENTROPY,	  /* label: RFC 8012 4 */
	LSPING_FEC_STATIC,	  /* static_lsp: RFC 6426 2.3.1 */
	LSPING_FEC_STATIC_PW,	  /* static_pw: RFC 6426 2.3.2 */
	LSPING_FEC_RSVP_TUNNEL,	  /* rsvp, flags for lsp_id: RFC 7110 4.3.1, 4.3.2 */
	LSPING_FEC_STATIC_TUNNEL, /* static_lsp, flags for lsp_number: RFC 7110 4.3.3 */
	LSPING_FEC_SR_PREFIX,	  /* prefix, with igp: RFC 8287 5.1, 5.2 */
	LSPING_FEC_SR_ADJACENCY,  /* adjacency: RFC 8287 5.3 */
	LSPING_FEC_OPAQUE,	  /* opaque: a type we do not know, kept so it can be sent on */
};
#define LSPING_FEC_KINDS (LSPING_FEC_OPAQUE + 1)

/* The Protocol field of a segment routing FEC: RFC 8287 5, RFC 9214 4. */
enum lsping_igp {
	LSPING_IGP_ANY = 0,
	LSPING_IGP_OSPF = 1,
	LSPING_IGP_ISIS = 2,
	LSPING_IGP_OSPF3 = 3,
};

enum lsping_adjacency_type {
	LSPING_ADJ_UNNUMBERED = 0,
	LSPING_ADJ_PARALLEL = 1,
	LSPING_ADJ_IPV4 = 4,
	LSPING_ADJ_IPV6 = 6,
};

/* Flags of the tunnel FECs: RFC 7110 4.3.1. */
#define LSPING_TUNNEL_PRIMARY	0x0001
#define LSPING_TUNNEL_SECONDARY 0x0002

#define LSPING_RD_LEN	      8
#define LSPING_NODE_ID_LEN    6
#define LSPING_PW129_ID_BYTES 36 /* AGI, SAII and TAII together */
#define LSPING_OPAQUE_BYTES   72

struct lsping_fec_prefix {
	union lsping_ip address; /* bits beyond length are zero */
	uint8_t length;
	uint8_t igp;		   /* segment routing only: enum lsping_igp */
	uint8_t rd[LSPING_RD_LEN]; /* VPN only, as on the wire */
};

struct lsping_fec_rsvp {
	union lsping_ip endpoint;
	union lsping_ip extended_id;
	union lsping_ip sender;
	uint16_t tunnel_id;
	uint16_t lsp_id;
	uint16_t flags;
};

struct lsping_fec_l2vpn {
	uint8_t rd[LSPING_RD_LEN];
	uint16_t sender_ve;
	uint16_t receiver_ve;
	uint16_t encapsulation;
};

struct lsping_fec_pw128 {
	union lsping_ip sender;
	union lsping_ip remote;
	uint32_t id;
	uint16_t type;
};

enum lsping_pw129_id {
	LSPING_PW129_AGI,
	LSPING_PW129_SAII,
	LSPING_PW129_TAII,
};
#define LSPING_PW129_IDS 3

/* Reach the identifiers through lsping_fec_pw129_get() and lsping_fec_pw129_set(). */
struct lsping_fec_pw129 {
	union lsping_ip sender;
	union lsping_ip remote;
	uint16_t type;
	uint8_t id_type[LSPING_PW129_IDS];
	uint8_t id_length[LSPING_PW129_IDS];
	uint8_t ids[LSPING_PW129_ID_BYTES];
};

/* One end of a static LSP or pseudowire. */
struct lsping_static_end {
	uint32_t global_id;
	struct in_addr node_id;
	uint32_t number; /* tunnel number (16 bits), or attachment circuit ID */
};

struct lsping_fec_static {
	struct lsping_static_end source;
	struct lsping_static_end destination;
	uint16_t lsp_number;
	uint16_t flags;
};

struct lsping_fec_static_pw {
	struct lsping_static_end source;
	struct lsping_static_end destination;
	uint8_t service_id[8];
};

/* The FEC's family is AF_INET6 for LSPING_ADJ_IPV6, and AF_INET for the other types. */
struct lsping_fec_adjacency {
	union lsping_ip local; /* address, or link identifier in network order */
	union lsping_ip remote;
	uint8_t advertising[LSPING_NODE_ID_LEN]; /* system ID, or router ID in the first four */
	uint8_t receiving[LSPING_NODE_ID_LEN];
	uint8_t type; /* enum lsping_adjacency_type */
	uint8_t igp;  /* enum lsping_igp */
};

struct lsping_fec_opaque {
	uint16_t type;
	uint16_t length;
	uint8_t value[LSPING_OPAQUE_BYTES];
};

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

/* One row of the FEC table. */
struct lsping_fec_info {
	const char *keyword; /* in commands and as JSON's fecType; related kinds share one */
	const char *id;	     /* the keyword, made unique: "sr" but "sr-adjacency" */
	const char *name;    /* in sentences: "LDP", "RSVP", "pseudowire" */
	uint8_t protocol;    /* who distributes its labels; but see lsping_fec_protocol() */
	uint8_t size;	     /* the bytes of struct lsping_fec that it uses */
	uint16_t subtype[2]; /* on the wire: for IPv4 or no family, and for IPv6 */
};

/* Never NULL: a kind out of range gets the row of LSPING_FEC_NONE. */
const struct lsping_fec_info *lsping_fec_info(unsigned int kind);

/* The kind with that id, or LSPING_FEC_NONE. */
enum lsping_fec_kind lsping_fec_kind_by_id(const char *id);

void lsping_fec_init(struct lsping_fec *fec, enum lsping_fec_kind kind, int family);
void lsping_fec_init_nil(struct lsping_fec *fec, uint32_t label);

/* For the kinds that use the prefix member. Host bits are cleared; set rd or igp afterwards. */
void lsping_fec_init_prefix(struct lsping_fec *fec, enum lsping_fec_kind kind,
			    const struct prefix *prefix);

/* For a prefix filled in field by field. */
void lsping_fec_clear_host_bits(struct lsping_fec *fec);

/* False for a kind that has no prefix. */
bool lsping_fec_get_prefix(const struct lsping_fec *fec, struct prefix *prefix);

/* False, and no change, if the three identifiers would exceed LSPING_PW129_ID_BYTES. */
bool lsping_fec_pw129_set(struct lsping_fec *fec, enum lsping_pw129_id which, uint8_t type,
			  const uint8_t *value, size_t length);

/* The identifier's value; its type and length are id_type[which] and id_length[which]. */
const uint8_t *lsping_fec_pw129_get(const struct lsping_fec *fec, enum lsping_pw129_id which);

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

/* Push and pop work at the top. They return false, and change nothing, when full or empty. */
bool lsping_fec_stack_push(struct lsping_fec_stack *stack, const struct lsping_fec *fec);
bool lsping_fec_stack_pop(struct lsping_fec_stack *stack);
bool lsping_fec_stack_append(struct lsping_fec_stack *stack, const struct lsping_fec *fec);
void lsping_fec_stack_copy(struct lsping_fec_stack *to, const struct lsping_fec_stack *from);

/* The FEC at an RFC stack depth (1 is the bottom), or NULL. */
const struct lsping_fec *lsping_fec_stack_at_depth(const struct lsping_fec_stack *stack,
						   unsigned int depth);

/*
 * Text. A FEC's value is its main field, then named fields; those in brackets are left out when
 * zero. With the kind's id in front:
 *
 *   ldp|bgp|generic PREFIX
 *   sr PREFIX [igp ospf|isis|ospf3]
 *   vpn PREFIX rd RD
 *   rsvp ENDPOINT tunnel-id N [extended-tunnel-id ADDRESS] sender ADDRESS lsp-id N
 *   rsvp-tunnel ENDPOINT tunnel-id N [extended-tunnel-id ADDRESS] sender ADDRESS [flags N]
 *   l2vpn RD sender-ve N receiver-ve N encapsulation N
 *   pseudowire REMOTE pw-id N sender ADDRESS pw-type N
 *   pseudowire-old REMOTE pw-id N pw-type N
 *   fec129 REMOTE sender ADDRESS pw-type N agi TYPE:HEX saii TYPE:HEX taii TYPE:HEX
 *   static NODE tunnel N [global-id N] source NODE source-tunnel N [source-global-id N] lsp-id N
 *   static-tunnel: as static, with [flags N] for lsp-id
 *   static-pw NODE ac-id N [global-id N] source NODE source-ac-id N [source-global-id N]
 *             service-id HEX
 *   sr-adjacency REMOTE local ADDRESS type ipv4|ipv6|parallel|unnumbered [igp IGP]
 *             [advertising NODE] [receiving NODE]
 *   nil-fec|entropy LABEL
 */
#define LSPING_FEC_STRLEN 256

/* The value alone, as in JSON's "fec": "192.0.2.4/32". Returns buf. */
const char *lsping_fec_str(const struct lsping_fec *fec, char *buf, size_t size);

/* Name and value, for sentences: "LDP 192.0.2.4/32". Returns buf. */
const char *lsping_fec_describe(const struct lsping_fec *fec, char *buf, size_t size);

/* Reads "ID VALUE" as above, named fields in any order. On failure, says why in error. */
bool lsping_fec_parse(struct lsping_fec *fec, const char *text, char *error, size_t error_size);

/* Route distinguishers: "65000:1", "192.0.2.1:1", or sixteen hex digits for any other form. */
#define LSPING_RD_STRLEN 24
const char *lsping_rd_str(const uint8_t rd[LSPING_RD_LEN], char *buf, size_t size);
bool lsping_rd_parse(uint8_t rd[LSPING_RD_LEN], const char *text);

#endif
