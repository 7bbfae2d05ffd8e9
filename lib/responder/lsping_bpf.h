// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Classic BPF programs for the packet sockets.
 *
 * They run on every frame that the router forwards, and must drop those in a few instructions.
 * They pass only what may end here, and is UDP to or from port 3503 or has the channel type of
 * RFC 6426; lsping_arrival_classify() makes the final decision.
 */
#ifndef LSPING_BPF_H
#define LSPING_BPF_H

#include <linux/filter.h>

#include "lib/if.h"
#include "lib/mpls.h"

#define LSPING_BPF_LINKS_MAX  48
#define LSPING_BPF_LABELS_MAX 64
#define LSPING_BPF_LENGTH_MAX 256

struct lsping_bpf_spec {
	uint16_t ethertype;

	/* Frames from these interfaces are dropped; or, with only_links, from all the others. */
	bool only_links;
	size_t link_count;
	ifindex_t links[LSPING_BPF_LINKS_MAX];

	/* The labels that end here. With more than fit, any label may be one of them. */
	size_t label_count;
	mpls_label_t labels[LSPING_BPF_LABELS_MAX];
};

/* For a SOCK_DGRAM packet socket. Returns the number of instructions. */
size_t lsping_bpf_build(const struct lsping_bpf_spec *spec,
			struct sock_filter program[LSPING_BPF_LENGTH_MAX]);

#endif /* LSPING_BPF_H */
