// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Assembles the packet filters.
 */
#include <zebra.h>
#include "lib/lsping_compat.h"

#include <netpacket/packet.h>

#include "lib/codec/lsping_codes.h"
#include "lib/codec/lsping_frame.h"
#include "lib/responder/lsping_bpf.h"

/* Scratch word: not zero if the kernel will drop the frame whatever its IP destination. */
#define ANY_DESTINATION 0

/* Where a jump goes. The whole program is short enough for any forward jump to reach. */
enum target {
	NEXT,
	UNICAST,
	LINK_OK,
	EXCEPTION,
	LOCAL_LABEL,
	SKIP_LABELS,
	BOTTOM,
	PAYLOAD,
	IPV4,
	IPV4_UDP,
	IPV6,
	IPV6_LOOPBACK,
	IPV6_UDP,
	IPV6_PLAIN,
	PORTS,
	PASS,
	DROP,
	TARGETS,
};

/* Jumps hold targets until link_jumps(). X holds the offset of the current header. */
struct assembler {
	struct sock_filter *code;
	size_t length;
	size_t offset[TARGETS];
	bool indexed; /* X may be other than zero, so loads are relative to it */
};

static void emit(struct assembler *as, uint16_t code, uint32_t k)
{
	assert(as->length < LSPING_BPF_LENGTH_MAX);
	as->code[as->length++] = (struct sock_filter){ .code = code, .k = k };
}

static void branch(struct assembler *as, uint16_t test, uint32_t k, enum target yes,
		   enum target no)
{
	emit(as, BPF_JMP | test | BPF_K, k);
	as->code[as->length - 1].jt = yes;
	as->code[as->length - 1].jf = no;
}

static void jump(struct assembler *as, enum target to)
{
	branch(as, BPF_JGE, 0, to, to);
}

static void set_target(struct assembler *as, enum target name)
{
	as->offset[name] = as->length;
}

static void load_absolute(struct assembler *as, uint16_t size, uint32_t offset)
{
	emit(as, BPF_LD | BPF_ABS | size, offset);
}

/* The kernel compiles an absolute load inline, but calls a function for one relative to X. */
static void load(struct assembler *as, uint16_t size, uint32_t offset)
{
	emit(as, BPF_LD | (as->indexed ? BPF_IND : BPF_ABS) | size, offset);
}

static void compute(struct assembler *as, uint16_t operation, uint32_t k)
{
	emit(as, BPF_ALU | operation | BPF_K, k);
}

/* X += A + extra */
static void advance(struct assembler *as, uint32_t extra)
{
	compute(as, BPF_ADD, extra);
	emit(as, BPF_ALU | BPF_ADD | BPF_X, 0);
	emit(as, BPF_MISC | BPF_TAX, 0);
	as->indexed = true;
}

static void link_jumps(const struct assembler *as)
{
	for (size_t i = 0; i < as->length; i++) {
		struct sock_filter *insn = &as->code[i];

		if (BPF_CLASS(insn->code) != BPF_JMP)
			continue;
		insn->jt = insn->jt == NEXT ? 0 : as->offset[insn->jt] - i - 1;
		insn->jf = insn->jf == NEXT ? 0 : as->offset[insn->jf] - i - 1;
	}
}

/* Under a label that is popped here, the next may be an exception. If there is none, it is IP. */
static void check_second_label(struct assembler *as)
{
	load_absolute(as, BPF_B, 2);
	branch(as, BPF_JSET, 1, SKIP_LABELS, NEXT);
	load_absolute(as, BPF_W, LSPING_LABEL_LEN);
	branch(as, BPF_JSET, 0xfe, NEXT, EXCEPTION);
	compute(as, BPF_RSH, 12);
	branch(as, BPF_JEQ, LSPING_LABEL_ROUTER_ALERT, EXCEPTION, SKIP_LABELS);
}

static void check_top_label(struct assembler *as, const struct lsping_bpf_spec *spec)
{
	load(as, BPF_W, 0);
	branch(as, BPF_JSET, 0xfe, NEXT, EXCEPTION); /* a TTL above 1 */
	emit(as, BPF_MISC | BPF_TAX, 0);	     /* cheaper than loading it again */
	compute(as, BPF_RSH, 12);
	branch(as, BPF_JEQ, LSPING_LABEL_ROUTER_ALERT, EXCEPTION, NEXT);
	branch(as, BPF_JGE, LSPING_LABEL_FIRST_UNRESERVED, NEXT, LOCAL_LABEL);

	if (spec->label_count > LSPING_BPF_LABELS_MAX) {
		jump(as, LOCAL_LABEL);
	} else {
		for (size_t i = 0; i < spec->label_count; i++)
			branch(as, BPF_JEQ, spec->labels[i], LOCAL_LABEL, NEXT);

		/* A pseudowire's label may not be known yet. Look for its channel header. */
		emit(as, BPF_MISC | BPF_TXA, 0);
		branch(as, BPF_JSET, 0x100, NEXT, DROP);
		load(as, BPF_B, LSPING_LABEL_LEN);
		branch(as, BPF_JEQ, 0x10, SKIP_LABELS, DROP);
	}

	set_target(as, LOCAL_LABEL);
	check_second_label(as);

	set_target(as, EXCEPTION);
	emit(as, BPF_LD | BPF_IMM, 1);
	emit(as, BPF_ST, ANY_DESTINATION);
}

