// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hands the model's configuration to the parts of the daemon.
 *
 * The callbacks of single leaves are empty. A container or a list entry is read whole: in
 * pre_validate to check it, and again in apply_finish to apply it.
 */
#include <zebra.h>

#include "lib/base/lsping_parse.h"
#include "lspingd/nb/lsping_nb.h"

#include "lspingd/nb/lsping_nb_adapter.h"
#include "lspingd/responder/lsping_responder.h"
#include "lspingd/run/lsping_run.h"
#include "lspingd/watch/lsping_monitor.h"
#include "lspingd/watch/lsping_survey.h"
#include "lspingd/zapi/lsping_static.h"

static bool flag(const struct lyd_node *parent, const char *name)
{
	return lsping_yang_leaf_is(parent, name, "true");
}

/* The model has checked the form of the leaves that these three read. */
static mpls_label_t optional_label(const struct lyd_node *parent, const char *name)
{
	const char *text = lsping_yang_leaf(parent, name);
	mpls_label_t label = MPLS_INVALID_LABEL;

	if (text)
		lsping_parse_label(text, &label, NULL);
	return label;
}

static struct ipaddr optional_address(const struct lyd_node *parent, const char *name)
{
	const char *text = lsping_yang_leaf(parent, name);
	struct ipaddr address = {};

	if (text)
		lsping_parse_address(text, &address, NULL);
	return address;
}

static uint32_t milliseconds(const struct lyd_node *parent, const char *name)
{
	uint32_t value = 0;

	lsping_parse_seconds(lsping_yang_leaf(parent, name), &value, NULL);
	return value;
}

static int validation_result(struct nb_cb_pre_validate_args *args, bool valid,
			     const struct lsping_failure *why)
{
	const char *name = lsping_yang_leaf(args->dnode, "name");

	if (valid)
		return NB_OK;
	if (name)
		snprintf(args->errmsg, args->errmsg_len, "%s %s: %s", args->dnode->schema->name,
			 name, why->text);
	else
		strlcpy(args->errmsg, why->text, args->errmsg_len);
	return NB_ERR_VALIDATION;
}

static void read_filter(const struct lyd_node *entry, struct lsping_responder_config *config)
{
	struct lsping_filter_config *filter =
		lsping_yang_leaf_is(entry, "family", "ipv6") ? config->ipv6 : config->ipv4;

	if (lsping_yang_leaf_is(entry, "use", "reply"))
		filter += LSPING_FILTER_REPLY;
	else if (lsping_yang_leaf_is(entry, "use", "proxy"))
		filter += LSPING_FILTER_PROXY;
	else
		filter += LSPING_FILTER_SOURCE;

	if (lsping_yang_leaf_is(entry, "type", "access-list"))
		filter->access_list = lsping_yang_leaf(entry, "name");
	else
		filter->prefix_list = lsping_yang_leaf(entry, "name");
}

static void configure_responder(const struct lyd_node *root)
{
	const struct lyd_node *responder = yang_dnode_get(root, "responder");
	const struct lyd_node *child;
	struct lsping_responder_config config = {
		.disabled = !flag(responder, "enable"),
		.hide_fec = flag(responder, "hide-fec"),
		.bundle_draft = flag(root, "link-bundle-draft"),
		.no_router_alert = flag(root, "no-router-alert"),
		.any_return_path = flag(responder, "any-return-path"),
		.explain = flag(responder, "explain"),
		.explain_type = yang_dnode_get_uint16(root, "explain-code-point"),
		.rate_total = yang_dnode_get_uint32(responder, "rate-limit-total"),
		.rate_per_source = yang_dnode_get_uint32(responder, "rate-limit-per-source"),
		.reply_size = yang_dnode_get_uint16(responder, "max-reply-size"),
	};

	LY_LIST_FOR (lyd_child(responder), child)
		if (strcmp(child->schema->name, "filter") == 0)
			read_filter(child, &config);
	lsping_responder_configure(&config);
}

static bool read_run_config(const struct lyd_node *root, struct lsping_run_config *config,
			    struct lsping_failure *why)
{
	const char *order = lsping_yang_leaf(root, "reply-order");

	*config = (struct lsping_run_config){
		.no_router_alert = flag(root, "no-router-alert"),
		.link_bundle_draft = flag(root, "link-bundle-draft"),
		.explain = flag(root, "explain"),
		.explain_type = yang_dnode_get_uint16(root, "explain-code-point"),
	};
	return !order || lsping_reply_choices_parse(order, &config->order, why);
}

