// SPDX-License-Identifier: GPL-2.0-or-later
/* Any bytes as a frame, and as a request to a router that has an LSP of every kind. */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <linux/if_bonding.h>

#include "lib/multipath/lsping_bond_hash.h"
#include "lib/codec/lsping_explain.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/responder/lsping_rig.h"

#define OURS	"ldp 192.0.2.2/32"
#define THROUGH "ldp 192.0.2.4/32"
#define SPREAD	"ldp 192.0.2.7/32"
#define FORWARD "rsvp 192.0.2.2 tunnel-id 1 sender 192.0.2.1 lsp-id 1"
#define REVERSE "rsvp 192.0.2.1 tunnel-id 1 sender 192.0.2.2 lsp-id 1"
#define TUNNEL	"rsvp 192.0.2.4 tunnel-id 2 sender 192.0.2.2 lsp-id 1"
#define VPN	"vpn 198.51.100.0/24 rd 65000:1"
#define PW	"pseudowire 192.0.2.2 pw-id 100 sender 192.0.2.1 pw-type 5"
#define PW_BACK "pseudowire 192.0.2.1 pw-id 100 sender 192.0.2.2 pw-type 5"

enum option {
	HIDE_FEC = 1 << 0,
	BUNDLE_DRAFT = 1 << 1,
	ANY_RETURN_PATH = 1 << 2,
	NO_ROUTE = 1 << 3,
	NO_PROXY = 1 << 4,
	SMALL_REPLIES = 1 << 5,
	CHANNEL_HEADER = 1 << 6,
	IPV6 = 1 << 7,
	ROUTED = 1 << 8,
	AIM_FECS = 1 << 9,
	AIM_MAPPING = 1 << 10,
	ASK_FOR_FINDINGS = 1 << 15,
	NON_IP = 1 << 16,
};

/* Mutation seldom finds a FEC that is in the tables, so a request can be aimed at one. */
static const struct known_lsp {
	const char *labels;
	const char *fecs;
} known_lsps[] = {
	{ "", OURS },
	{ "0", OURS ";nil-fec 0" },
	{ "1/20", THROUGH },
	{ "20:1", THROUGH },
	{ "20:1/80", THROUGH ";" VPN },
	{ "22:1", SPREAD },
	{ "22:1/7/5000", SPREAD ";nil-fec 7;entropy 5000" },
	{ "22:1/16/17/18/19/20/21/22/23/24/25/26/27/28/29/30", SPREAD },
	{ "23:1", "ldp 192.0.2.6/32" },
	{ "24:1", "bgp 192.0.2.6/32" },
	{ "30", FORWARD },
	{ "30:1/20:1", FORWARD ";" THROUGH },
	{ "50:1", PW },
	{ "1/50", PW },
	{ "80:1", OURS ";" VPN },
	{ "99:1", THROUGH },
};

static void build_bond(void)
{
	ifindex_t bond = build_link(rig.db, "bond", "10.0.25.2/24");
	struct lsping_link link = rig_link("bond");
	const char *members[] = { "m1", "m2", "m3" };

	link.kind = LSPING_LINK_BOND;
	link.bond_mode = BOND_MODE_XOR;
	link.bond_hash_policy = LSPING_BOND_LAYER34;
	lsping_db_link_set(rig.db, &link);
	for (size_t i = 0; i < array_size(members); i++) {
		build_link(rig.db, members[i], NULL);
		link = rig_link(members[i]);
		link.master = bond;
		link.member_active = true;
		lsping_db_link_set(rig.db, &link);
	}
	build_ldp_peer(rig.db, "bond", "10.0.25.5", "192.0.2.5");
}

static void build_transit(void)
{
	rig_ldp_transit("192.0.2.4/32", 20, 21);

	build_bond();
	build_local(rig.db, SPREAD, LSPING_ROLE_TRANSIT, 22);
	build_remote(rig.db, SPREAD, "192.0.2.3", 37);
	build_remote(rig.db, SPREAD, "192.0.2.5", 3);
	build_label(rig.db, 22, LSPING_OWNER_LDP,
		    "10.0.23.3 dev east labels 37, 10.0.25.5 dev bond labels 3,"
		    "10.0.23.9 dev east labels 38 dead, 10.0.12.1 dev west labels 3");

	build_label(rig.db, 23, LSPING_OWNER_OTHER, "10.0.23.3 dev east labels 40/41");
	build_declared(rig.db, &(struct build_lsp){ .fec = "ldp 192.0.2.6/32",
						    .role = LSPING_ROLE_TRANSIT,
						    .label = 23,
						    .out = TUNNEL ";ldp 192.0.2.6/32" });
	build_label(rig.db, 24, LSPING_OWNER_OTHER, "10.0.25.5 dev bond labels 42/43");
	build_declared(rig.db, &(struct build_lsp){ .fec = "bgp 192.0.2.6/32",
						    .role = LSPING_ROLE_TRANSIT,
						    .label = 24,
						    .out = "-;" TUNNEL });
}

static void build_egress(void)
{
	build_local(rig.db, OURS, LSPING_ROLE_EGRESS, 3);
	build_label(rig.db, 30, LSPING_OWNER_OTHER, "- dev lo");
	build_declared(rig.db, &(struct build_lsp){ .fec = FORWARD,
						    .role = LSPING_ROLE_EGRESS,
						    .label = 30,
						    .reverse = REVERSE });
	build_label(rig.db, 31, LSPING_OWNER_OTHER, "10.0.12.1 dev west labels 32");
	build_declared(rig.db, &(struct build_lsp){ .name = "back",
						    .fec = REVERSE,
						    .role = LSPING_ROLE_INGRESS,
						    .label = 31 });
}

