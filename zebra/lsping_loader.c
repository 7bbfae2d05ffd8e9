// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What `zebra -M lsping` loads. It loads the feed if this is the zebra that was built for.
 *
 * zebra exits if a module cannot be linked or fails to start. So this one uses only what every
 * FRR release has, and reports success whatever happens.
 */
#include <zebra.h>

#include <dlfcn.h>
#include <link.h>
#include <sys/param.h>
#include <syslog.h>

#include "lib/module.h"
#include "lib/version.h"

#include "lib/lsping_version.h"

#define FEED_FILE     "zebra_lsping_feed.so"
#define BUILD_ID_SIZE 129

/* zebra's own logging is not set up yet. */
static void log_failure(const void *cookie, const char *reason)
{
	syslog(LOG_DAEMON | LOG_ERR, "zebra module lsping is not started: %s", reason);
	fprintf(stderr, "zebra module lsping is not started: %s\n", reason);
}

/* Finds the GNU build ID among a segment's notes, and writes it in hexadecimal. */
static void read_build_id(const uint8_t *notes, size_t size, char *text)
{
	while (size >= sizeof(ElfW(Nhdr))) {
		const ElfW(Nhdr) *note = (const void *)notes;
		size_t value = sizeof(*note) + roundup(note->n_namesz, 4);
		size_t length = value + roundup(note->n_descsz, 4);

		if (length > size)
			return;
		if (note->n_type == NT_GNU_BUILD_ID && note->n_descsz * 2 < BUILD_ID_SIZE)
			for (size_t i = 0; i < note->n_descsz; i++)
				snprintf(text + 2 * i, 3, "%02x", notes[value + i]);
		notes += length;
		size -= length;
	}
}

/* The first object that dl_iterate_phdr() reports is the program itself. */
static int read_program_id(struct dl_phdr_info *program, size_t size, void *text)
{
	for (size_t i = 0; i < program->dlpi_phnum; i++) {
		const ElfW(Phdr) *segment = &program->dlpi_phdr[i];

		if (segment->p_type == PT_NOTE)
			read_build_id((const uint8_t *)(program->dlpi_addr + segment->p_vaddr),
				      segment->p_memsz, text);
	}
	return 1;
}

/* Patches and configure's flags change zebra's structures without changing its version. */
static bool is_our_zebra(char *reason, size_t size)
{
	const char *version = frrmod_list->info->version;
	char id[BUILD_ID_SIZE] = "";

	if (strcmp(version, FRR_VERSION) != 0) {
		snprintf(reason, size, "it was built for FRR %s, and this is %s", FRR_VERSION,
			 version);
		return false;
	}
	dl_iterate_phdr(read_program_id, id);
	if (LSPING_ZEBRA_BUILD_ID[0] && strcmp(id, LSPING_ZEBRA_BUILD_ID) != 0) {
		snprintf(reason, size, "it was built for another build of FRR %s (%s, not %s)",
			 version, LSPING_ZEBRA_BUILD_ID, id);
		return false;
	}
	return true;
}

static int load_feed(void)
{
	char text[PATH_MAX];
	const char *slash;
	Dl_info self;

	if (!is_our_zebra(text, sizeof(text))) {
		log_failure(NULL, text);
	} else if (!dladdr((void *)load_feed, &self) || !(slash = strrchr(self.dli_fname, '/'))) {
		log_failure(NULL, "its own folder is unknown");
	} else {
		snprintf(text, sizeof(text), "%.*s/" FEED_FILE, (int)(slash - self.dli_fname),
			 self.dli_fname);
		frrmod_load(text, "", log_failure, NULL);
	}
	return 0;
}

FRR_MODULE_SETUP(.name = "zebra_lsping", .version = LSPING_VERSION,
		 .description = "Loads lspingd's label feed", .init = load_feed);
