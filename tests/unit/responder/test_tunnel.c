// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tunnels and stitches at a transit router: the figures of RFC 6424.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include "tests/unit/responder/lsping_rig.h"

#define LDP    "ldp 192.0.2.6/32"
#define BGP    "bgp 192.0.2.6/32"
#define RSVP_A "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 1"
#define RSVP_B "rsvp 192.0.2.5 tunnel-id 2 sender 192.0.2.2 lsp-id 1"
#define ENDING "rsvp 192.0.2.2 tunnel-id 3 sender 192.0.2.1 lsp-id 1"
#define NIL    "nil-fec 0"

static void transit(const char *fec, mpls_label_t in, const char *out, const char *labels)
{
	char hops[64];

	snprintf(hops, sizeof(hops), "10.0.23.3 dev east labels %s", labels);
	build_label(rig.db, in, LSPING_OWNER_OTHER, hops);
	build_declared(rig.db,
		       &(struct build_lsp){
			       .fec = fec, .role = LSPING_ROLE_TRANSIT, .label = in, .out = out });
}

static void tail(mpls_label_t label)
{
	build_local(rig.db, ENDING, LSPING_ROLE_EGRESS, label);
	if (label != LSPING_LABEL_IMPLICIT_NULL)
		build_label(rig.db, label, LSPING_OWNER_OTHER, "- dev lo");
}

static void test_pushes_go_innermost_first(void **state)
{
	transit(LDP, 20, RSVP_A ";" RSVP_B ";" LDP, "100/200/21");
	assert_string_equal(rig_trace(LDP, "20", "20:1"), "15/0");
	assert_string_equal(rig_downstream(0), "10.0.23.3 100(rsvp)/200(rsvp)/21(ldp), "
					       "push rsvp 192.0.2.5 @192.0.2.5, "
					       "push rsvp 192.0.2.4 @192.0.2.4");
	assert_int_equal(rig.reply.mapping[0].return_code, 0);
	assert_string_equal(rig_ping(LDP, "20:1"), "8/1");

	rig.env.hide_fec = true;
	assert_string_equal(rig_trace(LDP, "20", "20:1"), "15/0");
	assert_string_equal(rig_downstream(0), "10.0.23.3 100(unknown)/200(unknown)/21(ldp), "
					       "push nil-fec 0, push nil-fec 0");
}

static void test_a_push_names_its_peer_unless_hidden(void **state)
{
	rig_ldp_transit("192.0.2.4/32", 40, 41);
	build_local(rig.db, BGP, LSPING_ROLE_TRANSIT, 20);
	build_label(rig.db, 20, LSPING_OWNER_BGP, "10.0.23.3 dev east labels 41/144");
	build_route(rig.db, "192.0.2.6/32", LSPING_OWNER_BGP,
		    "10.0.23.3 dev east labels 41/144 via 192.0.2.4 1");

	assert_string_equal(rig_trace(BGP, "20", "20:1"), "15/0");
	assert_string_equal(rig_downstream(0),
			    "10.0.23.3 41(ldp)/144(bgp), push ldp 192.0.2.4/32 @192.0.2.3");
	rig.env.hide_fec = true;
	rig_trace(BGP, "20", "20:1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 41(unknown)/144(bgp), push nil-fec 0");
}

static void test_implicit_nulls_keep_their_place(void **state)
{
	transit(LDP, 20, RSVP_A ";null " LDP, "100");
	assert_string_equal(rig_trace(LDP, "20", "20:1"), "15/0");
	assert_string_equal(rig_downstream(0),
			    "10.0.23.3 100(rsvp)/3(ldp), push rsvp 192.0.2.4 @192.0.2.4");

	transit(RSVP_B, 50, NULL, "51");
	assert_string_equal(rig_trace(RSVP_B ";" LDP, "50/3", "50:1"), "8/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 51(rsvp)/3(unknown)");
	assert_string_equal(rig_trace(RSVP_A ";" LDP, "50/3", "50:1"), "4/2");

	rig_request(RSVP_B ";" LDP);
	rig_mapping("224.0.0.2", "");
	assert_string_equal(rig_send("50:1"), "8/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 51(rsvp)/3(unknown)");
}

static void test_a_label_with_no_fec_is_pushed_as_nil(void **state)
{
	transit(LDP, 20, "-;" LDP, "100/21");
	assert_string_equal(rig_trace(LDP, "20", "20:1"), "15/0");
	assert_string_equal(rig_downstream(0), "10.0.23.3 100(unknown)/21(ldp), push nil-fec 0");
}

static void test_a_pipe_is_not_reported(void **state)
{
	transit(LDP, 20, "pipe " RSVP_A ";" LDP, "100/21");
	assert_string_equal(rig_trace(LDP, "20", "20:1"), "8/1");
	assert_string_equal(rig_downstream(0), "192.0.2.4 21(ldp)");

	/* At its tail the pipe's label comes unannounced. */
	tail(70);
	assert_string_equal(rig_trace(LDP, "20", "70/20:1"), "8/1");
}

static void test_stitch(void **state)
{
	transit(LDP, 20, BGP, "21");
	assert_string_equal(rig_trace(LDP, "20", "20:1"), "15/0");
	assert_string_equal(
		rig_downstream(0),
		"10.0.23.3 21(bgp), pop ldp 192.0.2.6/32, push bgp 192.0.2.6/32 @10.0.23.3");
	assert_string_equal(rig_trace("generic 192.0.2.6/32", "20", "20:1"), "8/1");
	assert_string_equal(rig_trace(NIL, "20", "20:1"), "15/0");
	assert_string_equal(rig_downstream(0),
			    "10.0.23.3 21(bgp), pop nil-fec 0, push bgp 192.0.2.6/32 @10.0.23.3");

	/* Under a wrong FEC, a stitch must not let the trace go on as if all were well. */
	assert_string_equal(rig_trace("ldp 192.0.2.9/32", "20", "20:1"), "4/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 21(bgp)");
}

