// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What carries an echo message, from just after the link-layer header: labels, an associated
 * channel header, IPv4 or IPv6 with Router Alert, and UDP. Or else the message follows the channel
 * header directly (RFC 6426 3.3).
 */
#ifndef LSPING_FRAME_H
#define LSPING_FRAME_H

#include "ipaddr.h"

#include "lib/base/lsping_label.h"

#define LSPING_ETHERTYPE_IPV4 0x0800
#define LSPING_ETHERTYPE_IPV6 0x86dd
#define LSPING_ETHERTYPE_MPLS 0x8847

#define LSPING_LABEL_LEN 4

/* The channel type of on-demand connectivity verification: RFC 6426 3. */
#define LSPING_CHANNEL_NON_IP 0x0025

/* The most bytes before the message in a frame that we build. */
#define LSPING_FRAME_HEADROOM (LSPING_MAX_LABELS * LSPING_LABEL_LEN + 4 + 48 + 8)

struct lsping_frame {
	bool ach;	   /* a channel header follows the labels: RFC 5085 5.1.1 */
	bool router_alert; /* the IP option; RFC 9570 leaves it out */
	bool ip_options;   /* set by parsing: any IPv4 option or IPv6 hop-by-hop header */
	uint8_t ip_ttl;
	uint8_t tos;
	struct ipaddr source;
	struct ipaddr destination;
	uint16_t source_port;
	uint16_t destination_port;
	const uint8_t *payload;
	size_t payload_length;
	/*
	 * With ach: there is no IP or UDP header. Parsing then sets the source to the node ID of
	 * the message's Source Identifier TLV, if it has one.
	 */
	bool non_ip;
	struct lsping_label_stack labels;
};

enum lsping_frame_status {
	LSPING_FRAME_OK = 0,
	LSPING_FRAME_NOT_UDP, /* somebody else's traffic, or a fragment */
	LSPING_FRAME_MALFORMED,
	LSPING_FRAME_BAD_CHECKSUM,
	LSPING_FRAME_TOO_MANY_LABELS,
};

/* The kernel has checked the UDP checksum, or has yet to fill it in. */
#define LSPING_FRAME_TRUST_CHECKSUM 0x01
/* The packet is quoted in an ICMP error: it may be cut short, and no checksum is checked. */
#define LSPING_FRAME_QUOTED 0x02

/* Ports and addresses are for the caller to judge. The payload points into data. */
enum lsping_frame_status lsping_frame_parse(struct lsping_frame *frame, uint16_t ethertype,
					    const uint8_t *data, size_t length,
					    unsigned int options);

/*
 * Writes the frame, with checksums and, for IPv4, Don't Fragment. Implicit nulls are left out. The
 * payload may already lie in buf, and costs no copy at buf + lsping_frame_header_length(). Returns
 * the length, or 0 if it does not fit or the two addresses are not of one family.
 */
size_t lsping_frame_build(const struct lsping_frame *frame, uint8_t *buf, size_t size);

/* What building puts before the payload: all of it, and the IP and UDP headers alone. */
size_t lsping_frame_header_length(const struct lsping_frame *frame);
size_t lsping_frame_ip_udp_length(const struct lsping_frame *frame);

/* The ethertype to send a built frame with. */
uint16_t lsping_frame_ethertype(const struct lsping_frame *frame);

/* How far the retry of RFC 8029 4.7 raises a VPN label's TTL. */
#define LSPING_VPN_TTL_MAX 32

/*
 * Requests go to 127/8 or ::ffff:127.0.0.0/104 (RFC 8029 4.3), so in either family a destination
 * is a 32-bit number: the last four bytes, in host order. Multipath sets hold these numbers.
 */
struct ipaddr lsping_destination_address(int family, uint32_t number);
uint32_t lsping_destination_number(const struct ipaddr *address);

/* Whether the address is in one of those ranges or is ::1, which RFC 9570 adds. */
bool lsping_destination_is_loopback(const struct ipaddr *address);

#endif
