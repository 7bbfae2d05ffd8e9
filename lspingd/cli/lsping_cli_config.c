// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The `mpls oam` configuration lines.
 *
 * Each `no` form takes the whole line, as frr-reload sends it, or only as much as names it.
 */
#include <zebra.h>

#include "lspingd/cli/lsping_cli.h"

#include "lib/codec/lsping_explain.h"
#include "lspingd/cli/lsping_config_edit.h"
#include "lspingd/cli/lsping_syntax.h"
#include "lspingd/responder/lsping_responder.h"

/* The tokens of a command that follow "[no] mpls oam". */
struct words {
	bool no;
	int count;
	struct cmd_token **token;
};

static struct words words_of(int argc, struct cmd_token *argv[])
{
	bool no = strcmp(argv[0]->text, "no") == 0;
	int skip = no ? 3 : 2;

	return (struct words){ .no = no, .count = argc - skip, .token = argv + skip };
}

static const char *word(const struct words *words, int index)
{
	return index < words->count ? lsping_cli_word(words->token[index]) : NULL;
}

static bool word_is(const struct words *words, int index, const char *keyword)
{
	return index < words->count && strcmp(words->token[index]->text, keyword) == 0;
}

static int set_leaf(struct vty *vty, struct words words, const char *path, const char *value)
{
	return lsping_config_set_leaf(vty, path, words.no ? NULL : value);
}

static int set_entry(struct vty *vty, const struct words *words,
		     const struct lsping_config_entry *entry)
{
	return words->no ? lsping_config_entry_delete(vty, entry)
			 : lsping_config_entry_set(vty, entry);
}

static int set_rate_limit(struct vty *vty, struct words words)
{
	return set_leaf(vty, words,
			word_is(&words, 1, "total") ? "responder/rate-limit-total"
						    : "responder/rate-limit-per-source",
			word_is(&words, 2, "off") ? "0" : word(&words, 2));
}

static int set_interface(struct vty *vty, struct words words)
{
	struct lsping_config_entry entry = { .list = "responder/interface", .key_count = 1 };

	lsping_config_entry_add(&entry, "name", word(&words, 2));
	lsping_config_entry_add(&entry, "enable", word_is(&words, 3, "enable") ? "true" : "false");
	return set_entry(vty, &words, &entry);
}

static int set_filter(struct vty *vty, struct words words)
{
	struct lsping_config_entry entry = { .list = "responder/filter", .key_count = 3 };
	bool ipv6 = word_is(&words, 1, "ipv6");

	lsping_config_entry_add(&entry, "use", word(&words, 0));
	lsping_config_entry_add(&entry, "family", ipv6 ? "ipv6" : "ipv4");
	lsping_config_entry_add(&entry, "type", word(&words, ipv6 ? 2 : 1));
	lsping_config_entry_add(&entry, "name", word(&words, ipv6 ? 3 : 2));
	return set_entry(vty, &words, &entry);
}

/*
 * For "LIST NAME WORDS... LEAVES...", where WORDS, such as a FEC, are the value of `joined_leaf`.
 */
static int set_named(struct vty *vty, struct words words, const char *joined_leaf)
{
	struct lsping_config_entry entry = { .list = word(&words, 0), .key_count = 1 };
	char joined[VTY_BUFSIZ];
	int used = 2 + lsping_cli_join(words.count - 2, words.token + 2, joined_leaf, joined);

	lsping_config_entry_add(&entry, "name", word(&words, 1));
	if (*joined)
		lsping_config_entry_add(&entry, joined_leaf, joined);
	else if (word_is(&words, 2, "all") && !lsping_cli_find(words.count, words.token, "kind"))
		lsping_config_entry_add(&entry, "kind", "all");
	lsping_config_entry_add_tokens(&entry, words.count - used, words.token + used);
	return set_entry(vty, &words, &entry);
}

