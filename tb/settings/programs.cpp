#include "tb/settings/programs.h"

#include <set>

#include "tb/host/files.h"
#include "tb/settings/formats.h"

namespace macirq::tb {
namespace {

constexpr unsigned largest_program_file = 16;  // MB

void set_program_file(ProgramLoad& program, const Entry& entry) {
  entry.require_single();
  program.file = entry.folder / entry.value;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(program.file, ignored))
    throw BadValue("there is no file " + in_quotes(program.file.string()));
  try {
    program.image = read_program(read_file(program.file, largest_program_file));
  } catch (const InputError& error) {
    throw BadValue(error.what());
  } catch (const BadValue& bad) {
    throw BadValue(program.file.string() + ": " + bad.what());
  }
}

void settle_kind(ProgramLoad& program, const Place& place) {
  using Kind = ProgramLoad::Kind;
  const ProgramImage& image = program.image;
  if (!program.kind)
    program.kind = image.has("CODE") && !image.has("INIT") ? Kind::application : Kind::init;
  const char* needed = program.kind == Kind::init ? "INIT" : "CODE";
  if (image.form == ProgramImage::Form::resources && !image.has(needed))
    throw InputError(place, program.file.string() + " has no '" + needed + "' resource");
  if (program.name.size() > 63) throw InputError(place, "a program's name has at most 63 bytes");
}

bool overlap(const ProgramImage& a, const ProgramImage& b) {
  const auto reaches = [](const ProgramImage& one, const ProgramImage& other) {
    return one.form == ProgramImage::Form::linked &&
           raw(one.address) + one.bytes.size() > raw(other.address);
  };
  return reaches(a, b) && reaches(b, a);
}

void check_driver(const Scenario& scenario, const CardLoad& card, const std::string& name,
                  const Place& place) {
  std::vector<std::string> inits;
  for (const ProgramLoad& program : scenario.programs) {
    if (program.kind == ProgramLoad::Kind::init) inits.push_back(program.name);
  }
  if (std::find(inits.begin(), inits.end(), name) == inits.end())
    throw InputError(place, "the scenario has no init program named " + in_quotes(name) +
                                suggestion(name, inits));
  if (card.handler != Work{} || card.deferred || card.wakes || card.priority != 0 ||
      card.custom != nullptr) {
    throw InputError(place, "card " + in_quotes(card.name) +
                                " has a program as its driver, so 'handler', 'deferred', 'wakes' "
                                "and 'priority' would do nothing");
  }
}

}  // namespace

std::vector<Key> keys_of(ProgramLoad& program) {
  using Kind = ProgramLoad::Kind;
  return {
      required(key("name", program.name, label())),
      required(
          with_items({"file", [&program](const Entry& entry) { set_program_file(program, entry); },
                      [&program] { return Echo{program.file.filename().string()}; }},
                     [&program](const std::filesystem::path& folder) {
                       return seen_from(folder, {program.file});
                     })),
      key("kind", program.kind,
          choice<Kind>({{"init", Kind::init}, {"application", Kind::application}})),
  };
}

void complete_programs(Scenario& scenario, const std::function<bool(const std::string&)>& is_taken,
                       const PlaceOf& place_of) {
  std::set<std::string> symbols;
  for (auto program = scenario.programs.begin(); program != scenario.programs.end(); ++program) {
    const std::string prefix = "program." + program->name;
    const Place place = place_of({prefix + ".file", prefix + ".kind"});
    settle_kind(*program, place);
    for (auto other = scenario.programs.begin(); other != program; ++other) {
      if (overlap(other->image, program->image))
        throw InputError(place, "program " + in_quotes(program->name) + " is linked where " +
                                    in_quotes(other->name) + " already lies");
    }
    for (auto& [offset, label] : program->image.labels) {
      if (is_taken(label) || !symbols.insert(label).second) label.insert(0, program->name + ".");
    }
    program->image.labels.emplace(0, program->name);
    program->image.file.name = program->name;
    scenario.files.push_back(program->file.string());
  }
  for (const CardLoad& card : scenario.cards) {
    if (card.program)
      check_driver(scenario, card, *card.program, place_of({"card." + card.name + ".program"}));
  }
}

}  // namespace macirq::tb
