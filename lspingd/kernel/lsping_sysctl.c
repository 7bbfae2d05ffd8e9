// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads sysctls, and which modules are loaded.
 */
#include <zebra.h>

#include <fcntl.h>

#include "lib/base/lsping_parse.h"
#include "lspingd/kernel/lsping_sysctl.h"

static bool read_number(const char *path, uint32_t *value)
{
	char text[16] = "";
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	bool ok = fd >= 0 && read(fd, text, sizeof(text) - 1) > 0;

	if (fd >= 0)
		close(fd);
	text[strcspn(text, "\n")] = '\0';
	return ok && lsping_parse_number(text, UINT32_MAX, value, NULL);
}

/*
 * Code that is built in need not show in /sys/module. But mpls_iptunnel cannot be built in where
 * mpls_router is a module, and only a module has an initstate.
 */
static bool iptunnel_is_missing(void)
{
	return access("/sys/module/mpls_router/initstate", F_OK) == 0 &&
	       access("/sys/module/mpls_iptunnel", F_OK) < 0 && errno == ENOENT;
}

bool lsping_sysctl_read_mpls(struct lsping_mpls_settings *settings)
{
	uint32_t value;

	*settings = (struct lsping_mpls_settings){ .ip_ttl_propagate = true };
	if (!read_number("/proc/sys/net/mpls/platform_labels", &settings->platform_labels))
		return false;
	if (read_number("/proc/sys/net/mpls/ip_ttl_propagate", &value))
		settings->ip_ttl_propagate = value;
	if (read_number("/proc/sys/net/mpls/default_ttl", &value))
		settings->default_ttl = (uint8_t)value;
	settings->iptunnel_missing = iptunnel_is_missing();
	return true;
}

bool lsping_sysctl_ipv6_is_on(const char *ifname, const char *setting)
{
	char path[PATH_MAX];
	uint32_t value;

	snprintf(path, sizeof(path), "/proc/sys/net/ipv6/conf/%s/%s", ifname, setting);
	return read_number(path, &value) && value;
}
