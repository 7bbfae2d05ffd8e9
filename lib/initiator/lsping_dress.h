// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The labels and FECs that a request needs besides those of the LSP: VCCV and explicit null.
 */
#ifndef LSPING_DRESS_H
#define LSPING_DRESS_H

#include "lib/db/lsping_resolve.h"
#include "lib/initiator/lsping_launch.h"

/* Chooses the control channel: the result's vccv, and the launch's ach and service_ttl. */
bool lsping_dress_choose(struct lsping_launch *launch, struct lsping_result *result,
			 const struct lsping_forwarding *forwarding, struct lsping_failure *why);

/* Makes a downstream's layers those that the request is sent with. False if they do not fit. */
bool lsping_dress_layers(const struct lsping_result *result, struct lsping_downstream *downstream);

/* The FEC as it is sent: the deprecated form of FEC 128, if that was asked for. */
struct lsping_fec lsping_dress_fec(const struct lsping_request *request,
				   const struct lsping_fec *fec);

#endif /* LSPING_DRESS_H */
