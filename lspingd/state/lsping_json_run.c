// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The result of a ping or a trace as JSON.
 */
#include <zebra.h>

#include "lspingd/state/lsping_json.h"

#include "lib/codec/lsping_codes.h"
#include "lib/report/lsping_report.h"
#include "lspingd/run/lsping_run.h"

static void add_nonzero(struct json_object *json, const char *key, uint32_t value)
{
	if (value)
		json_object_int_add(json, key, value);
}

static void add_if_set(struct json_object *json, const char *key, bool flag)
{
	if (flag)
		json_object_boolean_true_add(json, key);
}

static void add_labels(struct json_object *json, const mpls_label_t *labels, size_t count)
{
	struct json_object *array = count ? lsping_json_add_array(json, "labels") : NULL;

	for (size_t i = 0; i < count; i++)
		json_object_array_add(array, json_object_new_int64(labels[i]));
}

static void add_arrival(struct json_object *json, const struct lsping_request_arrival *arrival)
{
	lsping_json_add_address(json, "address", &arrival->address);
	lsping_json_add_address(json, "interfaceAddress", &arrival->interface_address);
	add_nonzero(json, "interfaceIndex", arrival->interface_index);
	add_nonzero(json, "memberIndex", arrival->member_index);
	add_labels(json, arrival->labels, arrival->label_count);
}

static void add_return_path(struct json_object *json, const struct lsping_return_path *return_path)
{
	json_object_string_add(json, "check",
			       lsping_return_path_check_keyword(return_path->check));
	add_nonzero(json, "returnCode", return_path->code);
	add_nonzero(json, "replyPathCode", return_path->path_code);
	if (return_path->has_fec)
		lsping_json_add_fec(json, &return_path->fec);
	add_labels(json, return_path->labels, return_path->label_count);
}

static void add_fec_fallback(struct json_object *json, const struct lsping_fec_fallback *fallback)
{
	lsping_json_add_fec(lsping_json_add_object(json, "notValidated"), fallback->not_validated);
	if (fallback->substitute)
		lsping_json_add_fec(lsping_json_add_object(json, "substitute"),
				    fallback->substitute);
}

static void add_reply(struct json_object *json, const struct lsping_probe *probe)
{
	lsping_json_add_address(json, "from", &probe->from);
	json_object_int_add(json, "returnCode", probe->code);
	json_object_int_add(json, "returnSubcode", probe->subcode);
	json_object_int_add(json, "replyMode", probe->reply_mode);
	json_object_int_add(json, "rttUs", probe->rtt_us);
	if (probe->fallback)
		json_object_string_add(json, "fallback", lsping_fallback_keyword(probe->fallback));
	add_if_set(json, "fromProxy", probe->from_proxy);
	add_nonzero(json, "erroredTlv", probe->errored_tlv);
	if (probe->fec_fallback)
		add_fec_fallback(json, probe->fec_fallback);
	if (probe->arrival)
		add_arrival(lsping_json_add_object(json, "arrival"), probe->arrival);
	if (probe->return_path)
		add_return_path(lsping_json_add_object(json, "returnPath"), probe->return_path);
}

/* "from" is kept for echo replies, so whatever came instead has its own keys. */
static void add_outcome(struct json_object *json, const struct lsping_probe *probe)
{
	const char letter[] = { lsping_probe_letter(probe), '\0' };

	json_object_string_add(json, "result", letter);
	json_object_string_add(json, "outcome", lsping_outcome_keyword(probe->outcome));
	if (probe->outcome == LSPING_PROBE_REPLY) {
		add_reply(json, probe);
	} else if (probe->outcome == LSPING_PROBE_ICMP) {
		lsping_json_add_address(json, "icmpFrom", &probe->from);
		json_object_int_add(json, "icmpType", probe->icmp_type);
		json_object_int_add(json, "icmpCode", probe->icmp_code);
		add_nonzero(json, "icmpMtu", probe->icmp_mtu);
	} else if (probe->outcome == LSPING_PROBE_NOT_SENT) {
		json_object_string_add(json, "sendError", safe_strerror(probe->error));
	}

	if (probe->reply_error != LSPING_REPLY_ERROR_NONE)
		json_object_string_add(json, "droppedReply",
				       lsping_reply_error_keyword(probe->reply_error));
	add_if_set(json, "late", probe->late);
	add_nonzero(json, "duplicates", probe->duplicates);
	add_nonzero(json, "serviceTtl", probe->service_ttl);
}

