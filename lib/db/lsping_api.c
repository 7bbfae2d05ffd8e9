// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The binding API. A message is read twice: once to check_message all of it, and once to apply it.
 */
#include <zebra.h>

#include "lib/compiler.h"

#include "lib/db/lsping_api.h"
#include "lib/db/lsping_declare.h"

/* One binding of a message, and all that it points to. */
struct declaration {
	struct lsping_binding binding;
	struct lsping_lsp lsp;
	struct lsping_fec reverse;
	struct lsping_out_stack stacks[LSPING_API_STACKS_MAX];
	struct lsping_out_label layers[LSPING_API_STACKS_MAX][LSPING_STACK_MAX];
	struct lsping_failure why;
};

/* The readers return NULL, or what is wrong. */
static const char *read_fec(struct declaration *to, const char *text, struct lsping_fec *fec)
{
	if (!lsping_fec_parse(fec, text, &to->why))
		return to->why.text;
	return lsping_declared_fec_check(fec);
}

static const char *read_address(const ProtobufCBinaryData *bytes, struct ipaddr *address)
{
	return lsping_pb_read_address(bytes, address) ? NULL : "an address has 4 or 16 bytes";
}

static const char *read_layer(struct declaration *to, const Lsping__Pb__Layer *message,
			      struct lsping_out_label *layer)
{
	const char *error;

	*layer = (struct lsping_out_label){
		.label = message->implicit_null ? MPLS_LABEL_IMPLICIT_NULL : MPLS_INVALID_LABEL,
		.has_fec = message->fec != NULL,
		.pipe = message->pipe,
	};
	error = read_address(&message->peer, &layer->peer);
	return error || !message->fec ? error : read_fec(to, message->fec, &layer->fec);
}

static const char *read_stack(struct declaration *to, const Lsping__Pb__Stack *message,
			      size_t index)
{
	struct lsping_out_stack *stack = &to->stacks[index];
	const char *error = read_address(&message->gateway, &stack->gateway);

	if (!message->n_layers || message->n_layers > LSPING_STACK_MAX)
		return "a stack has 1 to 16 layers";
	if (message->layers[message->n_layers - 1]->pipe)
		return "only a tunnel, and not the bottom layer, can be a pipe";
	for (size_t i = 0; i < index; i++)
		if (!ipaddr_cmp(&to->stacks[i].gateway, &stack->gateway))
			return "two stacks are for the same gateway";
	stack->count = message->n_layers;
	stack->out_labels = to->layers[index];
	for (size_t i = 0; !error && i < stack->count; i++)
		error = read_layer(to, message->layers[i], &to->layers[index][i]);
	return error;
}

static const char *read_key(struct declaration *to, const Lsping__Pb__Binding *message)
{
	static const enum lsping_role roles[] = {
		[LSPING__PB__BINDING__ROLE__INGRESS] = LSPING_ROLE_INGRESS,
		[LSPING__PB__BINDING__ROLE__TRANSIT] = LSPING_ROLE_TRANSIT,
		[LSPING__PB__BINDING__ROLE__EGRESS] = LSPING_ROLE_EGRESS,
	};
	const char *error;

	if (!message->role || (size_t)message->role >= array_size(roles))
		return "the role is ingress, transit or egress";
	if (message->label > MPLS_LABEL_MAX || message->remote_label > MPLS_LABEL_MAX)
		return "a label is at most 1048575";
	to->binding = (struct lsping_binding){
		.source = LSPING_SOURCE_API,
		.role = roles[message->role],
		.label = message->has_label ? message->label : MPLS_INVALID_LABEL,
		.vrf_name = message->vrf,
	};
	error = read_fec(to, message->fec, &to->binding.fec);
	if (error || !message->vrf)
		return error;
	if (to->binding.fec.kind != LSPING_FEC_VPN)
		return "only a VPN FEC has a VRF";
	if (strlen(message->vrf) >= IFNAMSIZ)
		return "a VRF's name has at most 15 characters";
	return lsping_declared_name_check(message->vrf);
}

