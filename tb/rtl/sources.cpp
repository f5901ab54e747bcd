#include "tb/rtl/sources.h"

#include <algorithm>
#include <deque>
#include <set>

#include <fmt/format.h>

#include "tb/host/files.h"
#include "tb/rtl/scan.h"
#include "tb/settings/encoding.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

namespace fs = std::filesystem;

constexpr unsigned largest_list = 4;      // MB
constexpr std::size_t most_lists = 1000;  // with each time that one is named
constexpr std::size_t most_files = 10'000;

struct ListWord {
  std::string text;
  Place place;
};

std::deque<ListWord> words_of_list(const fs::path& list) {
  const std::string text = as_utf8(read_file(list, largest_list), list.string()) + '\n';
  std::deque<ListWord> words;
  std::string word;
  bool is_quoted = false;
  int line = 1;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    const std::string_view rest = std::string_view(text).substr(at);
    if (word.empty() && (letter == '#' || starts_with(rest, "//"))) {
      at = text.find('\n', at) - 1;
    } else if (word.empty() && starts_with(rest, "/*")) {
      const std::string_view comment = rest.substr(0, rest.find("*/", 2));
      line += static_cast<int>(std::count(comment.begin(), comment.end(), '\n'));
      at += comment.size() + 1;
    } else if (letter == '"' && !contains(word, "=")) {  // those of a define are its own
      is_quoted = !is_quoted;
    } else if (letter == '\n' || letter == '\r' ||
               (!is_quoted && (letter == ' ' || letter == '\t'))) {
      if (!word.empty() && word != "\\")
        words.push_back({word, {fmt::format("{}:{}", list.string(), line)}});
      word.clear();
      is_quoted = false;
      if (letter == '\n') ++line;
    } else {
      word += letter;
    }
  }
  return words;
}

// $NAME, ${NAME} and $(NAME).
std::string with_environment(const ListWord& word) {
  std::string text = word.text;
  for (std::size_t at = text.find('$'); at != std::string::npos; at = text.find('$', at)) {
    const std::size_t bracket = text[at + 1] == '{' || text[at + 1] == '(' ? 1 : 0;
    std::size_t end = at + 1 + bracket;
    while (is_name_letter(text[end]) && text[end] != '$') ++end;
    const std::string name = text.substr(at + 1 + bracket, end - at - 1 - bracket);
    const char* value = std::getenv(name.c_str());
    if (value == nullptr)
      throw InputError(word.place, "the environment has no variable " + in_quotes(name));
    text.replace(at, end + bracket - at, value);
    at += std::string_view(value).size();
  }
  return text;
}

class Gatherer {
 public:
  explicit Gatherer(RtlFiles& files) : files_(files) {}

  void add(const fs::path& file, const Place& place) {
    const std::string ending = lower(file.extension().string());
    if (ending == ".f" || ending == ".vc" || ending == ".flist") return add_list(file, place);
    if (ending == ".c" || ending == ".cc" || ending == ".cpp") {
      throw InputError(place, in_quotes(file.string()) +
                                  " is not RTL: DPI can call the C library, but no code of yours");
    }
    RtlFiles::Paths& kind = ending == ".vhd" || ending == ".vhdl" ? files_.vhdl : files_.verilog;
    if (std::error_code ignored; known_.insert(fs::weakly_canonical(file, ignored)).second)
      kind.push_back(file);
    if (known_.size() > most_files)
      throw InputError(place, fmt::format("a design may have at most {} files", most_files));
  }

 private:
  void add_list(const fs::path& list, const Place& place) {
    const auto is_it = [&list](const fs::path& open) { return fs::equivalent(open, list); };
    if (std::any_of(open_.begin(), open_.end(), is_it))
      throw InputError(place, "the list " + in_quotes(list.string()) + " includes itself");
    if (files_.list_folders.size() > most_lists)
      throw InputError(place, fmt::format("a design may read at most {} file lists", most_lists));
    open_.push_back(list);
    files_.list_folders.push_back(list.parent_path());
    for (std::deque<ListWord> words = words_of_list(list); !words.empty();) take(words);
    open_.pop_back();
  }