static int set_binding(struct vty *vty, struct words words)
{
	struct lsping_config_entry entry = { .list = "binding", .key_count = 2 };

	lsping_config_entry_add(&entry, "name", word(&words, 1));
	lsping_config_entry_add(&entry, "role", word(&words, 2));
	lsping_config_entry_add_tokens(&entry, words.count - 3, words.token + 3);
	return set_entry(vty, &words, &entry);
}

/* clang-format off */

#define RESPONDER_HELP OAM_HELP "Answering other routers' requests\n"

DEFUN_YANG (mpls_oam_no_router_alert,
            mpls_oam_no_router_alert_cmd,
            "[no] mpls oam no-router-alert",
            NO_STR OAM_HELP "Leave the IP Router Alert option out of requests (RFC 9570)\n")
{
	return set_leaf(vty, words_of(argc, argv), "no-router-alert", "true");
}

DEFUN_YANG (mpls_oam_link_bundle,
            mpls_oam_link_bundle_cmd,
            "[no] mpls oam link-bundle draft",
            NO_STR OAM_HELP "Members of link bundles\n"
            "Speak the link-bundle draft that came before RFC 8611\n")
{
	return set_leaf(vty, words_of(argc, argv), "link-bundle-draft", "true");
}

#define CONFIG_REPLY_HELP "Replies\n"

DEFUN_YANG (mpls_oam_reply_order,
            mpls_oam_reply_order_cmd,
            "[no] mpls oam reply order ![WAYS]",
            NO_STR OAM_HELP CONFIG_REPLY_HELP ORDER_HELP)
{
	struct words words = words_of(argc, argv);

	return set_leaf(vty, words, "reply-order", word(&words, 2));
}

DEFUN_YANG (mpls_oam_hide_fec,
            mpls_oam_hide_fec_cmd,
            "[no] mpls oam hide-fec",
            NO_STR OAM_HELP "Report the tunnels that start here as Nil FECs\n")
{
	return set_leaf(vty, words_of(argc, argv), "responder/hide-fec", "true");
}

#define EXPLAIN_HELP "After a failure, ask the routers at the fault for its cause\n"

DEFUN_YANG (mpls_oam_explain,
            mpls_oam_explain_cmd,
            "[no] mpls oam explain",
            NO_STR OAM_HELP EXPLAIN_HELP)
{
	return set_leaf(vty, words_of(argc, argv), "explain", "true");
}

DEFUN_YANG (mpls_oam_explain_code_point,
            mpls_oam_explain_code_point_cmd,
            "[no] mpls oam explain code-point !["
            CMD_RANGE_STR(LSPING_EXPLAIN_TYPE_MIN, LSPING_EXPLAIN_TYPE_MAX) "]",
            NO_STR OAM_HELP EXPLAIN_HELP
            "The TLV that asks and answers, which all routers must agree on\n"
            "An experimental type (RFC 9041)\n")
{
	struct words words = words_of(argc, argv);

	return set_leaf(vty, words, "explain-code-point", word(&words, 2));
}

DEFUN_YANG (mpls_oam_responder_explain,
            mpls_oam_responder_explain_cmd,
            "[no] mpls oam responder explain disable",
            NO_STR RESPONDER_HELP "Requests for the cause of a failure\n" "Give no findings\n")
{
	return set_leaf(vty, words_of(argc, argv), "responder/explain", "false");
}

DEFUN_YANG (mpls_oam_responder_disable,
            mpls_oam_responder_disable_cmd,
            "[no] mpls oam responder disable",
            NO_STR RESPONDER_HELP "Answer nothing\n")
{
	return set_leaf(vty, words_of(argc, argv), "responder/enable", "false");
}

DEFUN_YANG (mpls_oam_responder_any_return_path,
            mpls_oam_responder_any_return_path_cmd,
            "[no] mpls oam responder any-return-path",
            NO_STR RESPONDER_HELP "Reply even on an LSP that does not end at the requester\n")
{
	return set_leaf(vty, words_of(argc, argv), "responder/any-return-path", "true");
}

