// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Maps current FRR's names onto FRR 8.4. Include it straight after <zebra.h>.
 */
#ifndef LSPING_COMPAT_H
#define LSPING_COMPAT_H

#include <zebra.h>

#if __has_include("lib/frrevent.h")

#include "lib/frrevent.h"

#else /* FRR 8.4 */

#define LSPING_FRR_8

/* A struct tag has no other alias. This renames members too, so it must precede their headers. */
#define event	   thread
#define event_loop thread_master

#include "lib/thread.h"

#define EVENT_ARG		THREAD_ARG
#define EVENT_FD		THREAD_FD
#define EVENT_VAL		THREAD_VAL
#define event_add_event		thread_add_event
#define event_add_read		thread_add_read
#define event_add_timer		thread_add_timer
#define event_add_timer_msec	thread_add_timer_msec
#define event_add_timer_tv	thread_add_timer_tv
#define event_add_write		thread_add_write
#define event_call		thread_call
#define event_cancel		thread_cancel
#define event_cancel_event	thread_cancel_event
#define event_fetch		thread_fetch
#define event_is_scheduled	thread_is_scheduled
#define event_master_create	thread_master_create
#define event_master_free	thread_master_free
#define event_should_yield	thread_should_yield
#define event_timer_remain_msec thread_timer_remain_msec

#define frr_runstatedir frr_vtydir

#endif /* FRR 8.4 */

#include "lib/stream.h"

/* The start of a ZAPI opaque message that zebra itself sends. Current FRR adds the sender. */
static inline void lsping_opaque_put_header(struct stream *s, uint32_t type)
{
	stream_putl(s, type);
	stream_putw(s, 0);
#ifndef LSPING_FRR_8
	stream_putc(s, 0);
	stream_putw(s, 0);
	stream_putl(s, 0);
#endif
}

#endif /* LSPING_COMPAT_H */
