// SPDX-License-Identifier: GPL-2.0-or-later
/* The most that one message may hold. Anything beyond is refused, never cut short. */
#ifndef LSPING_LIMITS_H
#define LSPING_LIMITS_H

#define LSPING_MAX_LABELS	  16  /* in one label stack, implicit nulls included */
#define LSPING_MAX_FECS		  16  /* in one FEC stack */
#define LSPING_MAX_TLVS		  128 /* at the top level, and again inside any one TLV */
#define LSPING_MAX_MAPPINGS	  64  /* DDMAPs or DSMAPs */
#define LSPING_MAX_FEC_CHANGES	  16  /* in one DDMAP */
#define LSPING_MAX_MEMBERS	  32  /* of one link bundle */
#define LSPING_MAX_BUNDLES	  16  /* Link Bundle TLVs */
#define LSPING_MAX_REPLY_PATHS	  8   /* Reply Path TLVs */
#define LSPING_MAX_REPLY_MODES	  16  /* in a Reply Mode Order */
#define LSPING_MAX_PROXY_NEXTHOPS 16  /* Next Hop sub-TLVs, and Downstream Neighbor TLVs */
#define LSPING_MAX_RAW_TLVS	  16  /* in each list of TLVs that are kept as bytes */

/* Of an LSP or a monitor, with the terminator. */
#define LSPING_NAME_SIZE 65

#endif