static void skip_labels(struct assembler *as)
{
	set_target(as, SKIP_LABELS);
	as->indexed = true;
	for (unsigned int i = 0; i < LSPING_MAX_LABELS; i++) {
		emit(as, BPF_LDX | BPF_IMM, (i + 1) * LSPING_LABEL_LEN);
		load_absolute(as, BPF_B, i * LSPING_LABEL_LEN + 2);
		branch(as, BPF_JSET, 1, BOTTOM, NEXT);
	}
	/* Too deep to parse. If the kernel will drop it, pass it up to be counted. */
	emit(as, BPF_LD | BPF_MEM, ANY_DESTINATION);
	branch(as, BPF_JEQ, 0, DROP, PASS);

	set_target(as, BOTTOM);
	load(as, BPF_B, 0);
	branch(as, BPF_JEQ, 0x10, NEXT, PAYLOAD);
	emit(as, BPF_ST, ANY_DESTINATION);
	load(as, BPF_H, 2);
	branch(as, BPF_JEQ, LSPING_CHANNEL_NON_IP, PASS, NEXT);
	emit(as, BPF_LD | BPF_IMM, 0);
	advance(as, 4);

	set_target(as, PAYLOAD);
	load(as, BPF_B, 0);
	compute(as, BPF_RSH, 4);
	branch(as, BPF_JEQ, 6, IPV6, NEXT);
	branch(as, BPF_JEQ, 4, IPV4, DROP);
}

static void check_ipv4(struct assembler *as)
{
	set_target(as, IPV4);
	emit(as, BPF_LD | BPF_MEM, ANY_DESTINATION);
	branch(as, BPF_JEQ, 0, NEXT, IPV4_UDP);
	load(as, BPF_B, 16);
	branch(as, BPF_JEQ, IN_LOOPBACKNET, NEXT, DROP);

	set_target(as, IPV4_UDP);
	load(as, BPF_B, 9);
	branch(as, BPF_JEQ, IPPROTO_UDP, NEXT, DROP);
	load(as, BPF_H, 6);
	branch(as, BPF_JSET, 0x3fff, DROP, NEXT); /* a fragment */
	load(as, BPF_B, 0);
	compute(as, BPF_AND, 0x0f);
	compute(as, BPF_LSH, 2);
	advance(as, 0);
	jump(as, PORTS);
}

/* To ::ffff:127.0.0.0/104 or ::1, with at most a hop-by-hop header. */
static void check_ipv6(struct assembler *as)
{
	set_target(as, IPV6);
	emit(as, BPF_LD | BPF_MEM, ANY_DESTINATION);
	branch(as, BPF_JEQ, 0, NEXT, IPV6_UDP);
	load(as, BPF_W, 24);
	branch(as, BPF_JEQ, 0, NEXT, DROP);
	load(as, BPF_W, 28);
	branch(as, BPF_JEQ, 0, NEXT, DROP);
	load(as, BPF_W, 32);
	branch(as, BPF_JEQ, 0, IPV6_LOOPBACK, NEXT);
	branch(as, BPF_JEQ, 0xffff, NEXT, DROP);
	load(as, BPF_B, 36);
	branch(as, BPF_JEQ, IN_LOOPBACKNET, IPV6_UDP, DROP);
	set_target(as, IPV6_LOOPBACK);
	load(as, BPF_W, 36);
	branch(as, BPF_JEQ, 1, NEXT, DROP);

	set_target(as, IPV6_UDP);
	load(as, BPF_B, 6);
	branch(as, BPF_JEQ, IPPROTO_UDP, IPV6_PLAIN, NEXT);
	branch(as, BPF_JEQ, IPPROTO_HOPOPTS, NEXT, DROP);
	load(as, BPF_B, 40);
	branch(as, BPF_JEQ, IPPROTO_UDP, NEXT, DROP);
	load(as, BPF_B, 41);
	compute(as, BPF_LSH, 3);
	advance(as, 8);
	set_target(as, IPV6_PLAIN);
	emit(as, BPF_LD | BPF_IMM, 0);
	advance(as, 40);
}

/* Last, since few frames get this far. */
static void check_ports_and_link(struct assembler *as, const struct lsping_bpf_spec *spec)
{
	set_target(as, PORTS);
	load(as, BPF_H, 2);
	branch(as, BPF_JEQ, LSPING_PORT, PASS, NEXT);
	load(as, BPF_H, 0);
	branch(as, BPF_JEQ, LSPING_PORT, PASS, DROP);

	set_target(as, PASS);
	load_absolute(as, BPF_W, SKF_AD_OFF + SKF_AD_PKTTYPE);
	branch(as, BPF_JEQ, PACKET_OTHERHOST, UNICAST, NEXT);
	branch(as, BPF_JEQ, PACKET_HOST, NEXT, DROP);
	set_target(as, UNICAST);
	if (spec->link_count)
		load_absolute(as, BPF_W, SKF_AD_OFF + SKF_AD_IFINDEX);
	for (size_t i = 0; i < spec->link_count; i++)
		branch(as, BPF_JEQ, spec->links[i], spec->only_links ? LINK_OK : DROP, NEXT);
	if (spec->only_links)
		jump(as, DROP);

	set_target(as, LINK_OK);
	emit(as, BPF_RET | BPF_K, UINT32_MAX);
	set_target(as, DROP);
	emit(as, BPF_RET | BPF_K, 0);
}

size_t lsping_bpf_build(const struct lsping_bpf_spec *spec,
			struct sock_filter program[LSPING_BPF_LENGTH_MAX])
{
	struct assembler as = { .code = program };

	emit(&as, BPF_LDX | BPF_IMM, 0);
	emit(&as, BPF_STX, ANY_DESTINATION);

	if (spec->ethertype == LSPING_ETHERTYPE_MPLS) {
		check_top_label(&as, spec);
		skip_labels(&as);
	}
	if (spec->ethertype != LSPING_ETHERTYPE_IPV6)
		check_ipv4(&as);
	if (spec->ethertype != LSPING_ETHERTYPE_IPV4)
		check_ipv6(&as);
	check_ports_and_link(&as, spec);

	link_jumps(&as);
	return as.length;
}
