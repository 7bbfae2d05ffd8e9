// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The exact lines that an operator reads, for runs on the simulated network.
 */
#include <zebra.h>

#include "tests/unit/initiator/sim_figures.h"

static void test_ping(void **state)
{
	sim_ldp_line(4);
	sim_request(LSPING_RUN_PING, 4)->repeat = 2;
	sim_run();
	assert_string_equal(
		sim.text,
		"Pinging LDP 192.0.2.4/32 from 192.0.2.1, 2 requests, timeout 2 s\n"
		"! 1 192.0.2.4  egress for the FEC  1.000 ms\n"
		"! 2 192.0.2.4  egress for the FEC  1.000 ms\n"
		"2 sent, 2 received, 100% success, round trip min/avg/max 1.000/1.000/1.000 ms\n"
		"The LSP is good: 192.0.2.4 is the egress of LDP 192.0.2.4/32.\n");
}

static void test_good_and_broken_trace(void **state)
{
	sim_ldp_line(4);
	sim_request(LSPING_RUN_TRACE, 4);
	sim_run();
	assert_string_equal(
		sim.text,
		"Tracing LDP 192.0.2.4/32 from 192.0.2.1, timeout 2 s\n"
		"  0 192.0.2.1  via 10.0.0.2  MRU 1500  labels 102 (LDP)\n"
		"L 1 192.0.2.2  via 10.0.1.3  MRU 1500  labels 103 (LDP)  1.000 ms\n"
		"L 2 192.0.2.3  via 10.0.2.4  MRU 1500  labels implicit-null (LDP)  1.000 ms\n"
		"! 3 192.0.2.4  egress for the FEC                        1.000 ms\n"
		"The LSP is good: 192.0.2.4 is the egress of LDP 192.0.2.4/32.\n");

	lsping_db_label_delete(sim_db(3), LSPING_SOURCE_KERNEL, 103);
	sim_run();
	assert_string_equal(
		sim.text,
		"Tracing LDP 192.0.2.4/32 from 192.0.2.1, timeout 2 s\n"
		"  0 192.0.2.1  via 10.0.0.2  MRU 1500  labels 102 (LDP)\n"
		"L 1 192.0.2.2  via 10.0.1.3  MRU 1500  labels 103 (LDP)  1.000 ms\n"
		"N 2 192.0.2.3  no label entry at depth 1                 1.000 ms\n"
		"Broken at hop 2: 192.0.2.2 sends label 103, and 192.0.2.3 has no forwarding entry for it, or accepts no labels on its interface 10.0.1.3.\n"
		"If the label is no longer 192.0.2.3's, the router before sends a stale one. If it is, check the forwarding table and the interface there: with lspingd, \"show mpls oam audit\".\n"
		"To ask the routers for the cause: traceroute mpls ldp 192.0.2.4/32 explain\n");
}

static void test_nested_tunnels(void **state)
{
	sim_hierarchical();
	sim_make_uniform();
	sim_run();
	assert_string_equal(
		sim.text,
		"Tracing LDP 192.0.2.6/32 from 192.0.2.1, timeout 2 s\n"
		"  0 192.0.2.1  via 10.0.0.2  MRU 1500  labels 102 (LDP)\n"
		"l 1 192.0.2.2  via 10.0.1.3  MRU 1500  labels 203/304/105 (RSVP/RSVP/LDP)  1.000 ms\n"
		"    +- push RSVP 192.0.2.5 tunnel-id 2 sender 192.0.2.2 lsp-id 1, peer 192.0.2.5\n"
		"    | +- push RSVP 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 1, peer 192.0.2.4\n"
		"L 2 | | 192.0.2.3  via 10.0.2.4  MRU 1500  labels implicit-null/304/105 (RSVP/RSVP/LDP)  1.000 ms\n"
		"! 3 | | 192.0.2.4  egress of the tunnel                      1.000 ms\n"
		"    | +- end of RSVP 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 1\n"
		"L 3 | 192.0.2.4  via 10.0.3.5  MRU 1500  labels implicit-null/105 (RSVP/LDP)  1.000 ms\n"
		"! 4 | 192.0.2.5  egress of the tunnel                      1.000 ms\n"
		"    +- end of RSVP 192.0.2.5 tunnel-id 2 sender 192.0.2.2 lsp-id 1\n"
		"L 4 192.0.2.5  via 10.0.4.6  MRU 1500  labels implicit-null (LDP)  1.000 ms\n"
		"! 5 192.0.2.6  egress for the FEC                        1.000 ms\n"
		"The LSP is good: 192.0.2.6 is the egress of LDP 192.0.2.6/32.\n");
}