static void test_hidden_stitches(void **state)
{
	rig.env.hide_fec = true;
	transit(LDP, 20, BGP, "21");
	assert_string_equal(rig_trace(LDP, "20", "20:1"), "15/0");
	assert_string_equal(rig_downstream(0),
			    "10.0.23.3 21(unknown), pop ldp 192.0.2.6/32, push nil-fec 0");

	assert_string_equal(rig_trace(NIL, "20", "20:1"), "8/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 21(unknown)");
}

static void test_stitch_into_a_hierarchy(void **state)
{
	transit(BGP, 20, RSVP_A ";" LDP, "100/21");
	assert_string_equal(rig_trace(BGP, "20", "20:1"), "15/0");
	assert_string_equal(rig_downstream(0),
			    "10.0.23.3 100(rsvp)/21(ldp), pop bgp 192.0.2.6/32, "
			    "push ldp 192.0.2.6/32 @192.0.2.4, "
			    "push rsvp 192.0.2.4 @192.0.2.4");
}

static void test_tail_after_penultimate_hop_popping(void **state)
{
	transit(LDP, 20, NULL, "21");
	tail(3);
	assert_string_equal(rig_trace(ENDING ";" LDP, "3/20", "20:1"), "3/2");
	assert_int_equal(rig.reply.mapping_count, 0);
	assert_string_equal(rig_trace(LDP, "3/20", "20:1"), "8/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 21(ldp)");

	assert_string_equal(rig_trace(NIL ";" LDP, "3/20", "20:1"), "3/2");
	assert_string_equal(rig_trace(RSVP_A ";" LDP, "3/20", "20:1"), "4/2");
	assert_string_equal(rig_ping(ENDING ";" LDP, "20:1"), "8/1");

	assert_string_equal(rig_trace(ENDING ";" LDP, "3/99", "99:1"), "11/1");
	assert_string_equal(rig_trace(RSVP_A ";" LDP, "3/99", "99:1"), "4/2");
}

static void test_tail_that_pops_its_own_label(void **state)
{
	transit(LDP, 20, NULL, "21");
	tail(70);
	assert_string_equal(rig_trace(ENDING ";" LDP, "70/20", "70:1/20:3"), "3/2");
	assert_string_equal(rig_trace(LDP, "70/20", "70:1/20:3"), "8/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 21(ldp)");
	assert_string_equal(rig_trace(ENDING ";" LDP, "3/20", "20:1"), "10/2");
	assert_string_equal(rig_ping(LDP, "70:3/20:3"), "not ours");
}

static void test_tunnel_and_lsp_end_together(void **state)
{
	build_local(rig.db, "ldp 192.0.2.2/32", LSPING_ROLE_EGRESS, 3);
	tail(70);
	assert_string_equal(rig_trace(ENDING ";ldp 192.0.2.2/32", "70/3", "70:1"), "3/2");
	assert_string_equal(rig_trace("ldp 192.0.2.2/32", "70/3", "70:1"), "3/1");
	assert_string_equal(rig_trace(ENDING ";" NIL, "70/3", "70:1"), "3/2");
	assert_string_equal(rig_trace(ENDING ";" LDP, "70/3", "70:1"), "4/1");

	/* A ping carries the FEC of a tunnel that ended some hops back. */
	assert_string_equal(rig_ping(RSVP_A ";ldp 192.0.2.2/32", ""), "3/1");
	assert_string_equal(rig_ping(ENDING ";" LDP, "70"), "4/1");
}

static void test_a_tunnel_excuses_the_interface_from_ldp(void **state)
{
	rig_ldp_transit("192.0.2.6/32", 20, 21);
	rig_request(LDP);
	rig_mapping("10.0.25.2", "3/20");
	rig.arrival.ifindex = build_link(rig.db, "north", "10.0.25.2/24");
	assert_string_equal(rig_send("20:1"), "8/1");
}

static void test_stale_fecs_are_popped(void **state)
{
	transit(LDP, 20, NULL, "21");
	rig_request(RSVP_A ";" LDP);
	rig_mapping("224.0.0.2", "");
	assert_string_equal(rig_send("20:1"), "15/0");
	assert_string_equal(rig_downstream(0), "10.0.23.3 21(ldp), pop rsvp 192.0.2.4");
}

static void test_a_dsmap_gets_no_changes_and_no_tail(void **state)
{
	transit(LDP, 20, RSVP_A ";" LDP, "100/21");
	tail(3);
	rig_request(ENDING ";" LDP);
	rig_mapping("10.0.12.2", "3/20");
	rig.request.dsmap = true;
	assert_string_equal(rig_send("20:1"), "8/1");
	assert_string_equal(rig_downstream(0), "10.0.23.3 100(rsvp)/21(ldp)");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(test_pushes_go_innermost_first),
		rig_test(test_a_push_names_its_peer_unless_hidden),
		rig_test(test_implicit_nulls_keep_their_place),
		rig_test(test_a_label_with_no_fec_is_pushed_as_nil),
		rig_test(test_a_pipe_is_not_reported),
		rig_test(test_stitch),
		rig_test(test_hidden_stitches),
		rig_test(test_stitch_into_a_hierarchy),
		rig_test(test_tail_after_penultimate_hop_popping),
		rig_test(test_tail_that_pops_its_own_label),
		rig_test(test_tunnel_and_lsp_end_together),
		rig_test(test_a_tunnel_excuses_the_interface_from_ldp),
		rig_test(test_stale_fecs_are_popped),
		rig_test(test_a_dsmap_gets_no_changes_and_no_tail),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
