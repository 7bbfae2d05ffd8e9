// SPDX-License-Identifier: GPL-2.0-or-later
/* Packets from real routers, in the public captures beside the source tree. */
#include <zebra.h>

#include "lib/base/lsping_cursor.h"
#include "lib/codec/lsping_frame.h"
#include "tests/unit/codec/wire.h"

#define FILE_HEADER_LEN	  24
#define LINK_TYPE_PPP	  9
#define PPP_MPLS	  0x0281
#define COOKED_HEADER_LEN 16

struct capture {
	uint8_t bytes[4096];
	struct lsping_cursor in;
	bool is_ppp;
};

static struct lsping_frame frame;

/* Both files were written on little-endian machines. */
static uint32_t get_little(struct lsping_cursor *in)
{
	return __builtin_bswap32(lsping_get32(in));
}

static void open_capture(struct capture *capture, const char *name)
{
	const char *top = getenv("top_srcdir");
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/../shared/captures/%s", top ? top : ".", name);
	file = fopen(path, "rb");
	if (!file) {
		print_message("%s: %s\n", path, strerror(errno));
		skip();
		return;
	}
	capture->in = lsping_cursor(capture->bytes,
				    fread(capture->bytes, 1, sizeof(capture->bytes), file));
	fclose(file);
	lsping_take(&capture->in, FILE_HEADER_LEN - 4);
	capture->is_ppp = get_little(&capture->in) == LINK_TYPE_PPP;
}

/* The next echo message, or NULL. */
static const struct lsping_msg *next_message(struct capture *capture, unsigned int options)
{
	while (capture->in.left) {
		enum lsping_frame_status status;
		struct lsping_cursor packet;
		uint16_t ethertype;
		uint32_t length;

		lsping_take(&capture->in, 8);
		length = get_little(&capture->in);
		lsping_take(&capture->in, 4);
		packet = lsping_get_cursor(&capture->in, length);
		lsping_take(&packet, capture->is_ppp ? 2 : COOKED_HEADER_LEN - 2);
		ethertype = lsping_get16(&packet);
		if (capture->is_ppp)
			ethertype = ethertype == PPP_MPLS ? LSPING_ETHERTYPE_MPLS
							  : LSPING_ETHERTYPE_IPV4;

		status = lsping_frame_parse(&frame, ethertype, packet.next, packet.left, options);
		if (status == LSPING_FRAME_NOT_UDP)
			continue;
		assert_int_equal(status, LSPING_FRAME_OK);
		return decode((struct bytes){ frame.payload, frame.payload_length },
			      LSPING_DECODE_OK);
	}
	return NULL;
}

/* The expected values are the ones tshark shows. */
static void test_ldp_ping(void **state)
{
	struct capture capture = { 0 };

	open_capture(&capture, "lspping-fec-ldp.pcap");
	for (uint32_t sequence = 1; sequence <= 5; sequence++) {
		const struct lsping_msg *msg = next_message(&capture, 0);
		uint64_t sent = msg->header.sent;
		uint8_t buf[64];

		assert_int_equal(frame.labels.entry[0].label, 100688);
		assert_int_equal(frame.ip_ttl, 64);
		assert_false(frame.router_alert);
		assert_address(&frame.destination, "127.0.0.1");
		assert_int_equal(msg->header.type, LSPING_MSG_REQUEST);
		assert_int_equal(msg->header.handle, 0);
		assert_int_equal(msg->header.sequence, sequence);
		assert_fec(&msg->target.fec[0], "ldp 12.1.1.1/32");
		assert_bytes(buf, lsping_msg_encode(msg, buf, sizeof(buf)),
			     (struct bytes){ frame.payload, frame.payload_length });

		msg = next_message(&capture, 0);
		assert_address(&frame.source, "10.20.0.1");
		assert_int_equal(frame.destination_port, 4786);
		assert_int_equal(msg->header.return_code, LSPING_RC_EGRESS);
		assert_int_equal(msg->header.return_subcode, 0);
		assert_int_equal(msg->header.sequence, sequence);
		assert_int_equal(msg->header.sent, sent);
	}
	assert_null(next_message(&capture, 0));
}

/* The UDP checksum in this capture is wrong, for tshark too. */
static void test_ntp_timestamps(void **state)
{
	struct capture capture = { 0 };
	const struct lsping_msg *msg;

	open_capture(&capture, "lsp-ping-timestamp.pcap");
	msg = next_message(&capture, LSPING_FRAME_TRUST_CHECKSUM);
	assert_int_equal(frame.source_port, LSPING_PORT);
	assert_int_equal(msg->header.sent, 0xe30e8abb53893faf);
	assert_int_equal(msg->header.received, 0xe30e8abb53d8f0c7);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_ldp_ping),
		cmocka_unit_test(test_ntp_timestamps),
	};

	return cmocka_run_group_tests(tests, NULL, release_bytes);
}
