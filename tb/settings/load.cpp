#include "tb/settings/load.h"

#include <algorithm>
#include <map>
#include <set>

#include "tb/settings/consistency.h"
#include "tb/settings/keys.h"
#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

constexpr std::size_t deepest_base = 16;
constexpr std::size_t most_items = 5000;

// Reports know code by its name, so no user's name may be one of the system's.
bool is_reserved(const std::string& name) {
  static const std::set<std::string> taken = {"tick", "second", "video", "mouse", "cursor", "idle"};
  constexpr std::string_view suffix = ".deferred";
  return taken.count(name) > 0 || name.rfind("cursor.", 0) == 0 ||
         (name.size() >= suffix.size() && name.substr(name.size() - suffix.size()) == suffix);
}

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
      throw InputError(reference.place, "the bases go round in a circle");
  }
}

const Model& model_of(const std::vector<Document>& chain) {
  const auto builtin = [](const Document& machine) { return !machine.builtin.empty(); };
  return model_named(std::find_if(chain.rbegin(), chain.rend(), builtin)->builtin);
}

class Resolver {
 public:
  explicit Resolver(const Model& model) : scenario_(model), keys_(keys_of(scenario_)) {
    for (const CostEntry& entry : cost_entries()) {
      given_["cost." + std::string(entry.name)] = {{}, entry.origin, std::string(entry.source), 0};
    }
  }

  void add(Document document) {
    if (!document.file.empty()) scenario_.files.push_back(document.file.string());
    document.take("description");
    std::vector<Entry> origins;
    std::set<std::string> seen;
    for (const Entry& entry : document.entries) {
      if (!seen.insert(lower(entry.key)).second) {
        throw InputError(entry.place, in_quotes(entry.key) + " is given twice");
      }
      if (lower(entry.key).rfind("origin.", 0) == 0) {
        origins.push_back(entry);
      } else {
        refuse_single_table(entry);
        set(keys_, "", entry);
      }
    }
    for (const Entry& entry : origins) set_origin(entry);
    for (const Item& item : document.items) add_item(item);
  }

  void override_with(const Entry& entry) {
    bool in_list = false;
    for_each_list(scenario_, [&](const std::string& list, auto& items) {
      if (lower(entry.key).rfind(list + ".", 0) != 0) return;
      in_list = true;
      override_in(list, items, entry);
    });
    if (!in_list) set(keys_, "", entry);
  }

  Scenario finish() {
    check_consistency(scenario_, [this](const std::vector<std::string>& keys) {
      const auto earlier = [this](const auto& a, const auto& b) {
        return given_[a].order < given_[b].order;
      };
      return given_[*std::max_element(keys.begin(), keys.end(), earlier)].place;
    });
    scenario_.settings.push_back({"machine", std::string(scenario_.machine.model->name),
                                  Origin::chosen, "the base machine"});
    echo(keys_, "");
    for_each_list(scenario_, [this](const std::string& list, auto& items) {
      for (auto& item : items) echo(keys_of(item), list + "." + item.name + ".");
    });
    return scenario_;
  }

 private:
  struct Given {
    Place place;
    Origin origin = Origin::chosen;
    std::string source = "default";
    std::size_t order = 0;
  };

  static const Key& find(const std::vector<Key>& keys, const std::string& name,
                         const Place& place) {
    std::vector<std::string> names;
    for (const Key& key : keys) {
      if (key.name == lower(name)) return key;
      names.push_back(key.name);
    }
    throw InputError(place, "unknown key " + in_quotes(name) + suggestion(name, names));
  }

  void set(const std::vector<Key>& keys, const std::string& prefix, const Entry& entry) {
    const Key& key = find(keys, entry.key, entry.place);
    try {
      key.set(entry.value);
    } catch (const BadValue& bad) {
      throw InputError(entry.place, key.name + ": " + bad.what());
    }
    given_[prefix + key.name] = {entry.place, Origin::chosen, entry.place.text, ++count_};
  }

  // origin.KEY = "published: where"
  void set_origin(const Entry& entry) {
    const Key& key = find(keys_, entry.key.substr(entry.key.find('.') + 1), entry.place);
    const std::size_t colon = std::min(entry.value.find(':'), entry.value.size());
    const auto* mark =
        std::find(origin_names.begin(), origin_names.end(), lower(entry.value.substr(0, colon)));
    if (mark == origin_names.end()) {
      throw InputError(entry.place,
                       "an origin begins with published, implementation, recalled, "
                       "derived, fitted, assumed or chosen");
    }
    Given& given = given_[key.name];
    given.origin = static_cast<Origin>(mark - origin_names.begin());
    const std::size_t note = entry.value.find_first_not_of(": ", colon);
    if (note != std::string::npos) given.source = entry.value.substr(note);
  }