static void test_tail_that_is_passed_over(void **state)
{
	sim_ldp_over_rsvp(true);
	sim_run();
	assert_string_equal(
		sim.text,
		"Tracing LDP 192.0.2.5/32 from 192.0.2.1, timeout 2 s\n"
		"  0 192.0.2.1  via 10.0.0.2  MRU 1500  labels 102 (LDP)\n"
		"l 1 192.0.2.2  via 10.0.1.3  MRU 1500  labels 203/104 (RSVP/LDP)  1.000 ms\n"
		"    +- push RSVP 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 1, peer 192.0.2.4\n"
		"L 2 | 192.0.2.3  via 10.0.2.4  MRU 1500  labels implicit-null/104 (RSVP/LDP)  1.000 ms\n"
		"- 3 | 10.0.2.4  passed over: no TTL expires here after the tunnel\n"
		"    +- end of RSVP 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 1\n"
		"! 3 192.0.2.5  egress for the FEC                        1.000 ms\n"
		"The LSP is good: 192.0.2.5 is the egress of LDP 192.0.2.5/32.\n");
}

static void test_stitches(void **state)
{
	sim_stitched();
	sim_run();
	assert_string_equal(
		sim.text,
		"Tracing LDP 192.0.2.6/32 from 192.0.2.1, timeout 2 s\n"
		"  0 192.0.2.1  via 10.0.0.2  MRU 1500  labels 102 (LDP)\n"
		"L 1 192.0.2.2  via 10.0.1.3  MRU 1500  labels 103 (LDP)  1.000 ms\n"
		"l 2 192.0.2.3  via 10.0.2.4  MRU 1500  labels 204 (BGP)  1.000 ms\n"
		"    pop LDP 192.0.2.6/32\n"
		"    push BGP 192.0.2.6/32, peer 10.0.2.4\n"
		"l 3 192.0.2.4  via 10.0.3.5  MRU 1500  labels 305 (RSVP)  1.000 ms\n"
		"    pop BGP 192.0.2.6/32\n"
		"    push RSVP 192.0.2.6 tunnel-id 3 sender 192.0.2.4 lsp-id 1, peer 192.0.2.6\n"
		"L 4 192.0.2.5  via 10.0.4.6  MRU 1500  labels implicit-null (RSVP)  1.000 ms\n"
		"! 5 192.0.2.6  egress for the FEC                        1.000 ms\n"
		"The LSP is good: 192.0.2.6 is the egress of LDP 192.0.2.6/32.\n");
}

static void test_broken_downstream(void **state)
{
	const char *summary;

	sim_two_diamonds();
	sim.link[4].drops = true;
	sim_run();
	summary = strstr(sim.text, "Paths: ");
	assert_non_null(summary);
	assert_string_equal(
		summary,
		"Paths: 2 found, 2 broken, 0 unexplored; 18 requests sent\n"
		"Rechecks: 64 sent, 5 answered\n"
		"2 of 4 paths are broken. They all fail on the link from 192.0.2.4 to 10.0.4.5. Broken at hop 3: 192.0.2.4 sends label 105 to 10.0.4.5, and nothing answers from there on.\n"
		"192.0.2.5 answers other requests, so this one is lost on its way there. Check that link.\n"
		"To ask the routers for the cause: traceroute mpls multipath ldp 192.0.2.7/32 explain\n");
	assert_string_equal(
		sim.dot,
		"digraph lsp {\n"
		"  label=\"LDP 192.0.2.7/32: 2 found, 2 broken, 0 unexplored\";\n"
		"  rankdir=LR;\n"
		"  graph [fontname=Helvetica];\n"
		"  node [shape=box, style=rounded, fontname=Helvetica];\n"
		"  edge [fontname=Helvetica, fontsize=10];\n"
		"  \"192.0.2.1\" -> \"192.0.2.2\" [label=\"10.0.0.2\\n102\"];\n"
		"  \"192.0.2.2\" -> \"192.0.2.4\" [label=\"10.0.2.4\\n104\"];\n"
		"  \"10.0.4.5+0\" [label=\"?\", style=dashed];\n"
		"  \"192.0.2.4\" -> \"10.0.4.5+0\" [label=\"10.0.4.5\\n105\\nBROKEN: no-reply\", color=red, fontcolor=red, penwidth=3];\n"
		"  \"192.0.2.4\" -> \"192.0.2.6\" [label=\"10.0.5.6\\n106\"];\n"
		"  \"192.0.2.6\" -> \"192.0.2.7\" [label=\"10.0.7.7\\nimplicit-null\"];\n"
		"  \"192.0.2.1\" -> \"192.0.2.3\" [label=\"10.0.1.3\\n103\"];\n"
		"  \"192.0.2.3\" -> \"192.0.2.4\" [label=\"10.0.3.4\\n104\"];\n"
		"}\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SIM_TEST(test_ping),	       SIM_TEST(test_good_and_broken_trace),
		SIM_TEST(test_nested_tunnels), SIM_TEST(test_tail_that_is_passed_over),
		SIM_TEST(test_stitches),       SIM_TEST(test_broken_downstream),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
