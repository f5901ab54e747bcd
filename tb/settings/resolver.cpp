#include "tb/settings/resolver.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "tb/api/macirq.h"
#include "tb/settings/card_driver.h"
#include "tb/settings/consistency.h"
#include "tb/settings/keys.h"
#include "tb/settings/own_screen.h"
#include "tb/settings/programs.h"
#include "tb/settings/ram_banks.h"
#include "tb/settings/seating.h"
#include "tb/settings/sources.h"
#include "tb/settings/timing_keys.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr std::size_t most_items = 5000;

// Reports know code by its name, so no user's name may be one of the system's.
bool is_reserved(const std::string& name) {
  static const std::set<std::string> taken = {"cursor",  "idle",   "hardware", "dispatch",
                                              "backlog", "others", "earlier"};
  return taken.count(name) > 0 || system_source_named(name) != nullptr ||
         name.rfind("cursor.", 0) == 0 || ends_with(name, ".deferred") ||
         ends_with(name, ".wake") || name == "Process Manager";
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
      } else if (!is_list_of_none(entry)) {
        refuse_single_table(entry);
        set(keys_, "", entry);
      }
    }
    for (const Entry& entry : origins) set_origin(entry);
    if (!document.items.empty()) first_list_ = document.items.front().list;
    // Budgets last, when the names that they may mean are known.
    std::stable_partition(document.items.begin(), document.items.end(),
                          [](const Item& item) { return lower(item.list) != "budget"; });
    for (const Item& item : document.items) add_item(item);
    if (document.builtin == scenario_.machine.model->name) note_stock_figures();
  }

  void add(const api::Additions& additions) {
    const Place program{"the program"};
    const auto add_one = [&](const char* list, const std::string& name,
                             std::vector<Entry> entries) {
      entries.push_back({"name", name, program});
      add_item({list, program, entries});
    };
    for (const api::Card& card : additions.cards) {
      if (!card.model || !card.handler)
        throw InputError(program, "card " + in_quotes(card.name) + " needs a model and a handler");
      add_one("card", card.name, {});
      scenario_.cards.back().custom = &card;
      if (card.deferred) scenario_.cards.back().deferred = Work{};
    }
    for (const api::TimerTask& task : additions.timers) {
      add_one("timer", task.name,
              {{"period", format_time(task.period), program}, {"extended", "true", program}});
      scenario_.timers.back().code = task.body;
    }
    for (const api::VblTask& task : additions.vbl_tasks) {
      add_one("vbl", task.name, {{"every", std::to_string(task.every), program}});
      scenario_.vbls.back().code = task.body;
    }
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
    const PlaceOf place_of = [this](const std::vector<std::string>& keys) {
      const auto earlier = [this](const auto& a, const auto& b) {
        return given_[a].order < given_[b].order;
      };
      return given_[*std::max_element(keys.begin(), keys.end(), earlier)].place;
    };
    CardLoad* screen = screen_card(scenario_, place_of);
    if (screen != nullptr) yield_to(*screen);
    seat_cards(
        scenario_, [this](const std::string& key) { return given_[key].order > 0; }, place_of);
    fill_ram_banks(scenario_.machine, is_users("ram.size"), place_of);
    scale_costs();
    complete_programs(
        scenario_,
        [this](const std::string& name) { return is_reserved(name) || names_.count(name) > 0; },
        place_of);
    name_keyboard();
    for (const auto& [key, figure] : stock_figures_)
      scenario_.stock_figures &= key->get() == figure;
    for (const RtlSource* rtl :
         {&scenario_.rtl_encoder, &scenario_.rtl_via1, &scenario_.rtl_via2, &scenario_.rtl_rbv}) {
      scenario_.files.insert(scenario_.files.end(), rtl->files.begin(), rtl->files.end());
      scenario_.stock_figures &= rtl->files.empty();
    }
    for (CardLoad& card : scenario_.cards) {
      scenario_.files.insert(scenario_.files.end(), card.rtl.files.begin(), card.rtl.files.end());
      if (!card.capture.empty()) scenario_.files.push_back(card.capture.string());
      load_capture(card);
      complete_driver(card, scenario_.machine.nubus_clock);
      if (card.rom) scenario_.files.push_back(card.rom_file.string());
    }
    scenario_.has_chosen_depth = is_users("video.depth");
    if (screen != nullptr) describe_screen(scenario_, *screen, place_of);
    scenario_.settings.push_back({"machine", std::string(scenario_.machine.model->name),
                                  Origin::chosen, "the base machine"});
    echo(keys_, "");
    for_each_list(scenario_, [this](const std::string& list, auto& items) {
      for (auto& item : items) echo(keys_of(item), list + "." + item.name + ".");
    });
    check_consistency(scenario_, place_of);
    return scenario_;
  }

 private:
  struct Given {
    Place place;
    Origin origin = Origin::chosen;
    std::string source = "default";
    std::size_t order = 0;
  };

  const Key& find(const std::vector<Key>& keys, const std::string& name, const Place& place) const {
    std::vector<std::string> names;
    for (const Key& key : keys) {
      if (key.name == lower(name)) return key;
      names.push_back(key.name);
    }
    refuse_misplaced(name, place);
    throw InputError(place, "unknown key " + in_quotes(name) + suggestion(name, names));
  }

  // TOML gives every key below a header to that table.
  void refuse_misplaced(const std::string& name, const Place& place) const {
    if (place.text.rfind("--", 0) == 0) return;
    std::vector<std::string> top_level = {"machine", "description"};
    for (const Key& key : keys_) top_level.push_back(key.name);
    for (const std::string& key : top_level) {
      if (!ends_with("." + lower(name), "." + key)) continue;
      throw InputError(place, in_quotes(key) + " belongs at the top of the file, above the first " +
                                  (lower(name) == key ? "[[" + first_list_ + "]]" : "[header]") +
                                  ": every key below a header is taken as part of that table");
    }
  }

  // Scenarios of format 1 were free to call an item "keyboard", so the system's source gives way.
  void name_keyboard() {
    std::string& name = scenario_.machine.keyboard.name;
    while (names_.count(name) > 0) name.insert(0, "system ");
  }

  void scale_costs() {
    for (const CostEntry& entry : cost_entries()) {
      if (is_step(entry.cost) ||
          given_["cost." + std::string(entry.name)].origin != Origin::assumed)
        continue;
      Clocks& cost = scenario_.machine.costs[entry.cost];
      cost =
          Clocks{(raw(cost) * raw(scenario_.cost_scale) + raw(Factor::one) / 2) / raw(Factor::one)};
    }
  }

  bool is_users(const std::string& key) { return given_[key].order > stock_count_; }

  // A card that is the screen has its own slot, wait states and clock.
  void yield_to(CardLoad& screen) {
    VideoConfig& video = scenario_.machine.video;
    const std::string own_slot = "card." + screen.name + ".slot";
    if (is_users("video.slot") && !is_users(own_slot)) {
      screen.slot = video.slot;
      given_[own_slot] = given_["video.slot"];
    }
    for (const std::string key : {"video.slot", "video.wait_states", "video.start"}) {
      if (is_users(key) && (key != "video.slot" || video.slot != screen.slot))
        throw InputError(
            given_[key].place,
            fmt::format("{} would do nothing, as card {} is the screen and has its own", key,
                        in_quotes(screen.name)));
    }
    video.slot = screen.slot;
  }

  void note_stock_figures() {
    stock_count_ = count_;
    for (const Key& key : keys_) {
      if (given_[key.name].origin != Origin::chosen) stock_figures_.emplace_back(&key, key.get());
    }
  }

  void set(const std::vector<Key>& keys, const std::string& prefix, const Entry& entry) {
    const Key& key = find(keys, entry.key, entry.place);
    if (!key.missing_part.empty()) {
      throw InputError(entry.place, key.name + ": the " +
                                        std::string(scenario_.machine.model->name) + " has no " +
                                        std::string(key.missing_part));
    }
    try {
      key.set(entry);
    } catch (const BadValue& bad) {
      throw InputError(
          entry.place,
          key.name + ": " + bad.what() +
              (has_curly_quotes(entry.value) ? "; " + std::string(curly_quotes_hint) : ""));
    }
    given_[prefix + key.name] = {entry.place, Origin::chosen, entry.place.text, ++count_};
  }

  // origin.KEY = "published: where"
  void set_origin(const Entry& entry) {
    entry.require_single();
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

  // `card = []` is what a script's TOML writer makes of no cards.
  bool is_list_of_none(const Entry& entry) {
    bool is_list = false;
    for_each_list(scenario_, [&](const std::string& list, const auto& /*items*/) {
      is_list |= list == lower(entry.key);
    });
    return is_list && entry.list && entry.list->empty();
  }

  void refuse_single_table(const Entry& entry) {
    for_each_list(scenario_, [&](const std::string& list, const auto& /*items*/) {
      if ((lower(entry.key) + ".").rfind(list + ".", 0) != 0) return;
      throw InputError(entry.place,
                       "there may be many of these, so begin each with [[" + list + "]]");
    });
  }

  void add_item(const Item& item) {
    std::vector<std::string> lists;
    for_each_list(scenario_, [&](const std::string& list, auto& items) {
      lists.push_back(list);
      if (list == lower(item.list)) add_to(list, items, item);
    });
    if (std::find(lists.begin(), lists.end(), lower(item.list)) == lists.end()) {
      throw InputError(item.place,
                       "unknown list [[" + item.list + "]]" + suggestion(item.list, lists));
    }
  }

  template <class Load>
  void add_to(const std::string& list, std::vector<Load>& items, const Item& item) {
    claim_name(fill(list, keys_of(items.emplace_back()), item));
  }

  // Budgets for one source add up, so long as they give different limits.
  void add_to(const std::string& list, std::vector<Budget>& budgets, Item item) {
    for (Entry& entry : item.entries) {
      if (lower(entry.key) == "source") entry.value = scenario_.source_meant_by(entry.value);
    }
    Budget added;
    const Entry& source = fill(list, keys_of(added), item);
    Budget& budget = budget_for(source);
    if ((budget.max && added.max) || (budget.p99 && added.p99) || (budget.lost && added.lost) ||
        (budget.response && added.response) || (budget.late && added.late)) {
      throw InputError(item.place,
                       "an earlier budget gives " + in_quotes(source.value) + " this limit too");
    }
    fill(list, keys_of(budget), item);
    if (budgets.size() > most_items) throw InputError(item.place, "there are too many budgets");
  }

  void add_to(const std::string& list, std::vector<Waiver>& /*waivers*/, const Item& item) {
    Waiver added;
    waiver_for(fill(list, keys_of(added), item)) = added;
  }

  // A later waiver of the same checks takes the place of an earlier one.
  Waiver& waiver_for(const Entry& check) {
    for (Waiver& waiver : scenario_.waivers) {
      if (waiver.name == check.value) return waiver;
    }
    if (scenario_.waivers.size() >= most_items)
      throw InputError(check.place, "there are too many waivers");
    return scenario_.waivers.emplace_back(Waiver{check.value});
  }

  Budget& budget_for(const Entry& source) {
    for (Budget& budget : scenario_.budgets) {
      if (budget.name == source.value) return budget;
    }
    given_["budget." + source.value + ".source"].place = source.place;
    return scenario_.budgets.emplace_back(Budget{source.value});
  }

  // Returns the entry that names the item.
  const Entry& fill(const std::string& list, const std::vector<Key>& keys, const Item& item) {
    const auto entry_for = [&item](const std::string& name) {
      return std::find_if(item.entries.begin(), item.entries.end(),
                          [&name](const Entry& entry) { return lower(entry.key) == name; });
    };
    const auto name = entry_for(keys.front().name);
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
    return *name;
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
    const std::string name =
        list == "budget" ? scenario_.source_meant_by(path.substr(0, dot)) : path.substr(0, dot);
    Entry inner = entry;
    inner.key = path.substr(dot + 1);
    if (lower(inner.key) == "name" || lower(inner.key) == "source" || lower(inner.key) == "check") {
      throw InputError(entry.place, "a name cannot be changed");
    }
    if (list == "budget") budget_for({"source", name, entry.place});
    if (list == "waiver") waiver_for({"check", name, entry.place});
    const std::string prefix = list + "." + name + ".";
    std::vector<std::string> names;
    for (auto& item : items) {
      if (item.name == name) return set(keys_of(item), prefix, inner);
      names.push_back(item.name);
    }
    throw InputError(entry.place, "the scenario has no " + list + " named " + in_quotes(name) +
                                      suggestion(name, names));
  }

  void echo(const std::vector<Key>& keys, const std::string& prefix) {
    for (const Key& key : keys) {
      if ((!prefix.empty() && &key == &keys.front()) || !key.missing_part.empty()) continue;
      const Given& given = given_[prefix + key.name];
      scenario_.settings.push_back({prefix + key.name, key.get(), given.origin, given.source});
    }
  }

  Scenario scenario_;
  std::vector<Key> keys_;
  std::map<std::string, Given> given_;
  std::vector<std::pair<const Key*, Echo>> stock_figures_;
  std::map<std::string, Place> names_;
  std::string first_list_;  // of the file that is being read
  std::size_t count_ = 0;
  std::size_t stock_count_ = 0;  // of the keys that the built-in machine set
};

}  // namespace

Scenario resolve(const Model& model, std::vector<Document> documents,
                 const std::vector<Entry>& overrides, const api::Additions* additions) {
  Resolver resolver(model);
  for (Document& document : documents) resolver.add(std::move(document));
  if (additions != nullptr) resolver.add(*additions);
  for (const Entry& entry : overrides) resolver.override_with(entry);
  return resolver.finish();
}

}  // namespace macirq::tb