  void refuse_single_table(const Entry& entry) {
    for_each_list(scenario_, [&](const std::string& list, const auto& /*items*/) {
      if (lower(entry.key).rfind(list + ".", 0) != 0) return;
      throw InputError(entry.place,
                       "there may be many of these, so begin each with [[" + list + "]]");
    });
  }

  void add_item(const Item& item) {
    std::vector<std::string> lists;
    for_each_list(scenario_, [&](const std::string& list, auto& items) {
      lists.push_back(list);
      if (list == lower(item.list)) fill(list, keys_of(items.emplace_back()), item);
    });
    if (std::find(lists.begin(), lists.end(), lower(item.list)) == lists.end()) {
      throw InputError(item.place,
                       "unknown list [[" + item.list + "]]" + suggestion(item.list, lists));
    }
  }

  void fill(const std::string& list, const std::vector<Key>& keys, const Item& item) {
    const auto entry_for = [&item](const std::string& name) {
      return std::find_if(item.entries.begin(), item.entries.end(),
                          [&name](const Entry& entry) { return lower(entry.key) == name; });
    };
    const auto name = entry_for("name");
    const std::string prefix = list + "." + (name != item.entries.end() ? name->value : "") + ".";
    for (const Entry& entry : item.entries) {
      if (&*entry_for(lower(entry.key)) != &entry) {
        throw InputError(entry.place, in_quotes(entry.key) + " is given twice");
      }
      set(keys, prefix, entry);
    }
    for (const Key& key : keys) {
      if (!key.required || entry_for(key.name) != item.entries.end()) continue;
      throw InputError(item.place, "this [[" + list + "]] needs a " + in_quotes(key.name));
    }
    claim_name(*name);
  }

  void claim_name(const Entry& name) {
    if (is_reserved(name.value)) {
      throw InputError(name.place,
                       "the name " + in_quotes(name.value) + " is kept for the system's own use");
    }
    const auto [first, fresh] = names_.emplace(name.value, name.place);
    if (!fresh) {
      throw InputError(name.place, "the name " + in_quotes(name.value) + " is already used at " +
                                       first->second.text);
    }
    if (names_.size() > most_items) {
      throw InputError(name.place,
                       "a scenario may hold at most " + std::to_string(most_items) + " items");
    }
  }

  // LIST.NAME.KEY, where the name may hold dots of its own.
  template <class Items>
  void override_in(const std::string& list, Items& items, const Entry& entry) {
    const std::string path = entry.key.substr(list.size() + 1);
    const std::size_t dot = path.rfind('.');
    if (dot == std::string::npos)
      throw InputError(entry.place, "write " + list + ".NAME.KEY=VALUE");
    const std::string name = path.substr(0, dot);
    const Entry inner{path.substr(dot + 1), entry.value, entry.place};
    if (lower(inner.key) == "name") throw InputError(entry.place, "a name cannot be changed");
    std::vector<std::string> names;
    for (auto& item : items) {
      if (item.name == name) return set(keys_of(item), list + "." + name + ".", inner);
      names.push_back(item.name);
    }
    throw InputError(entry.place, "the scenario has no " + list + " named " + in_quotes(name) +
                                      suggestion(name, names));
  }

  void echo(const std::vector<Key>& keys, const std::string& prefix) {
    for (const Key& key : keys) {
      if (key.name == "name") continue;
      const Given& given = given_[prefix + key.name];
      scenario_.settings.push_back({prefix + key.name, key.get(), given.origin, given.source});
    }
  }

  Scenario scenario_;
  std::vector<Key> keys_;
  std::map<std::string, Given> given_;
  std::map<std::string, Place> names_;
  std::size_t count_ = 0;
};

}  // namespace

Scenario load_scenario(Document scenario, const std::vector<Entry>& overrides) {
  Entry machine = scenario.take("machine").value_or(Entry{"machine", "macii", {}});
  std::filesystem::path folder = scenario.file.parent_path();
  for (const Entry& entry : overrides) {
    if (lower(entry.key) != "machine") continue;
    machine = entry;
    folder.clear();
  }

  std::vector<Document> chain = machine_chain(machine, folder);
  Resolver resolver(model_of(chain));
  for (Document& document : chain) resolver.add(std::move(document));
  resolver.add(std::move(scenario));
  for (const Entry& entry : overrides) {
    if (lower(entry.key) != "machine") resolver.override_with(entry);
  }
  return resolver.finish();
}

Entry parse_override(const std::string& assignment) {
  const Place place{"--set " + assignment};
  const std::size_t equals = assignment.rfind('=');
  if (equals == std::string::npos) throw InputError(place, "write KEY=VALUE");
  std::string value = trimmed(assignment.substr(equals + 1));
  if (value.size() >= 2 && value.front() == value.back() && (value[0] == '"' || value[0] == '\'')) {
    value = value.substr(1, value.size() - 2);
  }
  return {trimmed(assignment.substr(0, equals)), value, place};
}

}  // namespace macirq::tb
