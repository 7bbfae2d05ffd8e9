// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pseudowires: the L2 VPN endpoint, FEC 128 and FEC 129 (RFC 8029 3.2.7 to 3.2.12 and A.1.1), and
 * the static pseudowire (RFC 6426 2.3.2).
 */
#ifndef LSPING_FEC_PSEUDOWIRE_H
#define LSPING_FEC_PSEUDOWIRE_H

#include "lib/base/lsping_address.h"
#include "lib/base/lsping_tokens.h"
#include "lib/fec/lsping_fec_static.h"
#include "lib/fec/lsping_rd.h"

struct lsping_fec;

#define LSPING_PW129_ID_BYTES 36 /* AGI, SAII and TAII together */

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

struct lsping_fec_static_pw {
	struct lsping_static_end source;
	struct lsping_static_end destination;
	uint8_t service_id[8];
};

/* False, and no change, if the three identifiers would exceed LSPING_PW129_ID_BYTES. */
bool lsping_fec_pw129_set(struct lsping_fec *fec, enum lsping_pw129_id which, uint8_t type,
			  const uint8_t *value, size_t length);

/* The identifier's value; its type and length are id_type[which] and id_length[which]. */
const uint8_t *lsping_fec_pw129_get(const struct lsping_fec *fec, enum lsping_pw129_id which);

/* Turns a FEC 128 into its deprecated form, which has no sender. Leaves any other FEC alone. */
void lsping_fec_pw128_deprecate(struct lsping_fec *fec);

extern const struct lsping_fec_info lsping_fec_l2vpn, lsping_fec_pw128, lsping_fec_pw128_old,
	lsping_fec_pw129, lsping_fec_static_pw;
extern const struct lsping_target_kind lsping_target_l2vpn, lsping_target_pw128,
	lsping_target_pw129, lsping_target_static_pw;

/* clang-format off */
#define PW_TYPE_SYNTAX "pw-type (0-32767)"
#define PW_TYPE_HELP "Pseudowire type\n" "Such as 5 for Ethernet\n"
#define PW129_ID_HELP "TYPE:HEX, such as 1:c0000201\n"

#define PSEUDOWIRE_FEC_SYNTAX \
	"pseudowire " ADDRESS_SYNTAX " {pw-id " UINT32_SYNTAX "|" SENDER_SYNTAX \
		"|" PW_TYPE_SYNTAX "}" \
	"|fec129 " ADDRESS_SYNTAX " {" SENDER_SYNTAX "|" PW_TYPE_SYNTAX \
		"|agi ID|saii ID|taii ID}" \
	"|l2vpn RD {sender-ve " UINT16_SYNTAX "|receiver-ve " UINT16_SYNTAX \
		"|encapsulation " UINT16_SYNTAX "}" \
	"|static-pw A.B.C.D {ac-id " UINT32_SYNTAX "|global-id " UINT32_SYNTAX \
		"|source A.B.C.D|source-ac-id " UINT32_SYNTAX \
		"|source-global-id " UINT32_SYNTAX "|service-id HEX}"
#define PSEUDOWIRE_FEC_HELP \
	"FEC 128 pseudowire\n" ADDRESS_HELP("Where it ends") \
		"Pseudowire ID\n" "Number\n" SENDER_HELP PW_TYPE_HELP \
	"FEC 129 pseudowire\n" ADDRESS_HELP("Where it ends") SENDER_HELP PW_TYPE_HELP \
		"Attachment group identifier\n" PW129_ID_HELP \
		"Source attachment individual identifier\n" PW129_ID_HELP \
		"Target attachment individual identifier\n" PW129_ID_HELP \
	"L2 VPN endpoint\n" "Route distinguisher, such as 65000:1\n" \
		"VE ID of the sender\n" "Number\n" "VE ID of the receiver\n" "Number\n" \
		"Encapsulation type\n" "Number\n" \
	"Static pseudowire (RFC 6426)\n" "Node ID of the destination\n" \
		"Attachment circuit at the destination\n" "Number\n" \
		"Global ID of the destination\n" "Number\n" "Where it starts\n" "Node ID\n" \
		"Attachment circuit at the source\n" "Number\n" \
		"Global ID of the source\n" "Number\n" \
		"Service identifier\n" "Sixteen hex digits\n"

#define PSEUDOWIRE_TARGET_SYNTAX \
	"pseudowire " ADDRESS_SYNTAX " (1-4294967295)" \
	"|<fec129|l2vpn|static-pw> NAME"
#define PSEUDOWIRE_TARGET_HELP \
	"FEC 128 pseudowire\n" ADDRESS_HELP("Address of the peer") "Pseudowire ID\n" \
	"FEC 129 pseudowire\n" "L2 VPN endpoint\n" "Static pseudowire\n" LSP_NAME_HELP
/* clang-format on */

#endif /* LSPING_FEC_PSEUDOWIRE_H */