DEFUN_YANG (mpls_oam_responder_reply_size,
            mpls_oam_responder_reply_size_cmd,
            "[no] mpls oam responder max-reply-size !["
            CMD_RANGE_STR(LSPING_REPLY_SIZE_MIN, LSPING_REPLY_SIZE_MAX) "]",
            NO_STR RESPONDER_HELP "Bound the size of a reply\n" "Bytes of UDP payload\n")
{
	struct words words = words_of(argc, argv);

	return set_leaf(vty, words, "responder/max-reply-size", word(&words, 2));
}

DEFUN_YANG (mpls_oam_responder_interface,
            mpls_oam_responder_interface_cmd,
            "[no] mpls oam responder interface IFNAME ![<enable|disable>]",
            NO_STR RESPONDER_HELP "Requests that arrive on one interface\n"
            "Name of the interface\n" "Answer them, even in a VRF\n" "Do not answer them\n")
{
	return set_interface(vty, words_of(argc, argv));
}

DEFUN_YANG (mpls_oam_rate_limit,
            mpls_oam_rate_limit_cmd,
            "[no] mpls oam rate-limit <total|per-source> ![<"
            CMD_RANGE_STR(1, LSPING_RATE_MAX) "|off>]",
            NO_STR OAM_HELP "Limit how many requests are answered\n"
            "From all sources together\n" "From each source\n"
            "Requests a second\n" "No limit\n")
{
	return set_rate_limit(vty, words_of(argc, argv));
}

DEFUN_YANG (mpls_oam_filter,
            mpls_oam_filter_cmd,
            "[no] mpls oam <source|reply|proxy> [ipv6] <access-list|prefix-list> ![NAME]",
            NO_STR OAM_HELP "Who may send requests\n" CONFIG_REPLY_HELP
            "Who may use this router as a proxy\n" "IPv6 addresses, not IPv4\n"
            "Addresses that an access list permits\n" "Addresses that a prefix list permits\n"
            "Name of the list\n")
{
	return set_filter(vty, words_of(argc, argv));
}

DEFUN_YANG (mpls_oam_fec,
            mpls_oam_fec_cmd,
            "[no] mpls oam fec NAME ![<" FEC_VALUE_SYNTAX ">$value"
            " [{pipe$pipe|peer " ADDRESS_SYNTAX "$peer}]]",
            NO_STR OAM_HELP "Give a FEC a name\n" "The name\n" FEC_VALUE_HELP
            "A pipe-model tunnel, which a trace is not told about\n"
            "Who gave out its label\n" ADDRESS_HELP("Remote peer"))
{
	return set_named(vty, words_of(argc, argv), "value");
}

#define BINDING_HELP OAM_HELP "Say which named FEC a label stands for\n" "Name of the FEC\n"
#define OUT_SYNTAX "out NAMES$out"
#define OUT_HELP \
	"FECs of the outgoing labels\n" \
	"Names between slashes, top first; NAME:implicit-null for one with no label\n"
#define REVERSE_SYNTAX "reverse NAME$reverse"
#define REVERSE_HELP "The LSP in the opposite direction\n" "Name of its FEC\n"
#define CONTROL_WORD_SYNTAX "control-word$control_word"
#define CONTROL_WORD_HELP "The pseudowire has a control word\n"

DEFUN_YANG (mpls_oam_binding_ingress,
            mpls_oam_binding_ingress_cmd,
            "[no] mpls oam binding NAME ingress ![<label " LABEL_SYNTAX "$label"
            "|route <A.B.C.D/M|X:X::X:X/M>$route"
            "|remote-label " LABEL_SYNTAX "$remote_label peer " ADDRESS_SYNTAX "$peer>"
            " [{" CONTROL_WORD_SYNTAX "|" OUT_SYNTAX "|" REVERSE_SYNTAX "}]]",
            NO_STR BINDING_HELP "The LSP starts here\n"
            "It is forwarded as this local label is\n" "Label\n"
            "It is forwarded as this labelled route is\n" "IPv4 prefix\n" "IPv6 prefix\n"
            "It is a pseudowire, with this label from its far end\n" "Label\n"
            "The far end\n" ADDRESS_HELP("Address of the peer")
            CONTROL_WORD_HELP OUT_HELP REVERSE_HELP)
{
	return set_binding(vty, words_of(argc, argv));
}

