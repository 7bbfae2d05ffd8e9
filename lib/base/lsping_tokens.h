// SPDX-License-Identifier: GPL-2.0-or-later
/* The arguments that many commands take, in libfrr's command syntax, each with its help. */
#ifndef LSPING_TOKENS_H
#define LSPING_TOKENS_H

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
