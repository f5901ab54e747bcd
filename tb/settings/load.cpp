#include "tb/settings/load.h"

#include <algorithm>

#include "tb/settings/resolver.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr std::size_t deepest_base = 16;

// The machine and each of its bases, the built-in one first.
std::vector<Document> machine_chain(Entry reference, std::filesystem::path folder) {
  std::vector<Document> chain;
  for (;;) {
    Document machine = open_document(reference, folder, builtin_machines(), "machine");
    const std::optional<Entry> base = machine.take("base");
    const bool last = !base && !machine.builtin.empty();
    folder = machine.file.parent_path();
    chain.insert(chain.begin(), std::move(machine));
    if (last) return chain;
    reference = base.value_or(Entry{"base", "macii", reference.place});
    if (chain.size() == deepest_base)
      throw InputError(reference.place,
                       "the bases go round in a circle, or there are more than 15");
  }
}

const Model& model_of(const std::vector<Document>& chain) {
  const auto builtin = [](const Document& machine) { return !machine.builtin.empty(); };
  return model_named(std::find_if(chain.rbegin(), chain.rend(), builtin)->builtin);
}

}  // namespace

Scenario load_scenario(Document scenario, const std::vector<Entry>& overrides,
                       const api::Additions* additions) {
  Entry machine = scenario.take("machine").value_or(Entry{"machine", "macii", {}});
  std::filesystem::path folder = scenario.file.parent_path();
  std::vector<Entry> settings;
  for (const Entry& entry : overrides) {
    if (lower(entry.key) == "machine") {
      machine = entry;
      folder.clear();
    } else {
      settings.push_back(entry);
    }
  }

  std::vector<Document> documents = machine_chain(machine, folder);
  const Model& model = model_of(documents);
  documents.push_back(std::move(scenario));
  return resolve(model, std::move(documents), settings, additions);
}

Machine stock_machine(const Model& model) {
  return load_scenario({}, {{"machine", std::string(model.name), {}}}).machine;
}

Entry parse_override(const std::string& assignment) {
  const Place place{"--set " + assignment};
  std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) throw InputError(place, "write KEY=VALUE");
  // Both an item's name and a value may hold the sign too. The one that counts follows ".word".
  for (std::size_t at = equals; at != std::string::npos; at = assignment.find('=', at + 1)) {
    const std::size_t dot =
        lower(assignment).find_last_not_of("abcdefghijklmnopqrstuvwxyz0123456789_ ", at - 1);
    if (at > 0 && dot != std::string::npos && assignment[dot] == '.' && dot + 1 < at) equals = at;
  }
  return {trimmed(assignment.substr(0, equals)), unquoted(assignment.substr(equals + 1)), place};
}

}  // namespace macirq::tb
