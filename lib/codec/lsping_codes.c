// SPDX-License-Identifier: GPL-2.0-or-later
/* Names and result letters of return codes and reply modes. */
#include <zebra.h>

#include "lib/codec/lsping_codes.h"

struct return_code {
	const char *name;
	char letter;
	bool has_depth;
};

static const struct return_code return_codes[] = {
	[LSPING_RC_NONE] = { "no return code", 'x', false },
	[LSPING_RC_MALFORMED] = { "malformed request", 'M', false },
	[LSPING_RC_TLV_NOT_UNDERSTOOD] = { "TLV not understood", 'm', false },
	[LSPING_RC_EGRESS] = { "egress for the FEC", '!', true },
	[LSPING_RC_NO_MAPPING] = { "no mapping for the FEC", 'F', true },
	[LSPING_RC_DOWNSTREAM_MISMATCH] = { "downstream mapping mismatch", 'D', true },
	[LSPING_RC_UPSTREAM_UNKNOWN] = { "upstream interface unknown", 'I', true },
	[LSPING_RC_SWITCHED] = { "label switched", 'L', true },
	[LSPING_RC_NO_MPLS_FORWARDING] = { "no MPLS forwarding", 'B', true },
	[LSPING_RC_WRONG_LABEL] = { "wrong label for the FEC", 'f', true },
	[LSPING_RC_NO_LABEL_ENTRY] = { "no label entry", 'N', true },
	[LSPING_RC_NO_PROTOCOL] = { "protocol not running on the interface", 'P', true },
	[LSPING_RC_PREMATURE] = { "premature termination", 'p', false },
	[LSPING_RC_SEE_DDMAP] = { "result differs by downstream", 'd', false },
	[LSPING_RC_FEC_CHANGE] = { "label switched with FEC change", 'l', false },
	[LSPING_RC_PROXY_UNAUTHORIZED] = { "proxy ping not authorized", 'X', false },
	[LSPING_RC_PROXY_PARAMETERS] = { "proxy parameters refused", 'X', false },
	[LSPING_RC_PROXY_NOT_SENT] = { "proxy could not send the request", 'X', false },
	[LSPING_RC_PROXY_HAS_MAPPING] = { "proxy has a mapping for the FEC", 'X', false },
	[LSPING_RC_WRONG_INTERFACE] = { "wrong incoming interface for the FEC", 'X', false },
};

static const struct return_code *return_code(unsigned int code)
{
	static const struct return_code unknown = { "unknown return code", 'X', false };

	if (code >= array_size(return_codes) || !return_codes[code].name)
		return &unknown;
	return &return_codes[code];
}

char lsping_return_code_letter(unsigned int code)
{
	return return_code(code)->letter;
}

const char *lsping_return_code_name(unsigned int code)
{
	return return_code(code)->name;
}

bool lsping_return_code_has_depth(unsigned int code)
{
	return return_code(code)->has_depth;
}

const char *lsping_reply_mode_name(unsigned int mode)
{
	static const char *const names[] = {
		[LSPING_REPLY_NONE] = "no reply",
		[LSPING_REPLY_UDP] = "UDP",
		[LSPING_REPLY_UDP_ALERT] = "UDP with Router Alert",
		[LSPING_REPLY_CONTROL_CHANNEL] = "control channel",
		[LSPING_REPLY_PATH] = "specified path",
	};

	return mode < array_size(names) && names[mode] ? names[mode] : "unknown reply mode";
}

const char *lsping_path_code_name(unsigned int code)
{
	static const char *const names[] = {
		[LSPING_PATH_CODE_NONE] = "no reply path code",
		[LSPING_PATH_CODE_MALFORMED] = "malformed reply path",
		[LSPING_PATH_CODE_NOT_UNDERSTOOD] = "reply path not understood",
		[LSPING_PATH_CODE_USED] = "replied on the specified path",
		[LSPING_PATH_CODE_OTHER_LSP] = "path not found, replied on another LSP",
		[LSPING_PATH_CODE_IP] = "path not found, replied by IP",
	};

	return code < array_size(names) ? names[code] : "unknown reply path code";
}
