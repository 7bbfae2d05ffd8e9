// SPDX-License-Identifier: GPL-2.0-or-later
/* What must hold for any message, tried on seeded random ones. */
#include <zebra.h>

#include "lib/codec/lsping_frame.h"
#include "tests/unit/codec/wire.h"

#define ROUNDS	    400
#define BUFFER_SIZE 8192

static struct lsping_msg original, again;
static uint8_t noise[256];

static void fill_random(void *to, size_t size)
{
	for (uint8_t *byte = to; size--; byte++)
		*byte = random_word();
}

static int random_family(void)
{
	return random_below(2) ? AF_INET : AF_INET6;
}

static struct ipaddr random_address(int family)
{
	union lsping_ip ip;

	fill_random(&ip, sizeof(ip));
	return lsping_ip_to_ipaddr(&ip, family);
}

static void random_ip(const struct lsping_fec *fec, union lsping_ip *ip)
{
	struct ipaddr address = random_address(fec->family);

	lsping_ip_from_ipaddr(ip, &address);
}

static void random_prefix(struct lsping_fec *fec)
{
	random_ip(fec, &fec->prefix.address);
	fec->prefix.length = random_below(fec->family == AF_INET ? 33 : 129);
	lsping_fec_clear_host_bits(fec);
	if (fec->kind == LSPING_FEC_VPN) {
		fill_random(fec->prefix.rd + 2, LSPING_RD_LEN - 2);
		fec->prefix.rd[1] = random_below(4);
	}
}

/* The kinds whose length or layout varies with their values. */
static void random_fec(struct lsping_fec *fec)
{
	static const uint8_t kinds[] = { LSPING_FEC_LDP,       LSPING_FEC_BGP,	LSPING_FEC_VPN,
					 LSPING_FEC_SR_PREFIX, LSPING_FEC_RSVP, LSPING_FEC_PW129,
					 LSPING_FEC_NIL };

	lsping_fec_init(fec, kinds[random_below(array_size(kinds))], random_family());
	if (fec->kind == LSPING_FEC_NIL) {
		fec->label = random_below(LSPING_LABEL_MAX + 1);
	} else if (fec->kind == LSPING_FEC_RSVP) {
		random_ip(fec, &fec->rsvp.endpoint);
		random_ip(fec, &fec->rsvp.extended_id);
		random_ip(fec, &fec->rsvp.sender);
		fec->rsvp.tunnel_id = random_word();
		fec->rsvp.lsp_id = random_word();
	} else if (fec->kind == LSPING_FEC_PW129) {
		random_ip(fec, &fec->pw129.sender);
		random_ip(fec, &fec->pw129.remote);
		for (int id = LSPING_PW129_IDS; id--;)
			assert_true(lsping_fec_pw129_set(fec, id, random_word(), noise + id,
							 random_below(13)));
	} else {
		random_prefix(fec);
	}
}

static void random_fecs(struct lsping_fec_stack *stack)
{
	stack->count = 1 + random_below(4);
	for (unsigned int i = 0; i < stack->count; i++)
		random_fec(&stack->fec[i]);
}

static void random_labels(struct lsping_label_stack *stack, bool with_ttl)
{
	stack->count = random_below(LSPING_MAX_LABELS + 1);
	for (unsigned int i = 0; i < stack->count; i++) {
		memset(&stack->entry[i], 0, sizeof(stack->entry[i]));
		stack->entry[i].label = 4 + random_below(LSPING_LABEL_MAX - 3);
		stack->entry[i].tc = random_below(8);
		*(with_ttl ? &stack->entry[i].ttl : &stack->entry[i].protocol) = random_word();
	}
}

static struct lsping_link_id random_link(void)
{
	int family = random_family();
	struct ipaddr address = random_address(family), interface = random_address(family);

	return random_below(2) ? lsping_link_id_numbered(&address, &interface)
			       : lsping_link_id_unnumbered(&address, random_word());
}

static struct lsping_multipath random_multipath(void)
{
	return (struct lsping_multipath){ true, 1 + random_below(10), random_below(40), noise };
}

