// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Plays a daemon's recorded answers to a reader, and lists what the database then holds.
 */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/printfrr.h"

#include "lib/db/lsping_link.h"
#include "lib/db/lsping_segment.h"
#include "lib/db/lsping_binding.h"
#include "tests/unit/source/lsping_transcript.h"

#define TRANSCRIPT_SIZE (512 * 1024)
#define LINES_MAX	128
#define LINE_SIZE	400

/* Short and odd, so that slices end in the middle of every kind of token. */
#define SLICE_SIZE 7

struct lsping_db *db;
struct lsping_reader *reader;

static char transcript[TRANSCRIPT_SIZE];
static char asked[8192];

void transcript_open(const struct lsping_source_ops *ops, const char *name, void **release)
{
	const char *top = getenv("top_srcdir");
	char path[PATH_MAX];
	size_t length;
	FILE *file;

	snprintf(path, sizeof(path), "%s/tests/unit/source/answers/%s-%s.txt", top ? top : ".",
		 name, (const char *)*release);
	file = fopen(path, "r");
	assert_non_null(file);
	transcript[0] = '\n';
	length = fread(transcript + 1, 1, sizeof(transcript) - 2, file);
	transcript[length + 1] = '\0';
	fclose(file);

	db = lsping_db_new();
	reader = lsping_reader_new(ops, db);
}

int transcript_tear_down(void **state)
{
	lsping_reader_free(&reader);
	if (db)
		lsping_db_free(db);
	db = NULL;
	return 0;
}

static void splice_text(char *at, size_t length, const char *text)
{
	const size_t added = strlen(text);

	assert_true(strlen(transcript) + added < sizeof(transcript));
	memmove(at + added, at + length, strlen(at + length) + 1);
	for (size_t i = 0; i < added; i++)
		at[i] = text[i];
}

void transcript_replace(const char *old, const char *replacement)
{
	char *at = strstr(transcript, old);

	assert_non_null(at);
	for (; at; at = strstr(at + strlen(replacement), old))
		splice_text(at, strlen(old), replacement);
}

/* The first answer to a command is the one that is played. */
void transcript_answer(const char *command, const char *answer)
{
	splice_text(transcript, 0, answer);
	splice_text(transcript, 0, "\n");
	splice_text(transcript, 0, command);
	splice_text(transcript, 0, "\n$ ");
}

static bool play_answer(const char *command)
{
	const char *answer, *end, *status;
	char heading[256];

	snprintf(heading, sizeof(heading), "\n$ %s%s\n",
		 lsping_reader_instance(reader) ? "2: " : "", command);
	strlcat(asked, heading, sizeof(asked));
	answer = strstr(transcript, heading);
	if (!answer) {
		fail_msg("no answer to \"%s\"", command);
		return false;
	}
	answer += strlen(heading) - 1;
	end = strstr(answer, "\n$ ");
	end = end ? end : answer + strlen(answer);
	status = strstr(answer, "\n[status ");
	status = status && status < end ? status : NULL;
	end = status ? status : end;

	for (answer++; answer < end; answer += SLICE_SIZE)
		if (!lsping_reader_feed(reader, answer, MIN(SLICE_SIZE, end - answer)))
			return false;
	return lsping_reader_answered(reader, status ? status[strlen("\n[status ")] - '0' : 0);
}

bool transcript_play_stage(enum lsping_stage stage)
{
	const char *command;

	if (stage == LSPING_STAGE_SUMMARY)
		asked[0] = '\0';
	lsping_reader_begin(reader, stage);
	while ((command = lsping_reader_next(reader)))
		if (!play_answer(command))
			return false;
	return !lsping_reader_error(reader)[0];
}

bool transcript_play(void)
{
	return transcript_play_stage(LSPING_STAGE_SUMMARY) &&
	       transcript_play_stage(LSPING_STAGE_LOAD);
}

bool transcript_was_asked(const char *command)
{
	return strstr(asked, command);
}

static struct {
	const char *filter;
	char lines[LINES_MAX][LINE_SIZE];
	size_t count;
	struct fbuf line;
} list;

static void list_begin(const char *filter)
{
	list.filter = filter;
	list.count = 0;
}

static struct fbuf *line_begin(void)
{
	char *line = list.lines[list.count];

	assert_true(list.count < LINES_MAX);
	list.line = (struct fbuf){ .buf = line, .pos = line, .len = LINE_SIZE - 2 };
	return &list.line;
}

static void line_end(void)
{
	*list.line.pos++ = '\n';
	*list.line.pos = '\0';
	if (strstr(list.line.buf, list.filter))
		list.count++;
}

static int line_cmp(const void *a, const void *b)
{
	return strcmp(a, b);
}

static const char *list_end(void)
{
	static char text[LINES_MAX * LINE_SIZE];

	qsort(list.lines, list.count, LINE_SIZE, line_cmp);
	text[0] = '\0';
	for (size_t i = 0; i < list.count; i++)
		strlcat(text, list.lines[i], sizeof(text));
	return text;
}

static void put_fec(struct fbuf *out, const struct lsping_fec *fec)
{
	char text[LSPING_FEC_STRLEN];

	bprintfrr(out, " %s %s", lsping_fec_info(fec->kind)->id,
		  lsping_fec_str(fec, text, sizeof(text)));
}

static void put_label(struct fbuf *out, mpls_label_t label)
{
	if (label == MPLS_INVALID_LABEL)
		bputs(out, " -");
	else
		bprintfrr(out, " %u", label);
}

static bool put_binding(const struct lsping_binding *binding, void *arg)
{
	struct fbuf *out = line_begin();

	bputs(out, lsping_role_name(binding->role));
	put_fec(out, &binding->fec);
	put_label(out, binding->label);
	if (!IS_IPADDR_NONE(&binding->peer))
		bprintfrr(out, " from %pIA", &binding->peer);
	if (binding->vrf_name)
		bprintfrr(out, " vrf %s", binding->vrf_name);
	if (binding->role == LSPING_ROLE_REMOTE && !binding->in_use)
		bputs(out, " unused");
	if (binding->role != LSPING_ROLE_REMOTE && binding->in_use)
		bputs(out, " advertised");
	if (binding->role == LSPING_ROLE_INGRESS && binding->lsp) {
		bputs(out, " sends");
		put_label(out, binding->lsp->remote_label);
	}
	if (binding->lsp && binding->lsp->control_word)
		bputs(out, " cw");
	line_end();
	return true;
}

const char *list_bindings(const char *filter)
{
	list_begin(filter);
	lsping_db_binding_walk(db, put_binding, NULL);
	return list_end();
}

static void put_address(struct fbuf *out, const struct ipaddr *address)
{
	if (IS_IPADDR_NONE(address))
		bputs(out, "-");
	else
		bprintfrr(out, "%pIA", address);
}

const char *list_peers(const char *ifname)
{
	const struct lsping_peer *peer = NULL;

	list_begin("");
	while ((peer = lsping_db_peer_next(db, ifname, peer))) {
		put_address(line_begin(), &peer->address);
		bputs(&list.line, " ");
		put_address(&list.line, &peer->router_id);
		line_end();
	}
	return list_end();
}

const char *list_sids(const char *filter)
{
	const struct lsping_sid *sid = NULL;

	list_begin(filter);
	while ((sid = lsping_db_sid_next(db, sid))) {
		bprintfrr(line_begin(), "%s %u", sid->is_index ? "index" : "label", sid->value);
		put_fec(&list.line, &sid->fec);
		line_end();
	}
	return list_end();
}
