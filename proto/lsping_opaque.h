// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How the messages of lsping.proto travel through zebra.
 */
#ifndef LSPING_OPAQUE_H
#define LSPING_OPAQUE_H

#define LSPING_PROTO_VERSION 1

/* ZAPI opaque types, far from FRR's own: "LS" and a number. */
#define LSPING_OPAQUE_FEED	   0x4c530001
#define LSPING_OPAQUE_ANNOUNCEMENT 0x4c530002
#define LSPING_OPAQUE_CONTROL	   0x4c530003

/* The most bytes in one message: ZAPI's 16 KiB, less its headers. */
#define LSPING_OPAQUE_MAX 16000

/* lspingd's route type. zebra removes a departing client's routes, so it is one nobody uses. */
#define LSPING_ROUTE_TYPE ZEBRA_ROUTE_HSLS

#endif /* LSPING_OPAQUE_H */