static void random_mapping(struct lsping_mapping *mapping, bool dsmap)
{
	mapping->mtu = random_word();
	mapping->link = random_link();
	random_labels(&mapping->labels, false);
	if (random_below(2))
		mapping->multipath = random_multipath();
	if (dsmap)
		return;
	mapping->change_count = random_below(4);
	for (unsigned int i = 0; i < mapping->change_count; i++) {
		mapping->change[i].operation = 1 + random_below(2);
		mapping->change[i].peer =
			random_address(random_below(2) ? random_family() : AF_UNSPEC);
		random_fec(&mapping->change[i].fec);
	}
	mapping->member_count = random_below(4);
	for (unsigned int i = 0; i < mapping->member_count; i++)
		mapping->member[i] = (struct lsping_lag_member){
			.local_index = random_word(),
			.has_remote_index = random_below(2),
			.multipath = random_multipath(),
		};
}

static void random_message(struct lsping_msg *msg)
{
	fill_random(noise, sizeof(noise));
	lsping_msg_init(msg, LSPING_MSG_REPLY);
	msg->header.handle = random_word();
	random_fecs(&msg->target);
	msg->dsmap = random_below(2);
	for (unsigned int left = random_below(4); left; left--)
		random_mapping(lsping_msg_add_mapping(msg), msg->dsmap);
	for (unsigned int left = random_below(3); left; left--)
		random_fecs(&lsping_msg_add_reply_path(msg)->fecs);
	msg->has_incoming = random_below(2);
	msg->incoming.detailed = random_below(2);
	msg->incoming.link = random_link();
	random_labels(&msg->incoming.labels, true);
	msg->has_reply_order = random_below(2);
	msg->reply_order.count = random_below(6);
	fill_random(msg->reply_order.mode, sizeof(msg->reply_order.mode));
	msg->pad = (struct lsping_pad){ LSPING_PAD_COPY, random_below(20), noise, 3 };
}

static void assert_same_fecs(const struct lsping_fec_stack *a, const struct lsping_fec_stack *b)
{
	assert_int_equal(a->count, b->count);
	assert_memory_equal(a->fec, b->fec, a->count * sizeof(a->fec[0]));
}

static void assert_same_labels(const struct lsping_label_stack *a,
			       const struct lsping_label_stack *b)
{
	assert_int_equal(a->count, b->count);
	for (unsigned int i = 0; i < a->count; i++) {
		assert_int_equal(a->entry[i].label, b->entry[i].label);
		assert_int_equal(a->entry[i].tc, b->entry[i].tc);
		assert_int_equal(a->entry[i].ttl, b->entry[i].ttl);
		assert_int_equal(a->entry[i].protocol, b->entry[i].protocol);
	}
}

static void assert_same_mapping(const struct lsping_mapping *a, const struct lsping_mapping *b)
{
	assert_int_equal(ipaddr_cmp(&a->link.address, &b->link.address), 0);
	assert_int_equal(ipaddr_cmp(&a->link.interface, &b->link.interface), 0);
	assert_same_labels(&a->labels, &b->labels);
	assert_int_equal(a->multipath.length, b->multipath.length);
	assert_int_equal(a->change_count, b->change_count);
	for (unsigned int i = 0; i < a->change_count; i++)
		assert_true(lsping_fec_equal(&a->change[i].fec, &b->change[i].fec));
	assert_int_equal(a->member_count, b->member_count);
	for (unsigned int i = 0; i < a->member_count; i++)
		assert_int_equal(a->member[i].multipath.length, b->member[i].multipath.length);
}

static void test_decoding_undoes_encoding(void **state)
{
	uint8_t first[BUFFER_SIZE], second[BUFFER_SIZE];

	for (unsigned int seed = 0; seed < ROUNDS; seed++) {
		size_t length;

		seed_random(seed);
		random_message(&original);
		length = lsping_msg_encode(&original, first, sizeof(first));
		assert_int_equal(lsping_msg_decode(&again, first, length, 0), LSPING_DECODE_OK);
		assert_same_fecs(&original.target, &again.target);
		assert_int_equal(original.mapping_count, again.mapping_count);
		for (unsigned int i = 0; i < original.mapping_count; i++)
			assert_same_mapping(&original.mapping[i], &again.mapping[i]);
		assert_bytes(second, lsping_msg_encode(&again, second, sizeof(second)),
			     (struct bytes){ first, length });
	}
}

