// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What `zebra -M lsping` loads. It loads the feed if this is the zebra that was built for.
 *
 * zebra exits if a module cannot be linked or fails to start. So this one uses only what every
 * FRR release has, and reports success whatever happens.
 */
#include <zebra.h>

#include <dlfcn.h>
#include <syslog.h>

#include "lib/module.h"
#include "lib/version.h"

#include "lib/lsping_version.h"

#define FEED_FILE "zebra_lsping_feed.so"

/* zebra's own logging is not set up yet. */
static void refuse(const void *cookie, const char *reason)
{
	syslog(LOG_DAEMON | LOG_ERR, "zebra module lsping is not started: %s", reason);
	fprintf(stderr, "zebra module lsping is not started: %s\n", reason);
}

static int load_feed(void)
{
	const char *running = frrmod_list->info->version;
	char text[PATH_MAX];
	const char *slash;
	Dl_info self;

	if (strcmp(running, FRR_VERSION) != 0) {
		snprintf(text, sizeof(text), "it was built for FRR %s, and this is %s",
			 FRR_VERSION, running);
		refuse(NULL, text);
	} else if (!dladdr((void *)load_feed, &self) || !(slash = strrchr(self.dli_fname, '/'))) {
		refuse(NULL, "its own folder is unknown");
	} else {
		snprintf(text, sizeof(text), "%.*s/" FEED_FILE, (int)(slash - self.dli_fname),
			 self.dli_fname);
		frrmod_load(text, "", refuse, NULL);
	}
	return 0;
}

FRR_MODULE_SETUP(.name = "zebra_lsping", .version = LSPING_VERSION,
		 .description = "Loads lspingd's label feed", .init = load_feed);