static const char *read_lsp(struct declaration *to, const Lsping__Pb__Binding *message)
{
	const char *error = read_address(&message->peer, &to->binding.peer);

	to->lsp = (struct lsping_lsp){
		.name = message->name,
		.reverse = message->reverse ? &to->reverse : NULL,
		.stack_count = message->n_stacks,
		.stacks = to->stacks,
		.remote_label =
			message->has_remote_label ? message->remote_label : MPLS_INVALID_LABEL,
		.control_word = message->control_word,
	};
	if (message->n_stacks > LSPING_API_STACKS_MAX)
		return "a binding has at most 16 stacks";
	if (message->route && !lsping_pb_read_prefix(message->route, &to->lsp.route))
		return "the route is no IPv4 or IPv6 prefix";
	if (!error && message->name)
		error = lsping_declared_name_check(message->name);
	if (!error && message->reverse)
		error = read_fec(to, message->reverse, &to->reverse);
	for (size_t i = 0; !error && i < message->n_stacks; i++)
		error = read_stack(to, message->stacks[i], i);
	return error;
}

static const char *read_binding(struct declaration *to, const Lsping__Pb__Binding *message)
{
	const struct lsping_lsp *lsp = &to->lsp;
	const char *error = read_key(to, message);

	if (!error)
		error = read_lsp(to, message);
	if (error)
		return error;
	to->binding.lsp = lsp;
	error = lsping_declared_role_check(&to->binding);
	/* A binding that says no more than FEC and label takes far less memory. */
	if (to->binding.role != LSPING_ROLE_INGRESS && !lsp->name && !lsp->reverse &&
	    !lsp->stack_count && !lsp->control_word)
		to->binding.lsp = NULL;
	return error;
}

static bool same_id(const struct lsping_speaker_id *a, const struct lsping_speaker_id *b)
{
	return a->protocol == b->protocol && a->instance == b->instance &&
	       a->session == b->session;
}

static bool read_id(const Lsping__Pb__Client *message, struct lsping_speaker_id *id)
{
	*id = (struct lsping_speaker_id){ message->protocol, message->instance, message->session };
	return message->protocol <= UINT8_MAX && message->instance <= UINT16_MAX;
}

/* The speaker's slot, or a free one, or NULL. */
static struct lsping_speaker *speaker_slot(struct lsping_api *api,
					   const struct lsping_speaker_id *id)
{
	struct lsping_speaker *free_slot = NULL;

	for (size_t i = 0; i < array_size(api->speakers); i++) {
		if (!api->speakers[i].tag)
			free_slot = &api->speakers[i];
		else if (same_id(&api->speakers[i].id, id))
			return &api->speakers[i];
	}
	return free_slot;
}

static const char *check_owner(const struct lsping_api *api, const struct lsping_speaker *speaker,
			       const struct lsping_binding *key)
{
	struct lsping_binding held;

	if (lsping_db_binding_get(api->db, key, &held) && held.tag != speaker->tag &&
	    held.tag != speaker->old_tag)
		return "another speaker holds this binding";
	return NULL;
}

/*
 * As lsping_fail(), but only printable ASCII is kept: the text may quote the message, and is
 * logged.
 */