DEFUN_YANG (mpls_oam_binding_transit,
            mpls_oam_binding_transit_cmd,
            "[no] mpls oam binding NAME transit ![label " LABEL_SYNTAX "$label"
            " [{" OUT_SYNTAX "|" REVERSE_SYNTAX "}]]",
            NO_STR BINDING_HELP "The LSP passes through\n" "Its incoming label\n" "Label\n"
            OUT_HELP REVERSE_HELP)
{
	return set_binding(vty, words_of(argc, argv));
}

DEFUN_YANG (mpls_oam_binding_egress,
            mpls_oam_binding_egress_cmd,
            "[no] mpls oam binding NAME egress ![label <" LABEL_SYNTAX
            "|implicit-null|explicit-null>$label"
            " [{" CONTROL_WORD_SYNTAX "|" REVERSE_SYNTAX "}]]",
            NO_STR BINDING_HELP "The LSP ends here\n" "Its incoming label\n" "Label\n"
            "None: the hop before pops it\n" "Explicit null\n"
            CONTROL_WORD_HELP REVERSE_HELP)
{
	return set_binding(vty, words_of(argc, argv));
}

DEFUN_YANG (mpls_oam_monitor,
            mpls_oam_monitor_cmd,
            "[no] mpls oam monitor NAME ![<<" TARGETS_SYNTAX
            "|" NIL_TARGET_SYNTAX " nexthop " ADDRESS_SYNTAX ">$target|all [" KIND_SYNTAX "]>"
            " [{interval SECONDS$interval|" TIMEOUT_SYNTAX
            "|down-after (1-1000)$down_after|up-after (1-1000)$up_after}]]",
            NO_STR OAM_HELP "Keep testing an LSP, and report when it breaks\n"
            "Name of the monitor\n" TARGETS_HELP NIL_TARGET_HELP NEXTHOP_HELP
            "Every LSP that starts here\n" KIND_HELP
            "Time between rounds\n" "Seconds, such as 10 or 0.5\n" TIMEOUT_HELP
            "When an LSP counts as down\n" "Failures in a row\n"
            "When it counts as up again\n" "Successes in a row\n")
{
	return set_named(vty, words_of(argc, argv), "target");
}

/* clang-format on */

void lsping_cli_config_init(void)
{
	install_element(CONFIG_NODE, &mpls_oam_no_router_alert_cmd);
	install_element(CONFIG_NODE, &mpls_oam_link_bundle_cmd);
	install_element(CONFIG_NODE, &mpls_oam_reply_order_cmd);
	install_element(CONFIG_NODE, &mpls_oam_hide_fec_cmd);
	install_element(CONFIG_NODE, &mpls_oam_explain_cmd);
	install_element(CONFIG_NODE, &mpls_oam_explain_code_point_cmd);
	install_element(CONFIG_NODE, &mpls_oam_responder_explain_cmd);
	install_element(CONFIG_NODE, &mpls_oam_responder_disable_cmd);
	install_element(CONFIG_NODE, &mpls_oam_responder_any_return_path_cmd);
	install_element(CONFIG_NODE, &mpls_oam_responder_reply_size_cmd);
	install_element(CONFIG_NODE, &mpls_oam_responder_interface_cmd);
	install_element(CONFIG_NODE, &mpls_oam_rate_limit_cmd);
	install_element(CONFIG_NODE, &mpls_oam_filter_cmd);
	install_element(CONFIG_NODE, &mpls_oam_fec_cmd);
	install_element(CONFIG_NODE, &mpls_oam_binding_ingress_cmd);
	install_element(CONFIG_NODE, &mpls_oam_binding_transit_cmd);
	install_element(CONFIG_NODE, &mpls_oam_binding_egress_cmd);
	install_element(CONFIG_NODE, &mpls_oam_monitor_cmd);
}
