# SPDX-License-Identifier: GPL-2.0-or-later
"""The LSPs that are tested in each topology, and how a user's packet enters them."""

from dataclasses import dataclass

from labkit.topology import loopback


@dataclass(frozen=True)
class Lsp:
    ingress: int
    egress: int
    fec: str  # as `ping mpls` takes it
    family: int = 4
    signalling: tuple[str, ...] = ("ldpd",)  # the daemons and programs that give it its labels
    label: int = 0  # traffic enters by this label of the ingress, and not by a route
    unpreferred: bool = False  # the route takes another LSP: traffic enters by the LDP label
    vrf: str = ""
    since: int = 0  # the first release of FRR that can forward it

    def __str__(self) -> str:
        return f"{self.fec} from r{self.ingress}"

    @property
    def pseudowire(self) -> bool:
        return self.fec.startswith("pseudowire")

    @property
    def routed(self) -> bool:
        """Traffic enters by a route of the ingress."""
        return not (self.label or self.unpreferred)

    @property
    def receiver(self) -> str:
        """The node where traffic is counted."""
        return f"ce-{self.vrf}" if self.vrf else f"r{self.egress}"

    @property
    def source(self) -> str:
        if self.vrf:
            return "203.0.113.1" if self.family == 4 else "2001:db8:200::1"
        return loopback(self.ingress, self.family)

    @property
    def destination(self) -> str:
        if self.vrf:
            return "198.51.100.2" if self.family == 4 else "2001:db8:100::2"
        return loopback(self.egress, self.family)


BOTH = (4, 6)
TUNNELLED = ("ldpd", "speaker")
STITCHED = ("ldpd", "bgpd", "speaker")
OVER_LDP = ("ldpd", "bgpd")


def _prefix(protocol: str, ingress: int, egress: int, families: tuple[int, ...] = (4,),
            signalling: tuple[str, ...] = ("ldpd",), since: int = 0) -> list[Lsp]:
    return [Lsp(ingress, egress, f"{protocol} {loopback(egress, family)}", family, signalling,
                since=since) for family in families]


def _named(fec: str, ingress: int, egress: int, label: int, family: int = 4) -> Lsp:
    return Lsp(ingress, egress, fec, family, ("speaker",), label)


def _policies(igp: str) -> list[Lsp]:
    return [Lsp(1, 5, f"sr-policy color {color} endpoint 192.0.2.5", 4, (igp, "pathd"), label)
            for color, label in ((1, 1111), (2, 1112))]


LSPS: dict[str, list[Lsp]] = {
    "bgp-over-ldp": [*_prefix("bgp", 2, 5, BOTH, OVER_LDP), *_prefix("ldp", 2, 4),
                     *_prefix("bgp", 1, 5, BOTH, OVER_LDP, since=10)],
    "bidirectional": [*_prefix("ldp", 1, 8), *_prefix("ldp", 8, 1),
                      _named("rsvp east", 1, 8, 1001), _named("rsvp out", 2, 8, 5002),
                      _named("static y", 8, 1, 4008)],
    "bundle": [*_prefix("ldp", 1, 4), *_prefix("ldp", 4, 1)],
    "ecmp": [*_prefix("ldp", 1, 7, BOTH), *_prefix("ldp", 2, 7), *_prefix("ldp", 7, 1, BOTH)],
    "hierarchical": [*_prefix("ldp", 1, 6, (4,), TUNNELLED) * 2,
                     _named("rsvp rsvp-b", 2, 5, 2002)],
    "l3vpn": [Lsp(1, 4, f"vpn vrf {vrf} {prefix}", family, OVER_LDP, vrf=vrf)
              for vrf in ("red", "blue")
              for family, prefix in ((4, "198.51.100.0/24"), (6, "2001:db8:100::/64"))],
    "ldp-line": [*_prefix("ldp", 1, 4, BOTH), *_prefix("ldp", 4, 1, BOTH)],
    "ldp-over-rsvp": [*_prefix("ldp", 1, 5, BOTH, TUNNELLED) * 2,
                      _named("rsvp east", 2, 4, 1002), _named("rsvp east6", 2, 4, 6002, 6)],
    "link-kinds": [*_prefix("ldp", 1, 6), *_prefix("ldp", 6, 1), *_prefix("ldp", 2, 5)],
    "pseudowire": [Lsp(1, 4, "pseudowire 192.0.2.4 100"), Lsp(4, 1, "pseudowire 192.0.2.1 100")],
    "pseudowire-ipv6": [Lsp(1, 4, "pseudowire 192.0.2.4 100", 6)],
    "sr": [*_prefix("sr", 1, 5, BOTH, ("isisd",)), *_prefix("sr", 5, 1, BOTH, ("isisd",)),
           *_prefix("sr", 1, 4, (4,), ("isisd",)), *_policies("isisd"),
           Lsp(1, 5, "ldp 192.0.2.5", unpreferred=True)],
    "sr-ospf": [*_prefix("sr", 1, 5, (4,), ("ospfd",)), *_prefix("sr", 5, 1, (4,), ("ospfd",)),
                *_prefix("sr", 1, 4, (4,), ("ospfd",)), *_policies("ospfd")],
    "stitched": [*_prefix("ldp", 1, 6, (4,), STITCHED) * 2, *_prefix("ldp", 1, 3),
                 _named("rsvp east", 4, 6, 1004)],
    "stitched-hierarchical": _prefix("ldp", 1, 7, (4,), STITCHED),
}