static void add_link(struct json_object *json, const struct lsping_hop_downstream *downstream)
{
	lsping_json_add_text(json, "interface", downstream->interface);
	lsping_json_add_text(json, "member", downstream->member);
	lsping_json_add_address(json, "nexthop",
				IS_IPADDR_NONE(&downstream->interface_address)
					? &downstream->address
					: &downstream->interface_address);
}

static void add_changes(struct json_object *array, const struct lsping_hop_downstream *downstream)
{
	for (size_t i = 0; i < downstream->change_count; i++) {
		const struct lsping_hop_change *change = &downstream->changes[i];
		struct json_object *json = lsping_json_append_object(array);

		json_object_string_add(json, "operation", change->push ? "push" : "pop");
		lsping_json_add_fec(json, &change->fec);
		lsping_json_add_address(json, "peer", &change->peer);
	}
}

static void add_downstream_labels(struct json_object *json,
				  const struct lsping_hop_downstream *downstream)
{
	struct json_object *labels, *protocols;

	if (downstream->label_count == 0)
		return;
	labels = lsping_json_add_array(json, "labels");
	protocols = lsping_json_add_array(json, "labelProtocols");
	for (size_t i = 0; i < downstream->label_count; i++) {
		const struct lsping_hop_label *label = &downstream->labels[i];

		json_object_array_add(labels, json_object_new_int64(label->label));
		json_object_array_add(protocols, json_object_new_string(lsping_protocol_keyword(
							 label->protocol)));
	}
}

static void add_downstream(struct json_object *json,
			   const struct lsping_hop_downstream *downstream)
{
	add_link(json, downstream);
	lsping_json_add_address(json, "downstream", &downstream->address);
	add_nonzero(json, "interfaceIndex", downstream->interface_index);
	add_nonzero(json, "mtu", downstream->mtu);
	add_if_set(json, "unlabelled", downstream->unlabelled);
	add_nonzero(json, "memberCount", downstream->member_count);
	add_nonzero(json, "memberIndex", downstream->member_index);
	add_nonzero(json, "remoteMemberIndex", downstream->remote_member);
	add_downstream_labels(json, downstream);
}

static void add_fec_stack(struct json_object *json, const struct lsping_hop *hop)
{
	struct json_object *stack =
		hop->fec_count ? lsping_json_add_array(json, "fecStack") : NULL;

	for (size_t i = 0; i < hop->fec_count; i++)
		lsping_json_add_fec(lsping_json_append_object(stack), &hop->fecs[i]);
}

/* A path that ends at a hop takes no branch, but a reply with just one still has its labels. */
static const struct lsping_hop_downstream *downstream_of(const struct lsping_step *step)
{
	if (!step->downstream && step->hop->downstream_count == 1)
		return step->hop->downstreams;
	return step->downstream;
}

