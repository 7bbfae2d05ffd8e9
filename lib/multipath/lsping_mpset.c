// SPDX-License-Identifier: GPL-2.0-or-later
/* Reading and building multipath sets: RFC 8029 3.4.1.1.1, RFC 8012 6. */
#include <zebra.h>

#include "lib/base/lsping_cursor.h"
#include "lib/multipath/lsping_mpset.h"

#define VALUE_LEN     4
#define IPV6_LEN      16
#define MIN_MASK_BITS 32

#define FIRST_ADDRESS 0x7f000000U
#define LAST_ADDRESS  0x7fffffffU

#define SECTION_BYTES (LSPING_MPSET_BYTES - LSPING_MP_WRAPPING_LEN)

static const uint8_t mapped_prefix[IPV6_LEN - VALUE_LEN] = { [10] = 0xff, [11] = 0xff };

static bool is_mask(uint8_t type)
{
	return type == LSPING_MP_ADDRESS_MASK || type == LSPING_MP_LABEL_MASK;
}

static bool holds_addresses(uint8_t type)
{
	return type == LSPING_MP_ADDRESSES || type == LSPING_MP_RANGES ||
	       type == LSPING_MP_ADDRESS_MASK;
}

/* No field gives a set's family, but its addresses start with 127 or with ::ffff. */
static size_t width_of(const struct lsping_multipath *set)
{
	if (holds_addresses(set->type) && set->length >= IPV6_LEN &&
	    memcmp(set->data, mapped_prefix, sizeof(mapped_prefix)) == 0)
		return IPV6_LEN;
	return VALUE_LEN;
}

/* The number in the last four bytes of the index-th address or label. */
static uint32_t value_at(const uint8_t *data, size_t width, size_t index)
{
	struct lsping_cursor in = lsping_cursor(data + (index + 1) * width - VALUE_LEN, VALUE_LEN);

	return lsping_get32(&in);
}

static bool bit_is_set(const uint8_t *mask, size_t bit)
{
	return mask[bit / 8] & (0x80 >> (bit % 8));
}

static void set_bit(uint8_t *mask, size_t bit)
{
	mask[bit / 8] |= 0x80 >> (bit % 8);
}

/* A peer's set must never make us send to an address that routers would forward. */
static bool is_allowed(uint8_t type, uint64_t value)
{
	if (type == LSPING_MP_LABEL_MASK)
		return value <= LSPING_LABEL_MAX;
	return value >= FIRST_ADDRESS && value <= LAST_ADDRESS;
}

static void get_section(struct lsping_cursor *in, struct lsping_multipath *section)
{
	section->present = true;
	section->type = lsping_get8(in);
	section->length = lsping_get16(in);
	lsping_take(in, 1);
	section->data = lsping_take(in, section->length);
}

static bool length_is_valid(const struct lsping_multipath *set)
{
	size_t width = width_of(set);

	if (set->type == LSPING_MP_ADDRESSES)
		return set->length % width == 0;
	if (set->type == LSPING_MP_RANGES)
		return set->length % (2 * width) == 0;
	if (is_mask(set->type))
		return set->length == 0 || set->length >= width;
	return true;
}

/* The associated labels that follow are for routers that push entropy labels: we skip them. */
static bool unwrap(const struct lsping_multipath *set, struct lsping_multipath *addresses,
		   struct lsping_multipath *labels)
{
	struct lsping_cursor in = lsping_cursor(set->data, set->length);

	get_section(&in, addresses);
	get_section(&in, labels);
	return !in.overrun && length_is_valid(addresses) && length_is_valid(labels);
}

bool lsping_mp_well_formed(const struct lsping_multipath *set)
{
	struct lsping_multipath addresses, labels;

	if (!set->present || set->length == 0)
		return true;
	if (set->type == LSPING_MP_ADDRESSES_AND_LABELS)
		return unwrap(set, &addresses, &labels);
	return length_is_valid(set);
}

struct lsping_multipath lsping_mp_section(const struct lsping_multipath *set, bool labels)
{
	const struct lsping_multipath none = { .present = set->present };
	struct lsping_multipath section = *set, other;

	if (!set->present)
		return none;
	if (set->type == LSPING_MP_ADDRESSES_AND_LABELS &&
	    !(labels ? unwrap(set, &other, &section) : unwrap(set, &section, &other)))
		return none;
	if (labels ? section.type != LSPING_MP_LABEL_MASK : !holds_addresses(section.type))
		return none;
	return section.length && length_is_valid(&section) ? section : none;
}

/* The addresses of a set, or its labels if it has no addresses. */
static struct lsping_multipath main_section(const struct lsping_multipath *set)
{
	struct lsping_multipath addresses = lsping_mp_section(set, false);

	return addresses.length ? addresses : lsping_mp_section(set, true);
}

