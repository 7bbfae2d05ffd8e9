// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A copy of the kernel's neighbour tables. Frames sent on a packet socket bypass them, so the
 * kernel is told of each use that would have made it send an ARP request or a solicitation.
 */
#include <zebra.h>

#include "lib/lsping_compat.h"

#include <linux/rtnetlink.h>

#include "lib/monotime.h"
#include "lib/typesafe.h"

#include "lib/kernel/lsping_rtnl.h"
#include "lspingd/kernel/lsping_kernel.h"
#include "lspingd/kernel/lsping_neighbour.h"
#include "lspingd/lsping_main.h"

DEFINE_MTYPE_STATIC(LSPINGD, NEIGHBOUR, "Neighbour");

DEFINE_HOOK(lsping_neighbour_resolved,
	    (ifindex_t ifindex, const struct ipaddr *address, const struct lsping_lladdr *lladdr),
	    (ifindex, address, lladdr));

#define STATES_WITH_ADDRESS \
	(NUD_PERMANENT | NUD_NOARP | NUD_REACHABLE | NUD_STALE | NUD_DELAY | NUD_PROBE)

#define MAX_TRIES 4

PREDECL_RBTREE_UNIQ(neighbours);

struct neighbour {
	struct neighbours_item item;
	ifindex_t ifindex;
	struct ipaddr address;
	struct lsping_lladdr lladdr;
	uint16_t state;
	uint8_t flags;
	bool in_kernel;
	/* The kernel is asked once a second at most. */
	time_t next_request;
	/*
	 * Runs while a caller waits for the hook, which must fire even if the kernel stays silent.
	 */
	struct event *retry;
	uint8_t tries;
};

static int neighbour_cmp(const struct neighbour *a, const struct neighbour *b)
{
	if (a->ifindex != b->ifindex)
		return numcmp(a->ifindex, b->ifindex);
	return ipaddr_cmp(&a->address, &b->address);
}

DECLARE_RBTREE_UNIQ(neighbours, struct neighbour, item, neighbour_cmp);

static struct neighbours_head neighbours = INIT_RBTREE_UNIQ(neighbours);

static struct neighbour *neighbour_get(ifindex_t ifindex, const struct ipaddr *address)
{
	const struct neighbour key = { .ifindex = ifindex, .address = *address };
	struct neighbour *neighbour = neighbours_find(&neighbours, &key);

	if (!neighbour) {
		neighbour = XMALLOC(MTYPE_NEIGHBOUR, sizeof(*neighbour));
		*neighbour = key;
		neighbours_add(&neighbours, neighbour);
	}
	return neighbour;
}

/* Makes the kernel resolve or confirm the neighbour, as if it had a packet for it. */
static void report_use(struct neighbour *neighbour)
{
	uint32_t buffer[16] = {};
	time_t now = monotime(NULL);
	struct nlmsghdr *request;
	struct ndmsg *header;

	/* NTF_USE would clear the flag of an entry that another program manages. */
	if (now < neighbour->next_request || (neighbour->flags & NTF_EXT_LEARNED))
		return;
	neighbour->next_request = now + 1;

	request = mnl_nlmsg_put_header(buffer);
	request->nlmsg_type = RTM_NEWNEIGH;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_CREATE;
	/* NTF_USE would make a static entry dynamic, so never touch one that we have not seen. */
	if (!neighbour->in_kernel)
		request->nlmsg_flags |= NLM_F_EXCL;

	header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	header->ndm_family = IS_IPADDR_V4(&neighbour->address) ? AF_INET : AF_INET6;
	header->ndm_ifindex = neighbour->ifindex;
	header->ndm_flags = NTF_USE;
	mnl_attr_put(request, NDA_DST, IPADDRSZ(&neighbour->address), &neighbour->address.ip);
	lsping_kernel_request(request);
}

static void announce(struct neighbour *neighbour, const struct lsping_lladdr *lladdr)
{
	if (!neighbour->retry && neighbour->tries < MAX_TRIES)
		return;
	event_cancel(&neighbour->retry);
	neighbour->tries = 0;
	hook_call(lsping_neighbour_resolved, neighbour->ifindex, &neighbour->address, lladdr);
}

static void retry_due(struct event *event)
{
	struct neighbour *neighbour = EVENT_ARG(event);

	if (++neighbour->tries == MAX_TRIES) {
		announce(neighbour, NULL);
		return;
	}
	report_use(neighbour);
	event_add_timer(lsping_loop, retry_due, neighbour, 1, &neighbour->retry);
}

const struct lsping_lladdr *lsping_neighbour_resolve(ifindex_t ifindex,
						     const struct ipaddr *address)
{
	struct neighbour *neighbour = neighbour_get(ifindex, address);
	bool usable = neighbour->state & STATES_WITH_ADDRESS;

	if (!usable || neighbour->state == NUD_STALE)
		report_use(neighbour);
	if (usable)
		return &neighbour->lladdr;
	event_add_timer(lsping_loop, retry_due, neighbour, 1, &neighbour->retry);
	return NULL;
}

static void forget(struct neighbour *neighbour)
{
	if (neighbour->retry) {
		neighbour->in_kernel = false;
		neighbour->state = NUD_NONE;
		neighbour->flags = 0;
		return;
	}
	neighbours_del(&neighbours, neighbour);
	XFREE(MTYPE_NEIGHBOUR, neighbour);
}

void lsping_neighbour_update(const struct nlmsghdr *message)
{
	struct lsping_rtnl_attrs attrs;
	const struct ndmsg *header = lsping_rtnl_parse(message, sizeof(*header), &attrs);
	const struct nlattr *lladdr;
	struct neighbour *neighbour;
	struct ipaddr address;

	if (!header || (header->ndm_flags & NTF_PROXY))
		return;
	address = lsping_rtnl_address(attrs.by_type[NDA_DST], header->ndm_family);
	if (IS_IPADDR_NONE(&address))
		return;

	neighbour = neighbour_get(header->ndm_ifindex, &address);
	if (message->nlmsg_type == RTM_DELNEIGH) {
		forget(neighbour);
		return;
	}

	neighbour->in_kernel = true;
	neighbour->state = header->ndm_state;
	neighbour->flags = header->ndm_flags;
	neighbour->next_request = 0;
	neighbour->lladdr.len = 0;
	lladdr = attrs.by_type[NDA_LLADDR];
	if (lladdr && mnl_attr_get_payload_len(lladdr) <= sizeof(neighbour->lladdr.bytes)) {
		neighbour->lladdr.len = mnl_attr_get_payload_len(lladdr);
		memcpy(neighbour->lladdr.bytes, mnl_attr_get_payload(lladdr),
		       neighbour->lladdr.len);
	}

	if (neighbour->state & STATES_WITH_ADDRESS)
		announce(neighbour, &neighbour->lladdr);
	else if (neighbour->state == NUD_FAILED)
		announce(neighbour, NULL);
}

void lsping_neighbour_flush(void)
{
	struct neighbour *neighbour;

	frr_each_safe (neighbours, &neighbours, neighbour)
		forget(neighbour);
}

void lsping_neighbour_fini(void)
{
	struct neighbour *neighbour;

	while ((neighbour = neighbours_pop(&neighbours))) {
		event_cancel(&neighbour->retry);
		XFREE(MTYPE_NEIGHBOUR, neighbour);
	}
}
