/* spectrawalk: samples, volumes, expectations and optima over spectrahedra.
 *
 * A spectrahedron is S = { x in R^n : F(x) = A0 + x1 A1 + ... + xn An is positive semidefinite }.
 * A program makes a context, reads or builds an LMI, prepares it once as a body, and runs any
 * number of tasks on that body:
 *
 *     sw_context_create(&context);
 *     sw_lmi_read(context, "body.dat-s", SW_FORMAT_AUTO, &lmi);
 *     sw_body_create(context, lmi, NULL, &body);
 *     sw_volume(context, body, NULL, NULL, &result);
 *
 * These rules hold for every call.
 * - Nothing prints, exits or keeps global state. A call returns a status, and after a failure
 *   sw_context_message() says why and its output pointer is NULL.
 * - Arguments are borrowed for the call only, and every destroy function accepts NULL.
 * - Points and directions are in the LMI's own variables.
 * - An option struct begins with its size, so that it can grow: set it up with its init function,
 *   then change what you need. NULL stands for the defaults. Results are allocated by the library
 *   and grow at their end.
 * - A collective call must be made by every rank of the context with the same arguments, and
 *   returns the same status and results on all of them. See <spectrawalk/mpi.h>.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef SPECTRAWALK_H
#define SPECTRAWALK_H

#include <spectrawalk/body.h>
#include <spectrawalk/context.h>
#include <spectrawalk/expect.h>
#include <spectrawalk/files.h>
#include <spectrawalk/fraction.h>
#include <spectrawalk/groups.h>
#include <spectrawalk/integrate.h>
#include <spectrawalk/likelihood.h>
#include <spectrawalk/lmi.h>
#include <spectrawalk/names.h>
#include <spectrawalk/optimize.h>
#include <spectrawalk/oracle.h>
#include <spectrawalk/run.h>
#include <spectrawalk/sample.h>
#include <spectrawalk/volume.h>

#endif
