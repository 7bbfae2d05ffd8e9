// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whatever a release took for a command still means that command. Lines are made from the released
 * syntax and shortened, and libfrr matches each against that syntax and against today's.
 */
#include <zebra.h>

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#include "lib/command.h"
#include "lib/command_match.h"

#include "lib/base/lsping_tokens.h"
#include "vtysh/lsping_vtysh.h"

#define COMMANDS_MAX 64
#define WORDS_MAX    32
#define LINE_SIZE    1024
#define WALKS	     30000

struct line {
	size_t count;
	struct cmd_token *token[WORDS_MAX];
	size_t length[WORDS_MAX]; /* of a keyword, how much is typed */
	bool numeric;		  /* free text is a number */
};

/* One node's released commands. */
static struct {
	struct graph *graph;
	struct cmd_element commands[COMMANDS_MAX];
	size_t count;
} released;

static unsigned int seed, compared;

static struct graph *graph_with_start(void)
{
	struct graph *graph = graph_new();

	graph_new_node(graph, cmd_token_new(START_TKN, 0, NULL, NULL),
		       (void (*)(void *))cmd_token_del);
	return graph;
}

static void load_released(const char *node)
{
	const char *top = getenv("top_srcdir");
	char path[PATH_MAX], text[4 * LINE_SIZE];
	FILE *file;

	snprintf(path, sizeof(path), "%s/tests/unit/cli/released-1.txt", top ? top : ".");
	file = fopen(path, "r");
	assert_non_null(file);
	released.graph = graph_with_start();
	while (fgets(text, sizeof(text), file)) {
		struct cmd_element *command = &released.commands[released.count];
		struct graph *graph;

		if (strncmp(text, node, strlen(node)) != 0)
			continue;
		assert_true(++released.count < COMMANDS_MAX);
		text[strcspn(text, "\n")] = '\0';
		command->string = strdup(text + strlen(node) + 1);
		graph = graph_with_start();
		cmd_graph_parse(graph, command);
		cmd_graph_merge(released.graph, graph, +1);
		graph_delete_graph(graph);
	}
	fclose(file);
}

static int unload_released(void **state)
{
	graph_delete_graph(released.graph);
	while (released.count)
		free((char *)released.commands[--released.count].string);
	return 0;
}

static bool has_token(const struct line *line, const struct cmd_token *token)
{
	for (size_t i = 0; i < line->count; i++)
		if (line->token[i] == token)
			return true;
	return false;
}

/* A random way from the start to the end of a command. False if it grew too long. */
static bool walk(struct line *line)
{
	struct graph_node *last = vector_slot(released.graph->nodes, 0), *node = last;

	*line = (struct line){ .numeric = rand_r(&seed) % 2 };
	while (line->count < WORDS_MAX) {
		struct cmd_token *token;

		node = vector_slot(node->to, rand_r(&seed) % vector_active(node->to));
		token = node->data;
		if (token->type == END_TKN)
			return true;
		if (token->type >= SPECIAL_TKN)
			continue;
		/* An option may be given only once. */
		if (has_token(line, token)) {
			node = last;
			continue;
		}
		last = node;
		line->token[line->count] = token;
		line->length[line->count++] = strlen(token->text);
	}
	return false;
}

static void write_word(const struct line *line, size_t index, struct fbuf *out)
{
	static const char *const examples[SPECIAL_TKN] = {
		[IPV4_TKN] = "192.0.2.4",
		[IPV4_PREFIX_TKN] = "192.0.2.4/32",
		[IPV6_TKN] = "2001:db8::4",
		[IPV6_PREFIX_TKN] = "2001:db8::4/128",
	};
	const struct cmd_token *token = line->token[index];

	if (token->type == WORD_TKN)
		bprintfrr(out, "%.*s ", (int)line->length[index], token->text);
	else if (token->type == RANGE_TKN)
		bprintfrr(out, "%lld ", token->max);
	else if (token->type == VARIABLE_TKN)
		bputs(out, line->numeric ? "16 " : "east ");
	else
		bprintfrr(out, "%s ", examples[token->type]);
}