  void take(std::deque<ListWord>& words) {
    const ListWord word = words.front();
    words.pop_front();
    const auto argument = [&] {
      if (words.empty()) throw InputError(word.place, word.text + " needs a value after it");
      ListWord next = words.front();
      words.pop_front();
      return next;
    };
    const std::string& text = word.text;
    const std::string option = starts_with(text, "--") ? text.substr(1) : text;
    if (option == "-f" || option == "-F") {
      add_list(find(argument(), fs::file_type::regular), word.place);
    } else if (option == "-v") {
      files_.libraries.push_back(find(argument(), fs::file_type::regular));
    } else if (option == "-y" || option == "-I" || option == "-incdir") {
      files_.include_folders.push_back(find(argument(), fs::file_type::directory));
    } else if (option == "-top" || option == "-top-module") {
      const std::string top = argument().text;
      if (files_.top.empty()) files_.top = top;
    } else if (option == "-timescale") {
      files_.options.insert(files_.options.end(), {"--timescale", argument().text});
    } else if (text[0] == '+' || text[0] == '-') {
      take_joined(word);
    } else {
      add(find(word, fs::file_type::regular), word.place);
    }
  }

  // An option that has its values in the same word.
  void take_joined(const ListWord& word) {
    const bool has_pluses = word.text[0] == '+';
    const std::size_t length = has_pluses ? word.text.find('+', 1) : 2;
    const std::string option = word.text.substr(0, length);
    const std::string rest = word.text.substr(option.size());
    if (option == "+libext" || starts_with(word.text, "-Wno-"))
      return files_.options.push_back(word.text);
    const bool is_folder = option == "+incdir" || option == "-I";
    if (!is_folder && option != "+define" && option != "-D" && option != "-G") {
      files_.warnings +=
          fmt::format("%Warning: {}: {} is left out\n", word.place.text, in_quotes(word.text));
      return;
    }
    for (const std::string& value : has_pluses ? split_at(rest, '+') : std::vector{rest}) {
      if (value.empty()) continue;
      const std::size_t equals = std::min(value.find('='), value.size());
      if (is_folder) {
        files_.include_folders.push_back(find({value, word.place}, fs::file_type::directory));
      } else {
        (option == "-G" ? files_.parameters : files_.defines)
            .emplace(value.substr(0, equals), value.substr(std::min(equals + 1, value.size())));
      }
    }
  }

  // Tools differ on what a list's paths start from: its own folder, or where the tool is run, which
  // is often an outer list's folder or one above.
  fs::path find(const ListWord& word, fs::file_type type) const {
    const fs::path path = replaced(with_environment(word), "\\", "/");
    RtlFiles::Paths starts;
    for (auto list = open_.rbegin(); list != open_.rend(); ++list)
      starts.push_back(list->parent_path());
    starts.insert(starts.end(), {"", starts.back() / "..", starts.back() / "../.."});
    for (const fs::path& start : starts) {
      std::error_code ignored;
      if (fs::status(start / path, ignored).type() == type) return start / path;
    }
    throw InputError(word.place, fmt::format("there is no {} {}",
                                             type == fs::file_type::directory ? "folder" : "file",
                                             in_quotes(path.string())));
  }

  RtlFiles& files_;
  RtlFiles::Paths open_;
  std::set<fs::path> known_;
};

}  // namespace

RtlFiles::Paths RtlFiles::data_folders() const {
  Paths folders;
  const auto add = [&folders](const fs::path& folder) {
    const fs::path whole = fs::weakly_canonical(fs::absolute(folder / "."));
    if (std::find(folders.begin(), folders.end(), whole) == folders.end()) folders.push_back(whole);
  };
  for (const Paths* files : {&verilog, &libraries}) {
    for (const fs::path& file : *files) add(file.parent_path());
  }
  for (const Paths* more : {&list_folders, &include_folders}) {
    for (const fs::path& folder : *more) add(folder);
  }
  const Paths near = folders;
  for (const char* up : {"..", "../.."}) {
    for (const fs::path& folder : near) add(folder / up);
  }
  add("");
  return folders;
}

RtlFiles files_of(const RtlSource& source) {
  RtlFiles files;
  files.include_folders = source.include_folders;
  files.list_folders = {source.folder};
  files.defines = source.defines;
  files.parameters = source.parameters;
  files.top = source.top;
  files.place = source.place;
  Gatherer gatherer(files);
  for (const fs::path& file : source.files) gatherer.add(file, source.place);
  if (files.verilog.empty() && files.vhdl.empty())
    throw InputError(source.place, "the list names no file of RTL");
  return files;
}

}  // namespace macirq::tb
