// SPDX-License-Identifier: GPL-2.0-or-later
/* The label stacks inside TLVs. */
#include <zebra.h>

#include "lib/codec/lsping_tlv.h"

/* The length says how many there are: senders need not set the bottom-of-stack bit. */
bool lsping_labels_decode(struct lsping_decoder *decoder, struct lsping_cursor *in,
			  struct lsping_label_stack *stack, enum lsping_label_form form)
{
	stack->count = 0;
	while (in->left)
		if (!lsping_label_stack_append(stack, lsping_label_unpack(lsping_get32(in), form)))
			return lsping_reject(decoder, LSPING_DECODE_TOO_MANY_LABELS,
					     "too many labels in a stack");
	return true;
}

void lsping_labels_encode(struct lsping_writer *out, const struct lsping_label_stack *stack,
			  enum lsping_label_form form)
{
	for (unsigned int i = 0; i < stack->count; i++)
		lsping_put32(out,
			     lsping_label_pack(&stack->entry[i], form, i + 1 == stack->count));
}