static void build_services(void)
{
	const struct lsping_binding vpn = {
		.source = LSPING_SOURCE_BGP,
		.role = LSPING_ROLE_EGRESS,
		.label = 80,
		.vrf_name = "red",
		.fec = build_fec(VPN),
	};

	build_vrf(rig.db, "red", 10);
	lsping_db_binding_set(rig.db, &vpn);
	build_label(rig.db, 80, LSPING_OWNER_BGP, "- dev red");

	build_remote(rig.db, "ldp 192.0.2.1/32", "192.0.2.1", 111);
	build_route(rig.db, "192.0.2.1/32", LSPING_OWNER_LDP, "10.0.12.1 dev west labels 111");
	build_declared(rig.db, &(struct build_lsp){ .fec = PW,
						    .role = LSPING_ROLE_EGRESS,
						    .label = 50,
						    .reverse = PW_BACK,
						    .control_word = true });
	build_declared(rig.db, &(struct build_lsp){ .fec = PW_BACK,
						    .role = LSPING_ROLE_INGRESS,
						    .remote_label = 51,
						    .peer = "192.0.2.1",
						    .reverse = PW,
						    .control_word = true });
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	rig_setup(NULL);
	build_transit();
	build_egress();
	build_services();
	return 0;
}

static void parse_as_frame(const uint8_t *data, size_t size, unsigned int options)
{
	const uint16_t ethertypes[] = { LSPING_ETHERTYPE_MPLS, LSPING_ETHERTYPE_IPV4,
					LSPING_ETHERTYPE_IPV6 };
	struct lsping_frame frame;

	for (size_t i = 0; i < array_size(ethertypes); i++)
		if (lsping_frame_parse(&frame, ethertypes[i], data, size, options) ==
		    LSPING_FRAME_OK)
			assert_true(frame.payload >= data &&
				    frame.payload + frame.payload_length <= data + size);
}

static void set_options(uint16_t options)
{
	rig.env.hide_fec = options & HIDE_FEC;
	rig.env.bundle_draft = options & BUNDLE_DRAFT;
	rig.env.any_return_path = options & ANY_RETURN_PATH;
	rig.env.reply_size = options & SMALL_REPLIES ? 512 : 1400;
	rig.has_route = !(options & NO_ROUTE);
	rig.may_proxy = !(options & NO_PROXY);
	rig.arrival.frame.ach = options & CHANNEL_HEADER;
	rig.arrival.frame.ip_ttl = UINT8_MAX;
	rig.arrival.routed = options & ROUTED;
	if (options & ROUTED)
		rig.arrival.frame.destination = build_address("192.0.2.2");
	if (options & IPV6) {
		rig.arrival.frame.source = build_address("2001:db8::1");
		rig.arrival.frame.destination =
			build_address(options & ROUTED ? "2001:db8::2" : "::ffff:127.0.0.1");
	}
	if ((options & NON_IP) && !(options & ROUTED))
		rig_without_ip(options & IPV6 ? NULL : "192.0.2.1");
}

/* Sends the request with the known LSP's FECs, and perhaps with the mapping that they call for. */
static bool send_aimed(const char *labels, struct lsping_cursor in, uint16_t options)
{
	static struct lsping_msg request;
	static uint8_t bytes[UINT16_MAX];
	const struct lsping_mapping *right = rig_mapping("10.0.12.2", labels);

	if (lsping_msg_decode(&request, in.next, in.left, 0) != LSPING_DECODE_OK)
		return false;
	lsping_fec_stack_copy(&request.target, &rig.request.target);
	if ((options & ASK_FOR_FINDINGS) && !request.ignored.count)
		lsping_explain_add_question(&request, rig.env.explain_type);
	if ((options & AIM_MAPPING) && request.mapping_count) {
		request.mapping[0].link = right->link;
		request.mapping[0].labels = right->labels;
	}
	rig_send_bytes(labels, bytes, lsping_msg_encode(&request, bytes, sizeof(bytes)));
	return true;
}

/* Whatever a responder says, an initiator accepts. */
static void check_findings(void)
{
	const struct lsping_raw_tlv *tlv = lsping_explain_find(&rig.reply, rig.env.explain_type);
	struct lsping_explain explain;

	if (rig.sent && rig.packet.is_reply && tlv)
		assert_true(lsping_explain_decode(&explain, tlv));
}

/* The rig checks that there is at most one reply, that it decodes, and that it is not too long. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct lsping_cursor in = lsping_cursor(data, size);
	uint16_t options = lsping_get16(&in);
	const struct known_lsp *known_lsp = &known_lsps[lsping_get8(&in) % array_size(known_lsps)];
	unsigned int frame_options = lsping_get8(&in);
	const char *labels = options & ROUTED ? "" : known_lsp->labels;

	parse_as_frame(in.next, in.left, frame_options);
	rig_request(known_lsp->fecs);
	set_options(options);
	if (!(options & AIM_FECS) || !send_aimed(labels, in, options))
		rig_send_bytes(labels, in.next, in.left);
	check_findings();
	return 0;
}