static void add_hop(struct json_object *json, const struct lsping_step *step)
{
	const struct lsping_hop *hop = step->hop;
	const struct lsping_hop_downstream *downstream = downstream_of(step);
	struct json_object *changes;

	json_object_int_add(json, "ttl", hop->ttl);
	add_outcome(json, &hop->probe);
	add_if_set(json, "dsmap", hop->dsmap);
	add_if_set(json, "noMapping", hop->no_mapping);
	add_if_set(json, "mispredicted", hop->mispredicted);
	add_if_set(json, "noBundleInfo", hop->no_lag_info);
	add_if_set(json, "hidesPaths", hop->hides_paths);
	if (hop->hides_paths) {
		add_nonzero(json, "addressesTried", hop->addresses_tried);
		add_nonzero(json, "nexthopsFound", hop->branches_found);
	}
	add_fec_stack(json, hop);
	add_nonzero(json, "tunnelsEnded", hop->tunnels_ended);

	lsping_json_add_array(json, "labels");
	changes = lsping_json_add_array(json, "fecChanges");
	if (!downstream)
		return;
	add_downstream(json, downstream);
	add_changes(changes, downstream);
	if (hop->probe.code == LSPING_RC_SEE_DDMAP) {
		json_object_int_add(json, "downstreamCode", downstream->code);
		json_object_int_add(json, "downstreamSubcode", downstream->subcode);
	}
}

static void add_verdict(struct json_object *json, const struct lsping_verdict *verdict)
{
	json_object_string_add(json, "status", lsping_status_keyword(verdict->status));
	if (verdict->reason != LSPING_REASON_NONE)
		json_object_string_add(json, "reason", lsping_reason_keyword(verdict->reason));
	if (verdict->status != LSPING_STATUS_OK && verdict->hop)
		json_object_int_add(json, "faultTtl", verdict->hop->ttl);
	lsping_json_add_address(json, "witness", &verdict->witness);
}

static void add_path(struct json_object *json, const struct lsping_result *result,
		     const struct lsping_path *path)
{
	const struct lsping_hop_downstream *first_hop =
		path->step_count ? downstream_of(path->steps) : NULL;
	struct json_object *hops;
	char diagnosis[LSPING_DIAGNOSIS_SIZE];

	add_verdict(json, &path->verdict);
	lsping_json_add_text(json, "diagnosis",
			     lsping_diagnose_path(result, path, diagnosis, sizeof(diagnosis)));
	if (!result->request.non_ip)
		lsping_json_add_address(json, "destination", &path->destination);
	if (first_hop)
		add_downstream(lsping_json_add_object(json, "ingress"), first_hop);

	hops = lsping_json_add_array(json, "hops");
	for (size_t i = 1; i < path->step_count; i++)
		add_hop(lsping_json_append_object(hops), &path->steps[i]);
}

static void add_probe(struct json_object *json, const struct lsping_probe *probe)
{
	json_object_int_add(json, "sequence", probe->sequence);
	json_object_int_add(json, "size", probe->size);
	add_outcome(json, probe);
	if (probe->first_hop)
		add_link(json, probe->first_hop);
}

static void add_totals(struct json_object *json, const struct lsping_result *result)
{
	json_object_int_add(json, "sent", result->sent);
	json_object_int_add(json, "received", result->received);
	json_object_int_add(json, "lateReplies", result->late);
	json_object_int_add(json, "duplicateReplies", result->duplicates);
	json_object_int_add(json, "droppedReplies", result->dropped);
	add_nonzero(json, "rechecksSent", result->rechecks);
	add_nonzero(json, "rechecksAnswered", result->rechecks_answered);
	if (result->received) {
		json_object_int_add(json, "rttMinUs", result->rtt_min_us);
		json_object_int_add(json, "rttAvgUs",
				    (int64_t)(result->rtt_sum_us / result->received));
		json_object_int_add(json, "rttMaxUs", result->rtt_max_us);
	}
	if (result->request.type == LSPING_RUN_SWEEP)
		add_nonzero(json, "largestSize", result->largest_size);
	if (lsping_request_is_trace(&result->request)) {
		json_object_int_add(json, "pathsFound", result->paths_ok);
		json_object_int_add(json, "pathsBroken", result->paths_broken);
		json_object_int_add(json, "pathsUnexplored", result->paths_unexplored);
		add_nonzero(json, "hopsHidingPaths", result->hiding_hops);
	}
}

