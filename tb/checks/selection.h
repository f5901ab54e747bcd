// Which checks the user wants run, and which failures they know of.
#pragma once

#include "tb/checks/check.h"
#include "tb/results/validation.h"

namespace macirq::tb {

/// A pattern is a glob, or part of a name. With no `only`, every check is taken that `skip` leaves.
/// Throws InputError if a pattern fits no check, or if none is left.
std::vector<Check> select_checks(const Checks& all, const std::vector<std::string>& only,
                                 const std::vector<std::string>& skip);

/// Marks a failure as waived, if a waiver has that check's whole name or a glob that fits it.
void apply_waivers(const std::vector<Waiver>& waivers, CheckResult& row);

/// Of each waiver that fits no check, or only checks that were run and passed.
std::vector<Warning> idle_waivers(const std::vector<Waiver>& waivers, const Checks& all,
                                  const std::vector<CheckResult>& rows);

}  // namespace macirq::tb
