// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * frr-lspingd.yang, compiled in so that the daemon and its model cannot be of different versions.
 */
#ifndef LSPING_MODEL_H
#define LSPING_MODEL_H

extern const char lsping_model_text[];

#endif /* LSPING_MODEL_H */