/* The line with its keywords in full and its values quoted; or "" if it is refused. */
static void read_line(struct graph *graph, const char *text, char meaning[LINE_SIZE])
{
	struct fbuf out = { .buf = meaning, .pos = meaning, .len = LINE_SIZE - 1 };
	const struct cmd_element *command = NULL;
	vector words = cmd_make_strvec(text);
	const struct cmd_token *token;
	const struct listnode *node;
	struct list *tokens;

	if (command_match(graph, words, &tokens, &command) == MATCHER_OK) {
		for (ALL_LIST_ELEMENTS_RO(tokens, node, token)) {
			const char *keyword = lsping_alias_of(token->desc);

			if (token->type == WORD_TKN)
				bprintfrr(&out, "%s ", keyword ? keyword : token->text);
			else
				bprintfrr(&out, "'%s' ", token->arg);
		}
		list_delete(&tokens);
	}
	*out.pos = '\0';
	cmd_free_strvec(words);
}

/*
 * These fit several options, and were accepted only once a line had used up the others, as in
 * "no-router-alert no". They are not kept.
 */
static bool works_by_elimination(const struct line *line)
{
	for (size_t i = 1; i < line->count; i++) {
		const char *keyword = line->token[i]->text;

		if ((strncmp(keyword, "no-", 3) == 0 && strcmp(keyword, "no-reply") != 0 &&
		     line->length[i] <= 3 && strcmp(line->token[i - 1]->text, "oam") != 0) ||
		    (line->length[i] == 1 && strcmp(keyword, "deprecated-fec") == 0))
			return true;
	}
	return false;
}

/* Returns 1, and says so, if the line has lost its meaning. */
static unsigned int compare(const struct line *line, struct graph *current)
{
	char text[LINE_SIZE], then[LINE_SIZE], now[LINE_SIZE];
	struct fbuf out = { .buf = text, .pos = text, .len = sizeof(text) - 1 };

	for (size_t i = 0; i < line->count; i++)
		write_word(line, i, &out);
	*out.pos = '\0';
	read_line(released.graph, text, then);
	if (!*then)
		return 0;
	compared++;
	read_line(current, text, now);
	if (strcmp(then, now) == 0 || works_by_elimination(line))
		return 0;
	print_error("\"%s\" was \"%s\", and is \"%s\"\n", text, then, now);
	return 1;
}

/* Each length of each keyword that no earlier line had, and then all keywords shortened at once.
 */
static unsigned int compare_shortened(struct line *line, struct graph *current)
{
	unsigned int lost = 0;

	for (size_t i = 0; i < line->count; i++) {
		struct cmd_token *token = line->token[i];

		if (token->type != WORD_TKN || token->refcnt == 0)
			continue;
		token->refcnt = 0; /* marks it as done */
		for (size_t length = 1; length <= strlen(token->text); length++) {
			line->length[i] = length;
			lost += compare(line, current);
		}
	}
	for (size_t i = 0; i < line->count; i++)
		line->length[i] = 1 + rand_r(&seed) % MAX(MIN(line->length[i], 4U), 1U);
	return lost + compare(line, current);
}

static void check_node(enum node_type type, const char *name)
{
	struct graph *current = ((struct cmd_node *)vector_slot(cmdvec, type))->cmdgraph;
	unsigned int lost = 0;
	struct line line;

	seed = 1;
	compared = 0;
	load_released(name);
	for (unsigned int i = 0; i < WALKS && lost < 20; i++)
		if (walk(&line))
			lost += compare_shortened(&line, current);
	assert_int_equal(lost, 0);
	assert_true(compared > WALKS / 4);

	for (unsigned int i = 0; i < vector_active(released.graph->nodes); i++) {
		const struct graph_node *node = vector_slot(released.graph->nodes, i);
		const struct cmd_token *token = node ? node->data : NULL;

		/* A leaf holds a command, and not a token. */
		if (node && vector_active(node->to) && token->type == WORD_TKN && token->refcnt)
			fail_msg("no line had \"%s\": raise WALKS", token->text);
	}
}

static void test_commands(void **state)
{
	check_node(ENABLE_NODE, "enable");
}

static void test_configuration(void **state)
{
	check_node(CONFIG_NODE, "config");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(test_commands, unload_released),
		cmocka_unit_test_teardown(test_configuration, unload_released),
	};
	int failed;

	cmd_init(0);
	lsping_vtysh_install_commands();
	failed = cmocka_run_group_tests(tests, NULL, NULL);
	cmd_terminate();
	return failed;
}
