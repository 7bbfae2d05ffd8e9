// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The return path: asking for one, and checking the one that a reply took.
 */
#include <zebra.h>

#include "lib/db/lsping_validate.h"
#include "lib/initiator/lsping_first_hop.h"
#include "lib/initiator/lsping_result_build.h"
#include "lib/initiator/lsping_return_path.h"

static uint16_t tunnel_flags(enum lsping_reply_choice_kind kind)
{
	return (kind == LSPING_REPLY_CHOICE_PRIMARY ? LSPING_TUNNEL_PRIMARY : 0) |
	       (kind == LSPING_REPLY_CHOICE_SECONDARY ? LSPING_TUNNEL_SECONDARY : 0);
}

static bool plan_path(struct lsping_planned_path *path, const struct lsping_db *db,
		      const struct lsping_reply_choice *choice, struct lsping_failure *why)
{
	struct lsping_target lsp = { .kind = choice->lsp, .prefix = choice->prefix };

	if (choice->kind < LSPING_REPLY_CHOICE_LSP) {
		path->flags = choice->kind == LSPING_REPLY_CHOICE_ALTERNATIVE
				      ? LSPING_PATH_ALTERNATIVE
				      : LSPING_PATH_BIDIRECTIONAL;
		return true;
	}
	strlcpy(lsp.name, choice->name, sizeof(lsp.name));
	if (!lsping_lookup_target_fec(db, &lsp, &path->fec))
		return lsping_fail(why, "No LSP named %s is known here, to reply on",
				   choice->name);
	if (choice->kind != LSPING_REPLY_CHOICE_LSP &&
	    !lsping_fec_to_tunnel(&path->fec, tunnel_flags(choice->kind)))
		return lsping_fail(why,
				   "%s is neither an RSVP nor a static LSP, so it has no tunnel",
				   choice->name);
	return true;
}

bool lsping_return_path_plan(struct lsping_return_path_plan *plan, const struct lsping_db *db,
			     struct lsping_result *result, struct lsping_failure *why)
{
	const struct lsping_request *request = &result->request;
	const struct lsping_reply_choice *choices =
		request->order.count ? request->order.choices : &request->reply;
	unsigned int count = MAX(request->order.count, 1);
	unsigned int specified = 0;

	*plan = (struct lsping_return_path_plan){ .mode = lsping_reply_choice_mode(
							  &request->reply) };
	for (unsigned int i = 0; i < request->order.count; i++)
		plan->order.mode[plan->order.count++] = lsping_reply_choice_mode(&choices[i]);
	for (unsigned int i = 0; i < count; i++)
		specified += lsping_reply_choice_mode(&choices[i]) == LSPING_REPLY_PATH;
	if (specified)
		plan->paths = lsping_result_alloc(result, specified * sizeof(*plan->paths));

	for (unsigned int i = 0; i < count; i++) {
		if (lsping_reply_choice_mode(&choices[i]) != LSPING_REPLY_PATH)
			continue;
		/* RFC 7737 3.2, rule 8: only a lone 5 may go without its Reply Path TLV. */
		if (choices[i].kind == LSPING_REPLY_CHOICE_REVERSE_LSP && specified == 1)
			continue;
		if (!plan_path(&plan->paths[plan->path_count++], db, &choices[i], why))
			return false;
	}
	return true;
}

static const struct lsping_return_path_plan *plan_fallback(enum lsping_fallback fallback)
{
	static struct lsping_planned_path paths[] = {
		{ .flags = LSPING_PATH_ALTERNATIVE },
		{ .flags = LSPING_PATH_BIDIRECTIONAL },
	};
	static const struct lsping_return_path_plan plans[] = {
		[LSPING_FALLBACK_UDP] = { .mode = LSPING_REPLY_UDP },
		[LSPING_FALLBACK_ROUTER_ALERT] = { .mode = LSPING_REPLY_UDP_ALERT },
		[LSPING_FALLBACK_ORDER] = {
			.mode = LSPING_REPLY_UDP,
			.order = { .count = 4,
				   .mode = { LSPING_REPLY_PATH, LSPING_REPLY_PATH,
					     LSPING_REPLY_CONTROL_CHANNEL, LSPING_REPLY_UDP } },
			.path_count = array_size(paths),
			.paths = paths,
		},
		[LSPING_FALLBACK_PORT] = { .mode = LSPING_REPLY_UDP },
	};

	return &plans[fallback];
}

void lsping_return_path_request(const struct lsping_return_path_plan *plan,
				enum lsping_fallback fallback, struct lsping_msg *request)
{
	if (fallback)
		plan = plan_fallback(fallback);
	request->header.reply_mode = plan->mode;
	request->has_reply_order = plan->order.count > 0;
	request->reply_order = plan->order;
	for (unsigned int i = 0; i < plan->path_count; i++) {
		struct lsping_reply_path *path = lsping_msg_add_reply_path(request);

		path->flags = plan->paths[i].flags;
		if (plan->paths[i].fec.kind != LSPING_FEC_NONE)
			lsping_fec_stack_append(&path->fecs, &plan->paths[i].fec);
	}
}

