// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Admits echo requests by interface, source address and rate.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <sys/random.h>

#include "lib/filter.h"
#include "lib/jhash.h"
#include "lib/network.h"
#include "lib/plist.h"
#include "lib/typesafe.h"

#include "lib/base/lsping_address.h"
#include "lib/db/lsping_link.h"
#include "lib/responder/lsping_rate.h"
#include "lspingd/lsping_debug.h"
#include "lspingd/lsping_main.h"
#include "lspingd/responder/lsping_guard.h"

DEFINE_MTYPE_STATIC(LSPINGD, GUARD, "Responder configuration");

/* The checks return the counter of the reason for a drop, or this, which is no counter. */
#define ADMITTED LSPING_RESPOND_COUNTERS

PREDECL_HASH(interfaces);

struct interface_setting {
	struct interfaces_item item;
	char *name;
	enum lsping_interface_mode mode;
};

static int interface_cmp(const struct interface_setting *a, const struct interface_setting *b)
{
	return strcmp(a->name, b->name);
}

static uint32_t interface_hash(const struct interface_setting *setting)
{
	return jhash(setting->name, strlen(setting->name), 0);
}

DECLARE_HASH(interfaces, struct interface_setting, item, interface_cmp, interface_hash);

struct list_names {
	char *access_list;
	char *prefix_list;
};

struct address_lists {
	bool named; /* for either family */
	struct list_names ipv4;
	struct list_names ipv6;
};

static bool disabled;
static struct interfaces_head interfaces[1] = { INIT_HASH(interfaces[0]) };
static struct address_lists lists[LSPING_FILTER_USES];
static uint32_t rate_total, rate_per_source;
static struct lsping_rate rate;

static struct interface_setting *find_interface(const char *name)
{
	struct interface_setting key = { .name = (char *)name };

	return interfaces_count(interfaces) ? interfaces_find(interfaces, &key) : NULL;
}

static void free_interface(struct interface_setting *setting)
{
	XFREE(MTYPE_GUARD, setting->name);
	XFREE(MTYPE_GUARD, setting);
}

void lsping_responder_set_interface(const char *name, enum lsping_interface_mode mode)
{
	struct interface_setting *setting = find_interface(name);

	if (setting) {
		interfaces_del(interfaces, setting);
		free_interface(setting);
	}
	if (mode == LSPING_INTERFACE_DEFAULT)
		return;

	setting = XCALLOC(MTYPE_GUARD, sizeof(*setting));
	setting->name = XSTRDUP(MTYPE_GUARD, name);
	setting->mode = mode;
	interfaces_add(interfaces, setting);
}

static bool set_name(char **name, const char *value)
{
	XFREE(MTYPE_GUARD, *name);
	if (value)
		*name = XSTRDUP(MTYPE_GUARD, value);
	return value != NULL;
}

static void set_lists(struct address_lists *to, const struct lsping_filter_config *ipv4,
		      const struct lsping_filter_config *ipv6)
{
	to->named = set_name(&to->ipv4.access_list, ipv4->access_list);
	to->named |= set_name(&to->ipv4.prefix_list, ipv4->prefix_list);
	to->named |= set_name(&to->ipv6.access_list, ipv6->access_list);
	to->named |= set_name(&to->ipv6.prefix_list, ipv6->prefix_list);
}

static void set_rates(uint32_t total, uint32_t per_source)
{
	uint32_t seed;

	if (getrandom(&seed, sizeof(seed), GRND_NONBLOCK) != sizeof(seed))
		seed = frr_weak_random();
	rate_total = total;
	rate_per_source = per_source;
	lsping_rate_init(&rate, total, per_source, seed);
}

void lsping_guard_configure(const struct lsping_responder_config *config)
{
	disabled = config->disabled;
	for (int use = 0; use < LSPING_FILTER_USES; use++)
		set_lists(&lists[use], &config->ipv4[use], &config->ipv6[use]);
	if (config->rate_total != rate_total || config->rate_per_source != rate_per_source)
		set_rates(config->rate_total, config->rate_per_source);
}

static bool access_list_permits(const char *name, afi_t afi, const struct prefix *host)
{
	struct access_list *list = access_list_lookup(afi, name);

	return list && access_list_apply(list, host) == FILTER_PERMIT;
}