void lsping_mp_iter_init(struct lsping_mp_iter *iter, const struct lsping_multipath *set)
{
	*iter = (struct lsping_mp_iter){ .set = main_section(set) };
	iter->width = width_of(&iter->set);
}

static bool next_in_list(struct lsping_mp_iter *iter, uint32_t *value)
{
	while (iter->position < iter->set.length / iter->width) {
		*value = value_at(iter->set.data, iter->width, iter->position++);
		if (is_allowed(iter->set.type, *value))
			return true;
	}
	return false;
}

static bool next_in_ranges(struct lsping_mp_iter *iter, uint32_t *value)
{
	for (; iter->position < iter->set.length / iter->width; iter->position += 2) {
		uint32_t low = value_at(iter->set.data, iter->width, iter->position);
		uint32_t high = value_at(iter->set.data, iter->width, iter->position + 1);

		low = MAX(low, FIRST_ADDRESS);
		high = MIN(high, LAST_ADDRESS);
		*value = low + iter->offset++;
		if (*value <= high)
			return true;
		iter->offset = 0;
	}
	return false;
}

static bool next_in_mask(struct lsping_mp_iter *iter, uint32_t *value)
{
	uint64_t base = value_at(iter->set.data, iter->width, 0);
	const uint8_t *mask = iter->set.data + iter->width;

	while (iter->position < 8U * (iter->set.length - iter->width)) {
		uint32_t bit = iter->position++;

		if (!mask[bit / 8]) {
			iter->position = (bit | 7) + 1;
		} else if (bit_is_set(mask, bit) && is_allowed(iter->set.type, base + bit)) {
			*value = base + bit;
			return true;
		}
	}
	return false;
}

bool lsping_mp_next(struct lsping_mp_iter *iter, uint32_t *value)
{
	if (iter->set.length == 0 || iter->returned == LSPING_MP_MAX_VALUES)
		return false;
	iter->returned++;
	if (iter->set.type == LSPING_MP_ADDRESSES)
		return next_in_list(iter, value);
	if (iter->set.type == LSPING_MP_RANGES)
		return next_in_ranges(iter, value);
	return next_in_mask(iter, value);
}

bool lsping_mp_first(const struct lsping_multipath *set, uint32_t *value)
{
	struct lsping_mp_iter iter;
	uint32_t first;

	lsping_mp_iter_init(&iter, set);
	if (!lsping_mp_next(&iter, &first))
		return false;
	*value = first;
	return true;
}

unsigned int lsping_mp_count(const struct lsping_multipath *set)
{
	struct lsping_mp_iter iter;
	unsigned int count = 0;
	uint32_t value;

	lsping_mp_iter_init(&iter, set);
	while (lsping_mp_next(&iter, &value))
		count++;
	return count;
}

bool lsping_mp_contains(const struct lsping_multipath *set, uint32_t value)
{
	struct lsping_multipath section = main_section(set);
	size_t width = width_of(&section);
	size_t step = section.type == LSPING_MP_RANGES ? 2 : 1;

	if (section.length == 0 || !is_allowed(section.type, value))
		return false;
	if (is_mask(section.type)) {
		uint32_t base = value_at(section.data, width, 0);

		return value >= base && value - base < 8 * (section.length - width) &&
		       bit_is_set(section.data + width, value - base);
	}
	for (size_t i = 0; i < section.length / width; i += step)
		if (value >= value_at(section.data, width, i) &&
		    value <= value_at(section.data, width, i + step - 1))
			return true;
	return false;
}

void lsping_mpset_init(struct lsping_mpset *set, enum lsping_multipath_type type, int family)
{
	set->type = type;
	set->family = family;
	set->length = 0;
}

void lsping_mpset_init_like(struct lsping_mpset *set, const struct lsping_multipath *model)
{
	struct lsping_multipath section = main_section(model);

	lsping_mpset_init(set, section.type, width_of(&section) == IPV6_LEN ? AF_INET6 : AF_INET);
}

static size_t own_width(const struct lsping_mpset *set)
{
	return holds_addresses(set->type) && set->family == AF_INET6 ? IPV6_LEN : VALUE_LEN;
}

static void store_value(struct lsping_mpset *set, size_t offset, uint32_t value)
{
	struct lsping_writer out = lsping_writer(set->data + offset, own_width(set));

	if (own_width(set) == IPV6_LEN)
		lsping_put_bytes(&out, mapped_prefix, sizeof(mapped_prefix));
	lsping_put32(&out, value);
}

static bool append_value(struct lsping_mpset *set, uint32_t value, size_t times, size_t limit)
{
	if (set->length + times * own_width(set) > limit)
		return false;
	while (times--) {
		store_value(set, set->length, value);
		set->length += own_width(set);
	}
	return true;
}

static bool add_to_ranges(struct lsping_mpset *set, uint32_t value, size_t limit)
{
	size_t width = own_width(set);
	uint32_t last = set->length ? value_at(set->data, width, set->length / width - 1) : 0;

	if (value <= last)
		return false;
	if (value > last + 1)
		return append_value(set, value, 2, limit);
	store_value(set, set->length - width, value);
	return true;
}