static int root_validate(struct nb_cb_pre_validate_args *args)
{
	struct lsping_run_config config;
	struct lsping_failure why;

	return validation_result(args, read_run_config(args->dnode, &config, &why), &why);
}

static void configure_root(const struct lyd_node *root)
{
	struct lsping_run_config config;
	struct lsping_failure why;

	if (read_run_config(root, &config, &why))
		lsping_run_configure(&config);
	configure_responder(root);
}

static void root_apply(struct nb_cb_apply_finish_args *args)
{
	configure_root(args->dnode);
}

static void interface_apply(struct nb_cb_apply_finish_args *args)
{
	lsping_responder_set_interface(lsping_yang_leaf(args->dnode, "name"),
				       flag(args->dnode, "enable") ? LSPING_INTERFACE_ENABLE
								   : LSPING_INTERFACE_DISABLE);
}

static int interface_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY)
		lsping_responder_set_interface(lsping_yang_leaf(args->dnode, "name"),
					       LSPING_INTERFACE_DEFAULT);
	return NB_OK;
}

static bool read_fec(const struct lyd_node *entry, struct lsping_static_fec *fec,
		     struct lsping_failure *why)
{
	memset(fec, 0, sizeof(*fec));
	strlcpy(fec->name, lsping_yang_leaf(entry, "name"), sizeof(fec->name));
	fec->pipe = flag(entry, "pipe");
	fec->peer = optional_address(entry, "peer");
	return lsping_fec_parse(&fec->fec, lsping_yang_leaf(entry, "value"), why);
}

static int fec_validate(struct nb_cb_pre_validate_args *args)
{
	struct lsping_static_fec fec;
	struct lsping_failure why;

	return validation_result(args, read_fec(args->dnode, &fec, &why), &why);
}

static void fec_apply(struct nb_cb_apply_finish_args *args)
{
	struct lsping_static_fec fec;
	struct lsping_failure why;

	if (read_fec(args->dnode, &fec, &why))
		lsping_static_fec_set(&fec);
}

static int fec_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY)
		lsping_static_fec_delete(lsping_yang_leaf(args->dnode, "name"));
	return NB_OK;
}

static enum lsping_role binding_role(const struct lyd_node *entry)
{
	if (lsping_yang_leaf_is(entry, "role", "ingress"))
		return LSPING_ROLE_INGRESS;
	return lsping_yang_leaf_is(entry, "role", "egress") ? LSPING_ROLE_EGRESS
							    : LSPING_ROLE_TRANSIT;
}

/* The model's pattern has checked the form: NAME[:implicit-null], between slashes. */
static bool read_out_stack(const char *text, struct lsping_static_binding *binding,
			   struct lsping_failure *why)
{
	while (text && *text) {
		size_t name_length = strcspn(text, ":/");

		if (binding->out_count == array_size(binding->out))
			return lsping_fail(why, "out has at most %zu FECs",
					   array_size(binding->out));
		snprintf(binding->out[binding->out_count].name, LSPING_NAME_SIZE, "%.*s",
			 (int)name_length, text);
		binding->out[binding->out_count++].implicit_null = text[name_length] == ':';
		text += strcspn(text, "/");
		text += *text == '/';
	}
	return true;
}

static bool read_binding(const struct lyd_node *entry, struct lsping_static_binding *binding,
			 struct lsping_failure *why)
{
	const char *route = lsping_yang_leaf(entry, "route");
	const char *reverse = lsping_yang_leaf(entry, "reverse");
	const char *fault;

	memset(binding, 0, sizeof(*binding));
	strlcpy(binding->name, lsping_yang_leaf(entry, "name"), sizeof(binding->name));
	strlcpy(binding->reverse, reverse ? reverse : "", sizeof(binding->reverse));
	binding->role = binding_role(entry);
	binding->label = optional_label(entry, "label");
	binding->remote_label = optional_label(entry, "remote-label");
	binding->peer = optional_address(entry, "peer");
	binding->control_word = flag(entry, "control-word");
	if (route && !lsping_parse_prefix(route, &binding->route, why))
		return false;
	if (!read_out_stack(lsping_yang_leaf(entry, "out"), binding, why))
		return false;

	fault = lsping_static_binding_check(binding);
	return !fault || lsping_fail(why, "%s", fault);
}

