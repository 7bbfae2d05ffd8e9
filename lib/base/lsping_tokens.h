// SPDX-License-Identifier: GPL-2.0-or-later
/* The arguments that many commands take, in libfrr's command syntax, each with its help. */
#ifndef LSPING_TOKENS_H
#define LSPING_TOKENS_H

#include <string.h>

/*
 * The help of a keyword that stands for another: a vendor's spelling, or an abbreviation that a
 * newer keyword would make ambiguous (libfrr prefers an exact match). A command reads it as the
 * keyword that it names, and vtysh leaves it out of a bare `?`.
 */
#define ALIAS_HELP_START    "Another spelling of "
#define ALIAS_HELP(keyword) ALIAS_HELP_START keyword "\n"

/* What a token with this help stands for, or NULL if it is no alias. */
static inline const char *lsping_alias_of(const char *help)
{
	const size_t length = strlen(ALIAS_HELP_START);

	return help && strncmp(help, ALIAS_HELP_START, length) == 0 ? help + length : NULL;
}

/* clang-format off */
#define ADDRESS_SYNTAX "<A.B.C.D|X:X::X:X>"
#define ADDRESS_HELP(what) what " (IPv4)\n" what " (IPv6)\n"

#define PREFIX4_HELP "IPv4 prefix\n" "IPv4 address, meaning its /32\n"
#define PREFIX6_HELP "IPv6 prefix\n" "IPv6 address, meaning its /128\n"
#define PREFIX_SYNTAX "<A.B.C.D/M|A.B.C.D|X:X::X:X/M|X:X::X:X>"
#define PREFIX_HELP PREFIX4_HELP PREFIX6_HELP

#define LABEL_SYNTAX "(16-1048575)"
#define UINT16_SYNTAX "(0-65535)"
#define UINT32_SYNTAX "(0-4294967295)"

#define SENDER_SYNTAX "sender " ADDRESS_SYNTAX
#define SENDER_HELP "Where it starts\n" ADDRESS_HELP("Address of the sender")

#define LSP_NAME_HELP "Its name, from a speaker or from \"mpls oam fec\"\n"

/* clang-format on */

#endif /* LSPING_TOKENS_H */
