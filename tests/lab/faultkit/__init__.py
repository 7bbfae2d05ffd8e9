# SPDX-License-Identifier: GPL-2.0-or-later
"""Plant faults at random, and judge lspingd's verdicts against real traffic: tools/faults."""