static void set_fec(struct lsping_return_path *return_path, const struct lsping_fec_stack *fecs)
{
	unsigned int depth = MAX(lsping_fec_stack_base_depth(fecs), 1);

	return_path->has_fec = true;
	return_path->fec = *lsping_fec_stack_at_depth(fecs, depth);
}

static void set_code(struct lsping_return_path *return_path, uint8_t code)
{
	return_path->code = code;
	return_path->check =
		code == LSPING_RC_EGRESS ? LSPING_RETURN_PATH_VALID : LSPING_RETURN_PATH_INVALID;
}

/* RFC 7110 5.4, RFC 6426 3.4.3: validates the reply's labels and FECs as an egress would. */
static void validate_as_egress(struct lsping_return_path *return_path, const struct lsping_db *db,
			       const struct lsping_reply_arrival *arrival,
			       const struct lsping_fec_stack *fecs)
{
	struct lsping_label_stack labels = {};
	struct lsping_validation check = {
		.db = db,
		.ifindex = arrival->ifindex,
		.fecs = fecs,
		.labels = &labels,
	};

	set_fec(return_path, fecs);
	/* These two labels say how the reply is carried, and stand for no LSP. */
	for (unsigned int i = 0; i < return_path->label_count; i++)
		if (return_path->labels[i] != LSPING_LABEL_GAL &&
		    return_path->labels[i] != LSPING_LABEL_ROUTER_ALERT)
			lsping_label_stack_append(
				&labels, (struct lsping_label){ .label = return_path->labels[i] });
	set_code(return_path, lsping_validate_egress(&check).code);
}

/* A reply that came by IP shows only whether the reverse LSP is one that ends here. */
static void check_ends_here(struct lsping_return_path *return_path, const struct lsping_db *db,
			    const struct lsping_fec_stack *fecs)
{
	struct lsping_binding binding;
	bool ends_here;

	set_fec(return_path, fecs);
	ends_here = lsping_db_match(db, &return_path->fec, LSPING_LABEL_IMPLICIT_NULL, &binding) !=
			    LSPING_MATCH_NONE &&
		    binding.role == LSPING_ROLE_EGRESS;
	set_code(return_path, ends_here ? LSPING_RC_EGRESS : LSPING_RC_NO_MAPPING);
}

/*
 * A reply order allows any of its choices; without one, only the requested mode or path will do.
 */
static bool used_as_asked(const struct lsping_request *request,
			  const struct lsping_reply_arrival *arrival,
			  const struct lsping_reply_path *path)
{
	uint8_t mode = lsping_reply_choice_mode(&request->reply);

	if (path && path->fecs.count && !arrival->on_lsp)
		return false;
	if (request->order.count || mode < LSPING_REPLY_CONTROL_CHANNEL)
		return true;
	return path ? path->code == LSPING_PATH_CODE_USED : arrival->on_lsp;
}

static void check_reverse(struct lsping_return_path *return_path, const struct lsping_db *db,
			  const struct lsping_reply_arrival *arrival,
			  const struct lsping_msg *reply)
{
	if (!reply->reverse.count)
		return_path->check = LSPING_RETURN_PATH_NO_REVERSE;
	else if (arrival->on_lsp && !return_path->has_fec)
		validate_as_egress(return_path, db, arrival, &reply->reverse);
	else
		check_ends_here(return_path, db, &reply->reverse);
}

const struct lsping_return_path *
lsping_return_path_read(const struct lsping_db *db, struct lsping_result *result,
			const struct lsping_reply_arrival *arrival, const struct lsping_msg *reply)
{
	const struct lsping_reply_path *path = reply->reply_path_count ? reply->reply_path : NULL;
	const struct lsping_request *request = &result->request;
	unsigned int labels = arrival->on_lsp ? MIN(arrival->label_count, LSPING_MAX_LABELS) : 0;
	bool as_asked = used_as_asked(request, arrival, path);
	struct lsping_return_path *return_path;

	if (as_asked && !path && !arrival->on_lsp && !request->validate_reverse)
		return NULL;
	return_path =
		lsping_result_alloc(result, sizeof(*return_path) + labels * sizeof(mpls_label_t));
	return_path->path_code = path ? path->code : 0;
	return_path->label_count = labels;
	for (unsigned int i = 0; i < labels; i++)
		return_path->labels[i] = arrival->labels[i];

	if (path && path->fecs.count && arrival->on_lsp)
		validate_as_egress(return_path, db, arrival, &path->fecs);
	if (!as_asked)
		return_path->check = LSPING_RETURN_PATH_NOT_USED;
	if (request->validate_reverse && return_path->check <= LSPING_RETURN_PATH_VALID)
		check_reverse(return_path, db, arrival, reply);
	return return_path;
}
