# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab: stock FRR routers in network namespaces, on a kernel that switches labels."""
