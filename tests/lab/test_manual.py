# SPDX-License-Identifier: GPL-2.0-or-later
"""The manual agrees with the model and with itself. These need no lab."""

import re
import subprocess

from labkit.base import CHECKOUT

README = CHECKOUT / "README.md"
PAGES = sorted((CHECKOUT / "doc").glob("*.md"))


def prose(page):
    return re.sub(r"(?ms)^```.*?^```$", "", page.read_text())


def section(page, title):
    return page.read_text().split(f"\n## {title}\n")[1].split("\n## ")[0]


def model_keys():
    """The path of each node under `state`, written as the manual writes its keys."""
    tree = subprocess.check_output(["yanglint", "-f", "tree", CHECKOUT / "yang/frr-lspingd.yang"],
                                   text=True)
    tree = tree.split("+--ro state\n", 1)[1].split("\n\n")[0]
    keys, parents = set(), {}
    for indent, name, mark, rest in re.findall(r"(?m)^(.*)\+--ro ([\w-]+)([?*]?)(.*)$", tree):
        key = re.sub(r"-(.)", lambda match: match[1].upper(), name)
        has_type = rest.strip() and not rest.strip().startswith("[")
        key += "" if has_type else "[]" if mark == "*" else "{}"
        parents[len(indent)] = (*parents.get(len(indent) - len("|  "), ()), key)
        keys.add(parents[len(indent)])
    return keys


def test_every_json_key_is_listed_in_its_place():
    text = section(CHECKOUT / "doc/commands.md", "JSON").replace("`", "")
    rows = {name: keys.split(", ")
            for name, keys in re.findall(r"(?m)^\| ([\w*]+\S*) \| .* \| (.*) \|$", text)}

    def paths(parent, keys):
        for key in keys:
            path = parent if key.startswith("*") else (*parent, key)
            yield path
            yield from paths(path, rows.get(key, ()))

    model = model_keys()
    assert ("runs[]", "paths[]", "hops[]", "arrival{}", "labels") in model
    assert set(paths((), [path[0] for path in model if len(path) == 1])) == model


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere():
    for page in [README, *PAGES]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {name}#{anchor}"


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(doc/(\S+\.md)\)", section(README, "Manual")))
    assert listed == {page.name for page in PAGES}


def test_the_readme_quotes_the_measured_figures():
    def numbers(text):
        return set(re.findall(r"\d+(?:[.,]\d+)*", text))

    quoted = numbers(section(README, "Speed"))
    assert quoted and quoted <= numbers((CHECKOUT / "doc/performance.md").read_text())
