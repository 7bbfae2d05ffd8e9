// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the file of a FEC family is written with. Private to lib/fec.
 *
 * A family's .c file defines a struct lsping_fec_info for each of its kinds of FEC, and a struct
 * lsping_target_kind for each way that a command names one. Its .h file has the FEC's members and
 * the commands' syntax, which libfrr needs at compile time. lsping_registry.[ch] lists them all.
 */
#ifndef LSPING_FAMILY_H
#define LSPING_FAMILY_H

#include "lib/printfrr.h"

#include "lib/base/lsping_parse.h"
#include "lib/fec/lsping_fec.h"
#include "lib/fec/lsping_target.h"

#define LSPING_FEC_HEAD_SIZE	       offsetof(struct lsping_fec, opaque)
#define LSPING_FEC_MEMBER_SIZE(member) sizeof(((struct lsping_fec *)NULL)->member)

/* For lsping_fec_info's size. In whole words, for hashing. */
#define LSPING_FEC_SIZE(member) \
	(LSPING_FEC_HEAD_SIZE + (LSPING_FEC_MEMBER_SIZE(member) + 3) / 4 * 4)

/* The longest word in a FEC's text, with the terminator. */
#define LSPING_WORD_SIZE (2 * LSPING_OPAQUE_BYTES + 1)

/* How one field of a FEC is written as a word, and read from one. */
struct lsping_field_type {
	const char *expected; /* completes "tunnel-id must be ..." */
	void (*write)(const struct lsping_fec *fec, const void *field, char *word);
	bool (*read)(struct lsping_fec *fec, void *field, const char *word);
};

extern const struct lsping_field_type lsping_u16_field, lsping_u32_field, lsping_ip_field,
	lsping_ipv4_field, lsping_rd_field;

#define LSPING_FIELD(name, type, member, optional)                  \
	{                                                           \
		name, &(type), offsetof(struct lsping_fec, member), \
			LSPING_FEC_MEMBER_SIZE(member), optional    \
	}
#define REQUIRED_FIELD(name, type, member) LSPING_FIELD(name, type, member, false)
#define OPTIONAL_FIELD(name, type, member) LSPING_FIELD(name, type, member, true)

/* An address of the FEC's own family, on the wire. */
static inline void lsping_get_ip(struct lsping_cursor *in, const struct lsping_fec *fec,
				 union lsping_ip *ip)
{
	lsping_get_bytes(in, ip, lsping_address_length(fec->family));
}

static inline void lsping_put_ip(struct lsping_writer *out, const struct lsping_fec *fec,
				 const union lsping_ip *ip)
{
	lsping_put_bytes(out, ip, lsping_address_length(fec->family));
}

static inline struct prefix lsping_ip_prefix(const union lsping_ip *ip, int family)
{
	const struct ipaddr address = lsping_ip_to_ipaddr(ip, family);

	return lsping_host_prefix(&address);
}

/* A key starts with a kind, so that those of two families never collide. */
static inline void lsping_fec_key_init(struct lsping_key *key, uint8_t kind, const void *field,
				       size_t size)
{
	lsping_key_init(key, &kind, sizeof(kind));
	lsping_key_append(key, field, size);
}

/* lsping_fec_prefix.c, for the other families whose FECs have a prefix. */
extern const struct lsping_field_type lsping_prefix_field;
#define PREFIX_FIELD REQUIRED_FIELD("prefix", lsping_prefix_field, prefix.address)
enum lsping_fec_validity lsping_prefix_fec_get(struct lsping_cursor *in, struct lsping_fec *fec);
void lsping_prefix_fec_put(struct lsping_writer *out, const struct lsping_fec *fec);
const char *lsping_prefix_fec_check(const struct lsping_fec *fec);
void lsping_prefix_fec_key(const struct lsping_fec *fec, struct lsping_key *key);
struct prefix lsping_prefix_fec_destination(const struct lsping_fec *fec);

/* lsping_fec_static.c, for the static pseudowire: a Global ID and a Node ID. */
void lsping_static_node_get(struct lsping_cursor *in, struct lsping_static_end *end);
void lsping_static_node_put(struct lsping_writer *out, const struct lsping_static_end *end);
struct prefix lsping_static_node_prefix(const struct lsping_static_end *end);

/* RFC 7110 4.3: the flags that the RSVP and the static tunnel share. */
static inline uint16_t lsping_tunnel_flags_get(struct lsping_cursor *in)
{
	return lsping_get16(in) & (LSPING_TUNNEL_PRIMARY | LSPING_TUNNEL_SECONDARY);
}

static inline const char *lsping_tunnel_flags_check(uint16_t flags)
{
	return flags > LSPING_TUNNEL_SECONDARY
		       ? "a tunnel's flags are 0, 1 (primary) or 2 (secondary)"
		       : NULL;
}

#endif /* LSPING_FAMILY_H */
