// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Findings as JSON: this router's, and those that a run has asked for.
 */
#include <zebra.h>

#include "lspingd/state/lsping_json.h"

#include "lib/report/lsping_report.h"

void lsping_json_append_finding(struct json_object *array, const struct lsping_finding *finding,
				const char *description)
{
	struct json_object *json = lsping_json_append_indexed(array);
	char remedy[LSPING_FINDING_TEXT_SIZE];

	json_object_string_add(json, "kind", lsping_finding_kind(finding));
	json_object_int_add(json, "cause", finding->cause);
	if (finding->label != MPLS_INVALID_LABEL)
		json_object_int_add(json, "label", finding->label);
	lsping_json_add_fec(json, &finding->fec);
	lsping_json_add_text(json, "interface", finding->ifname);
	json_object_string_add(json, "description", description);
	json_object_string_add(json, "remedy",
			       lsping_finding_remedy(finding, remedy, sizeof(remedy)));
}

static void add_explanation(struct json_object *json, const struct lsping_explanation *explanation)
{
	char text[LSPING_FINDING_TEXT_SIZE];
	struct json_object *findings;

	if (explanation->ttl || explanation->local)
		json_object_int_add(json, "ttl", explanation->ttl);
	lsping_json_add_address(json, "from", &explanation->router);
	json_object_string_add(json, "outcome", lsping_explanation_keyword(explanation->outcome));
	if (explanation->omitted)
		json_object_boolean_true_add(json, "truncated");
	findings = lsping_json_add_array(json, "findings");
	for (unsigned int i = 0; i < explanation->finding_count; i++)
		lsping_json_append_finding(
			findings, &explanation->findings[i],
			lsping_describe_finding(explanation, i, text, sizeof(text)));
}

void lsping_json_add_explanations(struct json_object *json, const struct lsping_result *result)
{
	const struct lsping_explanations *all = &result->explanations;
	struct json_object *array =
		all->first ? lsping_json_add_array(json, "explanations") : NULL;
	char text[LSPING_DIAGNOSIS_SIZE];

	for (const struct lsping_explanation *one = all->first; one; one = one->next)
		add_explanation(lsping_json_append_indexed(array), one);
	if (all->trace)
		json_object_string_add(json, "traceDiagnosis",
				       lsping_diagnose(all->trace, text, sizeof(text)));
	if (all->unasked)
		json_object_int_add(json, "pathsUnexplained", all->unasked);
}
