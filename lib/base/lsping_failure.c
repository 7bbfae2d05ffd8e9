// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a function failed, in words for the operator. */
#include <zebra.h>

#include "lib/base/lsping_failure.h"

bool lsping_fail(struct lsping_failure *why, const char *format, ...)
{
	va_list args;

	if (!why)
		return false;
	va_start(args, format);
	vsnprintfrr(why->text, sizeof(why->text), format, args);
	va_end(args);
	return false;
}