/* Exactly sized buffers, so that ASan sees one byte too many. */
static void test_encoding_stays_inside_any_buffer(void **state)
{
	for (unsigned int seed = 0; seed < ROUNDS; seed++) {
		size_t size;
		uint8_t *buf;

		seed_random(seed);
		random_message(&original);
		size = 1 + random_below(lsping_msg_length(&original) - 1);
		buf = malloc(size);
		assert_int_equal(lsping_msg_encode(&original, buf, size), 0);
		free(buf);
	}
}

static void test_damage_is_refused_or_settles(void **state)
{
	uint8_t first[BUFFER_SIZE], second[BUFFER_SIZE];
	unsigned int accepted = 0;

	for (unsigned int seed = 0; seed < 10 * ROUNDS; seed++) {
		uint8_t *damaged;
		size_t length;

		seed_random(seed);
		random_message(&original);
		length = lsping_msg_encode(&original, first, sizeof(first));
		length -= random_below(4) ? 0 : random_below(length);
		damaged = malloc(length);
		memcpy(damaged, first, length);
		for (unsigned int left = 1 + random_below(4); left; left--)
			damaged[random_below(length)] ^= 1 << random_below(8);

		if (lsping_msg_decode(&original, damaged, length, 0) == LSPING_DECODE_OK) {
			accepted++;
			length = lsping_msg_encode(&original, first, sizeof(first));
			assert_int_equal(lsping_msg_decode(&again, first, length, 0),
					 LSPING_DECODE_OK);
			assert_bytes(second, lsping_msg_encode(&again, second, sizeof(second)),
				     (struct bytes){ first, length });
		} else {
			assert_non_null(original.reason);
		}
		free(damaged);
	}
	assert_in_range(accepted, ROUNDS, 9 * ROUNDS);
}

static void test_fec_text_reads_back(void **state)
{
	for (unsigned int seed = 0; seed < ROUNDS; seed++) {
		char value[LSPING_FEC_STRLEN], text[2 * LSPING_FEC_STRLEN];
		struct lsping_fec fec, read;

		seed_random(seed);
		random_fec(&fec);
		snprintf(text, sizeof(text), "%s %s", lsping_fec_info(fec.kind)->id,
			 lsping_fec_str(&fec, value, sizeof(value)));
		read = fec_of(text);
		assert_memory_equal(&fec, &read, sizeof(fec));
	}
}

static void test_frames_read_back_and_notice_damage(void **state)
{
	for (unsigned int seed = 0; seed < ROUNDS; seed++) {
		struct lsping_frame frame = { .payload = noise }, read;
		uint8_t buf[LSPING_FRAME_HEADROOM + sizeof(noise)];
		uint16_t ethertype;
		size_t length;

		seed_random(seed);
		fill_random(noise, sizeof(noise));
		random_labels(&frame.labels, true);
		frame.source = random_address(random_family());
		frame.destination = random_address(ipaddr_family(&frame.source));
		frame.router_alert = random_below(2);
		frame.ach = random_below(2);
		frame.payload_length = 1 + random_below(sizeof(noise));
		length = lsping_frame_build(&frame, buf, sizeof(buf));
		ethertype = lsping_frame_ethertype(&frame);

		assert_int_equal(lsping_frame_parse(&read, ethertype, buf, length, 0),
				 LSPING_FRAME_OK);
		assert_same_labels(&frame.labels, &read.labels);
		assert_bytes(read.payload, read.payload_length,
			     (struct bytes){ noise, frame.payload_length });
		buf[length - 1 - random_below(frame.payload_length)] ^= 1 << random_below(8);
		assert_int_equal(lsping_frame_parse(&read, ethertype, buf, length, 0),
				 LSPING_FRAME_BAD_CHECKSUM);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_decoding_undoes_encoding),
		cmocka_unit_test(test_encoding_stays_inside_any_buffer),
		cmocka_unit_test(test_damage_is_refused_or_settles),
		cmocka_unit_test(test_fec_text_reads_back),
		cmocka_unit_test(test_frames_read_back_and_notice_damage),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}