/* FRR takes a prefix list with no entries to permit everything. */
static bool prefix_list_permits(const char *name, afi_t afi, const struct prefix *host)
{
	struct prefix_list *list = prefix_list_lookup(afi, name);
	const struct prefix_list_entry *entry = NULL;

	return list && prefix_list_apply_ext(list, &entry, host, true) == PREFIX_PERMIT && entry;
}

/* Lists are looked up each time, so that they may be defined, changed or deleted at any time. */
static bool lists_permit(const struct address_lists *use, const struct ipaddr *address)
{
	const struct list_names *names = IS_IPADDR_V4(address) ? &use->ipv4 : &use->ipv6;
	afi_t afi = IS_IPADDR_V4(address) ? AFI_IP : AFI_IP6;
	struct prefix host = lsping_host_prefix(address);

	/* A request with no IP header need not name its source, and then no list can permit it. */
	if (IS_IPADDR_NONE(address) || (!names->access_list && !names->prefix_list))
		return false;
	return (!names->access_list || access_list_permits(names->access_list, afi, &host)) &&
	       (!names->prefix_list || prefix_list_permits(names->prefix_list, afi, &host));
}

static bool lists_deny(enum lsping_filter_use use, const struct ipaddr *address)
{
	return lists[use].named && !lists_permit(&lists[use], address);
}

bool lsping_guard_may_proxy_for(const struct ipaddr *source)
{
	return lists_permit(&lists[LSPING_FILTER_PROXY], source);
}

static enum lsping_respond_counter check_interface(const struct lsping_link *link)
{
	const struct interface_setting *setting = find_interface(link->name);

	if (disabled || (setting && setting->mode == LSPING_INTERFACE_DISABLE))
		return LSPING_RESPOND_DISABLED;
	if (!setting && link->master && lsping_db_link_vrf(lsping_db, link->master))
		return LSPING_RESPOND_VRF;
	return ADMITTED;
}

/* The rate limit comes last, so that what is refused anyway uses up nobody's allowance. */
static enum lsping_respond_counter check(const struct lsping_arrival *arrival, int64_t now_ns)
{
	enum lsping_respond_counter drop_reason = check_interface(arrival->link);
	const struct ipaddr *source = &arrival->frame.source;

	if (drop_reason != ADMITTED)
		return drop_reason;
	if (!arrival->frame.non_ip &&
	    (!lsping_address_is_answerable(source) || !arrival->frame.source_port ||
	     lsping_db_is_broadcast(lsping_db, arrival->ifindex, source)))
		return LSPING_RESPOND_BAD_SOURCE;
	if (lists_deny(LSPING_FILTER_SOURCE, source))
		return LSPING_RESPOND_SOURCE_DENIED;
	/* By whatever path a reply goes, it is meant for the request's source. */
	if (lists_deny(LSPING_FILTER_REPLY, source))
		return LSPING_RESPOND_REPLY_DENIED;

	switch (lsping_rate_admit(&rate, source, now_ns)) {
	case LSPING_RATE_OVER_SOURCE:
		return LSPING_RESPOND_RATE_SOURCE;
	case LSPING_RATE_OVER_TOTAL:
		return LSPING_RESPOND_RATE_TOTAL;
	case LSPING_RATE_PASS:
		break;
	}
	return ADMITTED;
}

bool lsping_guard_admit(const struct lsping_arrival *arrival, int64_t now_ns)
{
	enum lsping_respond_counter drop_reason = check(arrival, now_ns);

	if (drop_reason == ADMITTED)
		return true;
	lsping_responder_counters[drop_reason]++;
	lsping_debug("request from %pIA on %s: %s", &arrival->frame.source, arrival->link->name,
		     lsping_respond_counter_info[drop_reason].name);
	return false;
}

void lsping_guard_init(void)
{
	set_rates(LSPING_RATE_TOTAL_DEFAULT, LSPING_RATE_SOURCE_DEFAULT);
}

void lsping_guard_fini(void)
{
	static const struct lsping_filter_config none;
	struct interface_setting *setting;

	for (int use = 0; use < LSPING_FILTER_USES; use++)
		set_lists(&lists[use], &none, &none);
	while ((setting = interfaces_pop(interfaces)))
		free_interface(setting);
	interfaces_fini(interfaces);
}
