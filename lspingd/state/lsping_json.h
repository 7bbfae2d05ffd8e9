// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The daemon's state as JSON.
 *
 * All state is rendered here, once. `json` commands print the result, the YANG state is served
 * from it, and the text of the show commands is laid out from it. So every key is a node of the
 * model, in camelCase, at the same place, and an entry of a keyed list has its key first. The
 * caller owns what these functions return.
 */
#ifndef LSPING_JSON_H
#define LSPING_JSON_H

#include "lib/lsping_compat.h"

#include "lib/json.h"

#include "lib/initiator/lsping_result.h"

struct lsping_binding_list;
struct lsping_kept_survey;
struct lsping_monitor;
struct lsping_run;

/* A run without its probes or paths, and an array of every run in that form. */
struct json_object *lsping_json_run_summary(const struct lsping_run *run);
struct json_object *lsping_json_runs(void);

/* The probes or paths: the key of their array, one of them, and the whole array as a member. */
const char *lsping_json_entries_key(const struct lsping_result *result);
struct json_object *lsping_json_entry(const struct lsping_result *result, uint32_t index);
void lsping_json_add_entries(struct json_object *json, const struct lsping_result *result);

/* For a request that was refused before it became a run. */
struct json_object *lsping_json_failure(const char *reason);

/* With neither a prefix nor a label, every binding passes. */
struct lsping_binding_filter {
	struct prefix prefix; /* or family 0 */
	mpls_label_t label;   /* or MPLS_INVALID_LABEL */
};

/*
 * Gives one binding at a time in order of FEC, and then NULL. The database may change between two
 * calls: a binding that has gone by its turn is left out, and so is a new one.
 */
struct lsping_binding_list *lsping_binding_list_new(const struct lsping_binding_filter *filter);
struct json_object *lsping_binding_list_next(struct lsping_binding_list *list);
void lsping_binding_list_free(struct lsping_binding_list *list);

struct json_object *lsping_json_status(void);
struct json_object *lsping_json_survey(const struct lsping_kept_survey *kept);
struct json_object *lsping_json_monitor(const struct lsping_monitor *monitor);

/* Audits the tables as they stand, and lists at most this many findings. */
#define LSPING_JSON_FINDINGS_MAX 1000
struct json_object *lsping_json_audit(void);

/* Arrays of all that there are. */
struct json_object *lsping_json_surveys(void);
struct json_object *lsping_json_monitors(void);

/*
 * Helpers for building JSON. Those that add a member leave out a value that is unknown or empty.
 */
void lsping_json_add_text(struct json_object *json, const char *key, const char *text);
void lsping_json_add_address(struct json_object *json, const char *key,
			     const struct ipaddr *address);
void lsping_json_add_time(struct json_object *json, const char *key, time_t when);
void lsping_json_add_fec(struct json_object *json, const struct lsping_fec *fec);
void lsping_json_add_target(struct json_object *json, const struct lsping_target *target);
void lsping_json_add_explanations(struct json_object *json, const struct lsping_result *result);
void lsping_json_append_finding(struct json_object *array, const struct lsping_finding *finding,
				const char *description);
void lsping_json_add_trace(struct json_object *json, const struct lsping_result *trace);
struct json_object *lsping_json_add_object(struct json_object *json, const char *key);
struct json_object *lsping_json_add_array(struct json_object *json, const char *key);
struct json_object *lsping_json_append_object(struct json_object *array);

/* Appends an object whose "index" is its position, from 1: the key of a list that has no other. */
struct json_object *lsping_json_append_indexed(struct json_object *array);

/* Helpers for reading it. A missing member reads as `absent`, or as 0. */
const char *lsping_json_str(const struct json_object *json, const char *key, const char *absent);
int64_t lsping_json_int(const struct json_object *json, const char *key);

/* A missing array has no elements. Returns NULL past the end. */
struct json_object *lsping_json_at(const struct json_object *array, size_t index);

/* The JSON key of the first `length` characters of a node's name: "rtt-us" gives "rttUs". */
#define LSPING_JSON_KEY_SIZE 64
const char *lsping_json_key(const char *name, size_t length, char key[LSPING_JSON_KEY_SIZE]);

#endif /* LSPING_JSON_H */