static int binding_validate(struct nb_cb_pre_validate_args *args)
{
	struct lsping_static_binding binding;
	struct lsping_failure why;

	return validation_result(args, read_binding(args->dnode, &binding, &why), &why);
}

static void binding_apply(struct nb_cb_apply_finish_args *args)
{
	struct lsping_static_binding binding;
	struct lsping_failure why;

	if (read_binding(args->dnode, &binding, &why))
		lsping_static_binding_set(&binding);
}

static int binding_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY)
		lsping_static_binding_delete(lsping_yang_leaf(args->dnode, "name"),
					     binding_role(args->dnode));
	return NB_OK;
}

static bool read_monitor_target(const char *text, struct lsping_target *target,
				struct lsping_failure *why)
{
	struct lsping_request request;

	if (!lsping_target_parse(text, target, why))
		return false;
	lsping_request_init(&request, LSPING_RUN_PING);
	request.target = *target;
	return lsping_request_validate(&request, why);
}

static bool read_monitor(const struct lyd_node *entry, struct lsping_monitor_config *config,
			 struct lsping_failure *why)
{
	const char *kind = lsping_yang_leaf(entry, "kind");

	memset(config, 0, sizeof(*config));
	config->interval_ms = milliseconds(entry, "interval");
	config->timeout_ms = milliseconds(entry, "timeout");
	config->thresholds.down_after = yang_dnode_get_uint32(entry, "down-after");
	config->thresholds.up_after = yang_dnode_get_uint32(entry, "up-after");
	if (!kind)
		return read_monitor_target(lsping_yang_leaf(entry, "target"), &config->target,
					   why);

	config->kinds = lsping_target_group_kinds(strcmp(kind, "all") == 0 ? NULL : kind);
	return true;
}

static int monitor_validate(struct nb_cb_pre_validate_args *args)
{
	struct lsping_monitor_config config;
	struct lsping_failure why;

	return validation_result(args, read_monitor(args->dnode, &config, &why), &why);
}

static void monitor_apply(struct nb_cb_apply_finish_args *args)
{
	struct lsping_monitor_config config;
	struct lsping_failure why;

	if (read_monitor(args->dnode, &config, &why))
		lsping_monitor_set(lsping_yang_leaf(args->dnode, "name"), &config);
}

static int monitor_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY)
		lsping_monitor_delete(lsping_yang_leaf(args->dnode, "name"));
	return NB_OK;
}

/* clang-format off */
static const struct {
	const char *xpath;
	struct nb_callbacks cbs;
} handlers[] = {
	{ LSPING_YANG_ROOT, {
		.pre_validate = root_validate,
		.apply_finish = root_apply,
	} },
	{ LSPING_YANG_ROOT "/responder/interface", {
		.apply_finish = interface_apply,
		.destroy = interface_destroy,
	} },
	{ LSPING_YANG_ROOT "/fec", {
		.pre_validate = fec_validate,
		.apply_finish = fec_apply,
		.destroy = fec_destroy,
	} },
	{ LSPING_YANG_ROOT "/binding", {
		.pre_validate = binding_validate,
		.apply_finish = binding_apply,
		.destroy = binding_destroy,
	} },
	{ LSPING_YANG_ROOT "/monitor", {
		.pre_validate = monitor_validate,
		.apply_finish = monitor_apply,
		.destroy = monitor_destroy,
	} },
};
/* clang-format on */

static int create_nothing(struct nb_cb_create_args *args)
{
	return NB_OK;
}

static int modify_nothing(struct nb_cb_modify_args *args)
{
	return NB_OK;
}

static int destroy_nothing(struct nb_cb_destroy_args *args)
{
	return NB_OK;
}

void lsping_nb_config_bind(const struct lysc_node *snode, const char *xpath,
			   struct nb_callbacks *cbs)
{
	for (size_t i = 0; i < array_size(handlers); i++)
		if (strcmp(handlers[i].xpath, xpath) == 0)
			*cbs = handlers[i].cbs;

	if (lsping_nb_needs_create(snode))
		cbs->create = create_nothing;
	if (lsping_nb_needs_modify(snode))
		cbs->modify = modify_nothing;
	if (lsping_nb_needs_destroy(snode) && !cbs->destroy)
		cbs->destroy = destroy_nothing;
}

void lsping_nb_config_init(void)
{
	configure_root(yang_dnode_get(running_config->dnode, LSPING_YANG_ROOT));
}
