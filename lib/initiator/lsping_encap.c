// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Encapsulation: what a request carries besides the LSP's own labels.
 */
#include <zebra.h>

#include "lib/initiator/lsping_encap.h"

bool lsping_encap_choose(struct lsping_first_hops *first_hops, struct lsping_result *result,
			 const struct lsping_forwarding *forwarding, struct lsping_failure *why)
{
	enum lsping_vccv_option vccv = result->request.vccv;

	/* RFC 8029 4.3: the request must not get past the egress to the customer. */
	first_hops->service_ttl = forwarding->service ? 1 : 0;
	if (!lsping_request_suits_fec(&result->request, forwarding->binding.fec.kind, why))
		return false;
	if (!lsping_fec_is_pseudowire(&forwarding->binding.fec))
		return true;

	if (vccv == LSPING_VCCV_CONTROL_WORD && !forwarding->control_word)
		return lsping_fail(
			why,
			"This pseudowire has no control word: use vccv router-alert or vccv ttl-expiry");
	if (result->request.non_ip && !forwarding->control_word)
		return lsping_fail(why, "This pseudowire has no control word, which non-ip needs");
	if (vccv == LSPING_VCCV_DEFAULT)
		vccv = forwarding->control_word ? LSPING_VCCV_CONTROL_WORD
						: LSPING_VCCV_ROUTER_ALERT;
	result->vccv = vccv;
	/* RFC 5085 5.1: every type has the channel header if there is a control word. */
	first_hops->ach = forwarding->control_word;
	/*
	 * With a control word or Router Alert, an expiring TTL would reach the far PE's control
	 * plane even if that VCCV type did not work.
	 */
	if (vccv != LSPING_VCCV_TTL_EXPIRY)
		first_hops->service_ttl = LSPING_LIMIT_TTL;
	return true;
}

struct lsping_fec lsping_encap_fec(const struct lsping_request *request,
				   const struct lsping_fec *fec)
{
	struct lsping_fec sent = *fec;

	if (request->deprecated_fec)
		lsping_fec_pw128_deprecate(&sent);
	return sent;
}

/* RFC 8029 3.2.17: a reserved label is accounted for by a Nil FEC. */
static bool insert_reserved(struct lsping_downstream *downstream, size_t at, mpls_label_t label)
{
	struct lsping_out_label *layer = &downstream->out_labels[at];

	if (downstream->out_label_count >= MIN(LSPING_STACK_MAX, LSPING_MAX_LABELS))
		return false;
	memmove(layer + 1, layer, (downstream->out_label_count++ - at) * sizeof(*layer));
	*layer = (struct lsping_out_label){ .label = label };
	lsping_fec_init_nil(&layer->fec, label);
	return true;
}

bool lsping_encap_add_labels(const struct lsping_result *result,
			     struct lsping_downstream *downstream)
{
	size_t bottom = downstream->out_label_count - 1;
	struct lsping_out_label *last = &downstream->out_labels[bottom];

	last->fec = lsping_encap_fec(&result->request, &last->fec);
	/* RFC 5085 5.1.2: straight above the pseudowire's label. */
	if (result->vccv == LSPING_VCCV_ROUTER_ALERT)
		return insert_reserved(downstream, bottom, LSPING_LABEL_ROUTER_ALERT);
	/* The GAL is in no mapping, so it is added only to the frame. It needs room there. */
	if (result->request.non_ip)
		return downstream->out_label_count < LSPING_MAX_LABELS;
	/* RFC 8029 4.2. */
	if (result->request.force_explicit_null)
		return insert_reserved(downstream, bottom + 1,
				       IS_IPADDR_V6(&result->source) ? LSPING_LABEL_IPV6_NULL
								     : LSPING_LABEL_IPV4_NULL);
	return true;
}