/* A mask has a power of two of bits, and its base is a multiple of that. */
static bool widen_mask(struct lsping_mpset *set, uint32_t value, size_t limit)
{
	size_t width = own_width(set);
	uint32_t old_bits = set->length ? 8 * (set->length - width) : 0;
	uint32_t old_base = old_bits ? value_at(set->data, width, 0) : value;
	uint32_t low = MIN(value, old_base);
	uint64_t end = MAX((uint64_t)value + 1, (uint64_t)old_base + old_bits);
	uint8_t mask[SECTION_BYTES] = { 0 };
	uint32_t bits = MIN_MASK_BITS, base;

	while (bits <= LSPING_MP_MAX_VALUES && (uint64_t)low - low % bits + bits < end)
		bits *= 2;
	if (bits > LSPING_MP_MAX_VALUES || width + bits / 8 > limit)
		return false;

	base = low - low % bits;
	for (uint32_t bit = 0; bit < old_bits; bit++)
		if (bit_is_set(set->data + width, bit))
			set_bit(mask, old_base - base + bit);
	store_value(set, 0, base);
	memcpy(set->data + width, mask, bits / 8);
	set->length = width + bits / 8;
	return true;
}

static bool add_to_mask(struct lsping_mpset *set, uint32_t value, size_t limit)
{
	size_t width = own_width(set);
	bool covered = set->length && value >= value_at(set->data, width, 0) &&
		       value - value_at(set->data, width, 0) < 8 * (set->length - width);

	if (!covered && !widen_mask(set, value, limit))
		return false;
	set_bit(set->data + width, value - value_at(set->data, width, 0));
	return true;
}

bool lsping_mpset_add_within(struct lsping_mpset *set, uint32_t value, size_t limit)
{
	limit = MIN(limit, SECTION_BYTES);
	if (!is_allowed(set->type, value))
		return false;
	if (set->type == LSPING_MP_ADDRESSES)
		return append_value(set, value, 1, limit);
	if (set->type == LSPING_MP_RANGES)
		return add_to_ranges(set, value, limit);
	return is_mask(set->type) && add_to_mask(set, value, limit);
}

bool lsping_mpset_add(struct lsping_mpset *set, uint32_t value)
{
	return lsping_mpset_add_within(set, value, SECTION_BYTES);
}

unsigned int lsping_mpset_add_run(struct lsping_mpset *set, uint32_t first, unsigned int count)
{
	unsigned int added = 0;

	while (added < count && lsping_mpset_add(set, first + added))
		added++;
	return added;
}

static void put_section(struct lsping_writer *out, const struct lsping_mpset *section)
{
	size_t length = section ? section->length : 0;

	lsping_put8(out, length ? section->type : LSPING_MP_NONE);
	lsping_put16(out, length);
	lsping_put_zeros(out, 1);
	if (length)
		lsping_put_bytes(out, section->data, length);
}

void lsping_mpset_wrap(struct lsping_mpset *set)
{
	const struct lsping_mpset inner = *set;
	struct lsping_writer out = lsping_writer(set->data, sizeof(set->data));
	bool labels = inner.type == LSPING_MP_LABEL_MASK;

	put_section(&out, labels ? NULL : &inner);
	put_section(&out, labels ? &inner : NULL);
	lsping_put_zeros(&out, VALUE_LEN);
	set->type = LSPING_MP_ADDRESSES_AND_LABELS;
	set->length = lsping_writer_ok(&out) ? out.length : 0;
}

void lsping_mpset_intersect(struct lsping_mpset *set, const struct lsping_multipath *a,
			    const struct lsping_multipath *b)
{
	struct lsping_mp_iter iter;
	uint32_t value;

	lsping_mpset_init_like(set, a);
	lsping_mp_iter_init(&iter, a);
	while (lsping_mp_next(&iter, &value))
		if (lsping_mp_contains(b, value) && !lsping_mpset_add(set, value))
			return;
}

void lsping_mpset_copy(struct lsping_mpset *set, const struct lsping_multipath *from)
{
	struct lsping_multipath section = main_section(from);

	if (section.length > SECTION_BYTES) {
		lsping_mpset_intersect(set, &section, &section);
		return;
	}
	lsping_mpset_init_like(set, &section);
	set->length = section.length;
	if (section.length)
		memmove(set->data, section.data, section.length);
}

struct lsping_multipath lsping_mpset_view(const struct lsping_mpset *set)
{
	struct lsping_multipath view = {
		.present = true,
		.type = set->type,
		.length = set->length,
		.data = set->data,
	};
	uint32_t first;

	if (set->type != LSPING_MP_ADDRESSES_AND_LABELS && !lsping_mp_first(&view, &first))
		return (struct lsping_multipath){ .present = true };
	return view;
}