/* Until the target is resolved there is no FEC, and what was typed stands in for it. */
static void add_target_and_fec(struct json_object *json, const struct lsping_result *result)
{
	const char *after_keyword;

	lsping_json_add_target(json, &result->request.target);
	after_keyword = strchr(lsping_json_str(json, "target", ""), ' ');
	if (result->fec.kind != LSPING_FEC_NONE)
		lsping_json_add_fec(json, &result->fec);
	else if (after_keyword)
		json_object_string_add(json, "fec", after_keyword + 1);
	if (lsping_request_is_widened(&result->request))
		lsping_json_add_address(json, "matchedAddress", &result->request.address);
	lsping_json_add_address(json, "source", &result->source);
	lsping_json_add_address(json, "lostSource", &result->lost_source);
	add_if_set(json, "nonIp", result->request.non_ip);
	if (!result->request.non_ip)
		lsping_json_add_address(json, "destination", &result->destination);
}

static void add_summary(struct json_object *json, const struct lsping_result *result)
{
	char diagnosis[LSPING_DIAGNOSIS_SIZE];

	json_object_string_add(json, "type", lsping_run_type_keyword(result->request.type));
	json_object_string_add(json, "state", lsping_run_state_keyword(result->state));
	add_target_and_fec(json, result);
	json_object_boolean_add(json, "success", result->success);
	lsping_json_add_text(json, "error", result->start_failure);
	lsping_json_add_text(json, "bypass", result->bypass);
	if (result->state != LSPING_STATE_RUNNING) {
		add_verdict(json, &result->verdict);
		lsping_json_add_text(json, "diagnosis",
				     lsping_diagnose(result, diagnosis, sizeof(diagnosis)));
	}
	add_totals(json, result);
	lsping_json_add_explanations(json, result);
}

const char *lsping_json_entries_key(const struct lsping_result *result)
{
	return lsping_request_is_trace(&result->request) ? "paths" : "probes";
}

struct json_object *lsping_json_entry(const struct lsping_result *result, uint32_t index)
{
	struct json_object *json = json_object_new_object();

	if (lsping_request_is_trace(&result->request)) {
		json_object_int_add(json, "index", index + 1);
		add_path(json, result, result->paths[index]);
	} else {
		add_probe(json, &result->probes[index]);
	}
	return json;
}

void lsping_json_add_entries(struct json_object *json, const struct lsping_result *result)
{
	struct json_object *array = lsping_json_add_array(json, lsping_json_entries_key(result));

	for (uint32_t i = 0; i < lsping_result_entries(result); i++)
		json_object_array_add(array, lsping_json_entry(result, i));
}

void lsping_json_add_trace(struct json_object *json, const struct lsping_result *trace)
{
	add_summary(json, trace);
	lsping_json_add_entries(json, trace);
}

struct json_object *lsping_json_run_summary(const struct lsping_run *run)
{
	const struct lsping_result *result = lsping_run_result(run);
	struct json_object *json = json_object_new_object();

	json_object_int_add(json, "id", lsping_run_id(run));
	lsping_json_add_time(json, "started", lsping_run_started(run));
	json_object_int_add(json, "elapsedMs",
			    (int64_t)MIN(lsping_run_elapsed_us(run) / 1000, UINT32_MAX));
	add_summary(json, result);
	if (result->probe_count && result->probes[0].first_hop)
		add_downstream(lsping_json_add_object(json, "ingress"),
			       result->probes[0].first_hop);
	return json;
}

struct json_object *lsping_json_runs(void)
{
	struct json_object *array = json_object_new_array();

	for (struct lsping_run *run = lsping_run_next(NULL); run; run = lsping_run_next(run))
		json_object_array_add(array, lsping_json_run_summary(run));
	return array;
}

struct json_object *lsping_json_failure(const char *reason)
{
	struct json_object *json = json_object_new_object();

	json_object_boolean_false_add(json, "success");
	json_object_string_add(json, "error", reason);
	return json;
}
