#pragma once

#include "tb/settings/document.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// Applies documents and then overrides in order, each winning over those before, and notes where
/// every setting came from. Throws InputError.
Scenario resolve(const Model& model, std::vector<Document> documents,
                 const std::vector<Entry>& overrides, const api::Additions* additions);

}  // namespace macirq::tb
