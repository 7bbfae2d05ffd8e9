// SPDX-License-Identifier: GPL-2.0-or-later
/* The numbers in an echo message's header, and their names. */
#ifndef LSPING_CODES_H
#define LSPING_CODES_H

#include <stdbool.h>

#define LSPING_PORT	    3503
#define LSPING_WIRE_VERSION 1

enum lsping_msg_type {
	LSPING_MSG_REQUEST = 1,
	LSPING_MSG_REPLY = 2,
	LSPING_MSG_PROXY_REQUEST = 3,
	LSPING_MSG_PROXY_REPLY = 4,
};

/* Global flags: RFC 8029 3. */
#define LSPING_FLAG_VALIDATE	0x0001 /* V */
#define LSPING_FLAG_TTL_EXPIRED 0x0002 /* T */
#define LSPING_FLAG_REVERSE	0x0004 /* R */

enum lsping_reply_mode {
	LSPING_REPLY_NONE = 1,
	LSPING_REPLY_UDP = 2,
	LSPING_REPLY_UDP_ALERT = 3,
	LSPING_REPLY_CONTROL_CHANNEL = 4,
	LSPING_REPLY_PATH = 5,
};

/* RFC 8029 3.1, RFC 7555 7, RFC 8287 9.5. */
enum lsping_return_code {
	LSPING_RC_NONE = 0,
	LSPING_RC_MALFORMED = 1,
	LSPING_RC_TLV_NOT_UNDERSTOOD = 2,
	LSPING_RC_EGRESS = 3,
	LSPING_RC_NO_MAPPING = 4,
	LSPING_RC_DOWNSTREAM_MISMATCH = 5,
	LSPING_RC_UPSTREAM_UNKNOWN = 6,
	LSPING_RC_SWITCHED = 8,
	LSPING_RC_NO_MPLS_FORWARDING = 9,
	LSPING_RC_WRONG_LABEL = 10,
	LSPING_RC_NO_LABEL_ENTRY = 11,
	LSPING_RC_NO_PROTOCOL = 12,
	LSPING_RC_PREMATURE = 13,
	LSPING_RC_SEE_DDMAP = 14,
	LSPING_RC_FEC_CHANGE = 15,
	LSPING_RC_PROXY_UNAUTHORIZED = 16,
	LSPING_RC_PROXY_PARAMETERS = 17,
	LSPING_RC_PROXY_NOT_SENT = 18,
	LSPING_RC_PROXY_HAS_MAPPING = 19,
	LSPING_RC_WRONG_INTERFACE = 35,
};

/* Reply Path return codes: RFC 7110 4.2. */
enum lsping_path_code {
	LSPING_PATH_CODE_NONE = 0,
	LSPING_PATH_CODE_MALFORMED = 1,
	LSPING_PATH_CODE_NOT_UNDERSTOOD = 2,
	LSPING_PATH_CODE_USED = 3,
	LSPING_PATH_CODE_OTHER_LSP = 4,
	LSPING_PATH_CODE_IP = 5,
};

/* The result letters that no return code has. */
#define LSPING_LETTER_TIMEOUT  '.'
#define LSPING_LETTER_NOT_SENT 'Q'

/* Cisco's result letter: '!' for 3, 'L' for 8, 'l' for 15, ...; 'X' if it has none. */
char lsping_return_code_letter(unsigned int code);

/* A few words in lower case, without the depth: "no label entry". Never NULL. */
const char *lsping_return_code_name(unsigned int code);

/* Whether the code's subcode is a stack depth. */
bool lsping_return_code_has_depth(unsigned int code);

/* A few words. Never NULL. */
const char *lsping_reply_mode_name(unsigned int mode);
const char *lsping_path_code_name(unsigned int code);

#endif