PRINTFRR(2, 3)
static bool fail_printable(struct lsping_api_result *result, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(result->failure.text, sizeof(result->failure.text), format, args);
	va_end(args);
	for (char *c = result->failure.text; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';
	return false;
}

static bool check_message(const struct lsping_api *api, const struct lsping_speaker *speaker,
			  const Lsping__Pb__Announcement *message,
			  struct lsping_api_result *result)
{
	struct declaration declaration;
	const char *error;

	if (message->end && !message->begin && !speaker->old_tag)
		return fail_printable(result, "end without begin");
	if (lsping_db_count(api->db, LSPING_SOURCE_API) + message->n_announce >
	    LSPING_API_BINDINGS_MAX)
		return fail_printable(result, "speakers may hold at most %d bindings",
				      LSPING_API_BINDINGS_MAX);

	for (size_t i = 0; i < message->n_withdraw; i++)
		if ((error = read_key(&declaration, message->withdraw[i])) ||
		    (error = check_owner(api, speaker, &declaration.binding)))
			return fail_printable(result, "withdraw[%zu]: %s", i, error);
	for (size_t i = 0; i < message->n_announce; i++)
		if ((error = read_binding(&declaration, message->announce[i])) ||
		    (error = check_owner(api, speaker, &declaration.binding)))
			return fail_printable(result, "announce[%zu]: %s", i, error);
	return true;
}

static uint32_t new_tag(struct lsping_api *api)
{
	if (!++api->last_tag)
		api->last_tag++;
	return api->last_tag;
}

static void flush(struct lsping_api *api, uint32_t *tag)
{
	if (*tag && lsping_db_count(api->db, LSPING_SOURCE_API))
		lsping_db_binding_flush_tag(api->db, LSPING_SOURCE_API, *tag);
	*tag = 0;
}

static void apply(struct lsping_api *api, struct lsping_speaker *speaker,
		  const Lsping__Pb__Announcement *message)
{
	struct declaration declaration;

	if (!speaker->tag)
		speaker->tag = new_tag(api);
	if (message->begin) {
		flush(api, &speaker->old_tag);
		speaker->old_tag = speaker->tag;
		speaker->tag = new_tag(api);
	}
	for (size_t i = 0; i < message->n_withdraw; i++)
		if (!read_key(&declaration, message->withdraw[i]))
			lsping_db_binding_delete(api->db, &declaration.binding);
	for (size_t i = 0; i < message->n_announce; i++) {
		if (read_binding(&declaration, message->announce[i]))
			continue;
		declaration.binding.tag = speaker->tag;
		lsping_db_binding_set(api->db, &declaration.binding);
	}
	if (message->end)
		flush(api, &speaker->old_tag);
}

static bool receive(struct lsping_api *api, const Lsping__Pb__Announcement *message,
		    struct lsping_api_result *result)
{
	struct lsping_speaker *speaker;

	result->sequence = message->sequence;
	result->has_speaker = read_id(message->speaker, &result->speaker);
	if (!result->has_speaker)
		return fail_printable(result,
				      "the speaker's protocol or instance is out of range");
	if (message->version != LSPING_PROTO_VERSION)
		return fail_printable(result, "version %u is not supported, only %d",
				      message->version, LSPING_PROTO_VERSION);
	speaker = speaker_slot(api, &result->speaker);
	if (!speaker)
		return fail_printable(result, "there may be at most %d speakers",
				      LSPING_API_SPEAKERS_MAX);
	if (!check_message(api, speaker, message, result))
		return false;
	speaker->id = result->speaker;
	apply(api, speaker, message);
	return true;
}

bool lsping_api_receive(struct lsping_api *api, const uint8_t *data, size_t size,
			struct lsping_api_result *result)
{
	Lsping__Pb__Announcement *message = lsping__pb__announcement__unpack(NULL, size, data);
	bool applied;

	*result = (struct lsping_api_result){};
	if (!message)
		return fail_printable(result,
				      "it is not an Announcement, or lacks a required field");
	applied = receive(api, message, result);
	lsping__pb__announcement__free_unpacked(message, NULL);
	return applied;
}

static bool is_listed(const Lsping__Pb__Clients *clients, const struct lsping_speaker_id *wanted)
{
	struct lsping_speaker_id id;

	for (size_t i = 0; i < clients->n_clients; i++)
		if (read_id(clients->clients[i], &id) && same_id(&id, wanted))
			return true;
	return false;
}

void lsping_api_keep_only(struct lsping_api *api, const Lsping__Pb__Clients *clients)
{
	for (size_t i = 0; i < array_size(api->speakers); i++) {
		struct lsping_speaker *speaker = &api->speakers[i];

		if (speaker->tag && !is_listed(clients, &speaker->id)) {
			flush(api, &speaker->old_tag);
			flush(api, &speaker->tag);
		}
	}
}

bool lsping_api_is_loading(const struct lsping_api *api)
{
	for (size_t i = 0; i < array_size(api->speakers); i++)
		if (api->speakers[i].old_tag)
			return true;
	return false;
}
