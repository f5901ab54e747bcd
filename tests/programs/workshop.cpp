#include "tests/programs/workshop.h"

namespace macirq::test {

void Workshop::SetUp() {
  if (!is_on_path("m68k-linux-gnu-gcc")) GTEST_SKIP() << "m68k-linux-gnu-gcc is not on the PATH";
}

void Workshop::compile(const Words& arguments) const {
  Words command = {"m68k-linux-gnu-gcc",
                   "-m68000",
                   "-O2",
                   "-ffreestanding",
                   "-nostdlib",
                   "-static",
                   "-Wl,--build-id=none,-z,noexecstack,-e,start,-Ttext=0x100000",
                   "-o",
                   "code"};
  command.insert(command.end(), arguments.begin(), arguments.end());
  const Finished built = folder.run(command);
  if (built.status != 0) throw std::runtime_error(built.err);
}

void Workshop::assemble(const std::string& source, const Words& arguments) const {
  folder.write("code.s",
               ".include \"" MACIRQ_SOURCE_DIR "/tests/programs/prelude.s\"\n" + source + "\n");
  Words all = {"-Wa,--register-prefix-optional", "code.s"};
  all.insert(all.end(), arguments.begin(), arguments.end());
  compile(all);
}

std::string Workshop::raw_code(const std::string& source) const {
  assemble(source);
  EXPECT_EQ(folder.run({"m68k-linux-gnu-objcopy", "-O", "binary", "code"}).status, 0);
  return folder.read("code");
}

void Workshop::write_application(const Application& application, const std::string& file) const {
  std::vector<ForkItem> items = {{"CODE", 1, fields(2, {0, 1}) + raw_code(application.main), 0x10}};
  std::string table = fields(2, {0, 0x3F3C, 1, 0xA9F0});
  if (!application.second_segment.empty()) {
    items.push_back({"CODE", 2, fields(2, {8, 1}) + raw_code(application.second_segment), 0x20});
    table += fields(2, {0, 0x3F3C, 2, 0xA9F0});
  }
  items.push_back(
      {"CODE", 0, fields(4, {32 + table.size(), application.globals, table.size(), 32}) + table});
  items.push_back(
      {"SIZE", 0xFFFF,
       fields(2, {application.flags}) + fields(4, {application.partition, application.partition})});
  items.insert(items.end(), application.resources.begin(), application.resources.end());
  folder.write(file, macbinary(resource_fork(items)));
}

void Workshop::write_init(const std::string& source, std::vector<ForkItem> resources) const {
  resources.push_back({"INIT", 0, raw_code(source), 0x50});
  folder.write("code", resource_fork(resources));
}

Finished Workshop::macirq_run(const std::string& toml, const Words& options) const {
  folder.write("test.toml", toml);
  Words arguments = {"run", "test.toml"};
  arguments.insert(arguments.end(), options.begin(), options.end());
  return folder.macirq(arguments);
}

Workshop::Json Workshop::result_of(const std::string& toml, const Words& options) const {
  Words all = {"--json", "-"};
  all.insert(all.end(), options.begin(), options.end());
  const Finished finished = macirq_run(toml, all);
  if (finished.out.empty()) throw std::runtime_error(finished.err);
  Json result = Json::parse(finished.out);
  EXPECT_EQ(finished.status, result.at("violations").empty() ? 0 : 1);
  return result;
}

void Workshop::expect_to_hold(const std::string& source, const Words& machines,
                              const std::string& toml) const {
  assemble(source);
  expect_file_to_hold(machines, toml);
}

Workshop::Json Workshop::expect_file_to_hold(const Words& machines, const std::string& toml) const {
  Json result;
  for (const std::string& machine : machines) {
    result = result_on(machine, toml);
    const bool has_held = result.at("violations").empty() &&
                          result.at("programs").at("mine").at("state") == "returned";
    EXPECT_TRUE(has_held) << machine << ": " << result.at("programs") << "\n"
                          << macirq_run(toml, {"--machine", machine}).err;
  }
  return result;
}

Workshop::Words Workshop::each(const Json& list, const std::string& field) {
  Words values;
  for (const Json& item : list) values.push_back(text(item.at(field)));
  return values;
}

}  // namespace macirq::test
