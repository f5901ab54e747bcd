// The selectors and the sizes of their arguments are recalled.
#include <algorithm>

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pascal.h"
#include "sw/managers/io_requests.h"
#include "sw/memory/resources.h"
#include "sw/toolbox/toolbox.h"

namespace macirq::sw {
namespace {

constexpr std::int32_t no_such_volume = raw(OSErr::no_volume);
constexpr std::int32_t no_such_file = raw(OSErr::file_not_found);

struct FileCall {
  std::uint16_t number;
  std::string_view name;
  OSErr error;
};

// Each answers by what it is given: a volume, a file's name, or an open file's number.
constexpr OSErr by_volume = OSErr::no_volume;
constexpr OSErr by_name = OSErr::file_not_found;
constexpr OSErr by_number = OSErr::bad_file_number;

// clang-format off
constexpr std::array<FileCall, 21> file_traps = {{
    {0xA007, "GetVolInfo", by_volume}, {0xA008, "Create", by_volume}, {0xA009, "Delete", by_name},
    {0xA00A, "OpenRF", by_name}, {0xA00B, "Rename", by_name}, {0xA00C, "GetFileInfo", by_name},
    {0xA00D, "SetFileInfo", by_name}, {0xA00E, "UnmountVol", by_volume},
    {0xA010, "Allocate", by_number}, {0xA011, "GetEOF", by_number}, {0xA012, "SetEOF", by_number},
    {0xA013, "FlushVol", by_volume}, {0xA014, "GetVol", by_volume}, {0xA015, "SetVol", by_volume},
    {0xA017, "Eject", by_volume}, {0xA018, "GetFPos", by_number}, {0xA035, "OffLine", by_volume},
    {0xA041, "SetFilLock", by_name}, {0xA042, "RstFilLock", by_name}, {0xA044, "SetFPos", by_number},
    {0xA045, "FlushFile", by_number}}};

constexpr std::array<FileCall, 7> dispatched_calls = {{
    {0x01, "OpenWD", by_volume}, {0x07, "GetWDInfo", by_volume}, {0x08, "GetFCBInfo", by_number},
    {0x09, "GetCatInfo", by_name}, {0x0A, "SetCatInfo", by_name}, {0x1A, "OpenDF", by_name},
    {0x1B, "MakeFSSpec", by_name}}};

constexpr std::array<Answer, 9> alias_calls = {{
    {0, "FindFolder", 16, 2, no_such_file}, {2, "NewAlias", 12, 2, no_such_file},
    {3, "ResolveAlias", 16, 2, no_such_file}, {5, "MatchAlias", 32, 2, no_such_file},
    {6, "UpdateAlias", 16, 2, no_such_file}, {7, "GetAliasInfo", 10, 2, no_such_file},
    {8, "NewAliasMinimal", 8, 2, no_such_file}, {9, "NewAliasMinimalFromFullPath", 18, 2, no_such_file},
    {12, "ResolveAliasFile", 14, 2, no_such_file}}};

constexpr std::array<Answer, 13> specification_calls = {{
    {2, "FSpOpenDF", 10, 2, no_such_file}, {3, "FSpOpenRF", 10, 2, no_such_file},
    {4, "FSpCreate", 14, 2, no_such_volume}, {5, "FSpDirCreate", 10, 2, no_such_volume},
    {6, "FSpDelete", 4, 2, no_such_file}, {7, "FSpGetFInfo", 8, 2, no_such_file},
    {8, "FSpSetFInfo", 8, 2, no_such_file}, {9, "FSpSetFLock", 4, 2, no_such_file},
    {10, "FSpRstFLock", 4, 2, no_such_file}, {11, "FSpRename", 8, 2, no_such_file},
    {12, "FSpCatMove", 8, 2, no_such_file}, {14, "FSpCreateResFile", 14},
    {15, "FSpExchangeFiles", 8, 2, no_such_file}}};
// clang-format on

template <class Table>
const auto* call_chosen_by_d0(const Os& os, const Table& calls) {
  const auto found = std::find_if(calls.begin(), calls.end(), [&os](const auto& call) {
    return call.number == from_bits<std::uint16_t>(os.cpu.regs.d[0]);
  });
  return found != calls.end() ? &*found : nullptr;
}

template <class Table>
Exit give_one_of(const Os& os, std::string_view trap_name, const Table& answers) {
  const Answer* answer = call_chosen_by_d0(os, answers);
  if (answer == nullptr) refuse_selector(os, trap_name, os.cpu.regs.d[0] & 0xFFFF);
  return give(os, *answer);
}

OSErr dispatch_file_call(const Os& os) {
  const FileCall* call = call_chosen_by_d0(os, dispatched_calls);
  return call != nullptr ? refuse_file_call(os, call->name, call->error)
                         : refuse_file_call(os, "FSDispatch", by_volume);
}

// The record is valid even for a file that is not there. A program may be launched by it.
OSErr make_specification(const Os& os, std::int16_t volume, std::int32_t folder, Address name,
                         Address spec) {
  os.note_unmodelled("FSMakeFSSpec");
  const std::string text = name != nil ? peek_string(os.cpu, name) : "";
  os.cpu.store(Cell<std::int16_t>{spec}, volume);
  os.cpu.store(Cell<std::int32_t>{spec + 2}, folder);
  poke_string(os.cpu, spec + file_spec::name, text, 63);
  return os.disk.number_of(text) != Disk::Number::none ? OSErr::none : OSErr::file_not_found;
}

FileNumber open_specified_file(const Os& os, Address spec, std::int16_t /*permission*/) {
  return open_resource_file(os, os.disk.number_of(peek_string(os.cpu, spec + file_spec::name)));
}

Exit dispatch_specification_call(const Os& os) {
  const auto selector = from_bits<std::uint16_t>(os.cpu.regs.d[0]);
  if (selector == 1) return serve(os, make_specification);
  if (selector == 13) return serve(os, open_specified_file);
  if (selector == 14) os.cpu.store(lowmem::res_err, raw(OSErr::no_volume));  // it has no result
  return give_one_of(os, "HighLevelFSDispatch", specification_calls);
}

}  // namespace

void install_files(const Os& os) {
  for (const FileCall& call : file_traps) {
    set_trap(os, TrapWord{call.number}, os.service(call.name, [os, &call] {
      return refuse_file_call(os, call.name, call.error);
    }));
  }
  offer_in_registers(os, 0xA060, "FSDispatch", dispatch_file_call);
  if (os.version < OsVersion::v7_0) return;
  offer_trap(os, TrapWord{0xA823}, "AliasDispatch", Fidelity::modelled,
             [os] { return give_one_of(os, "AliasDispatch", alias_calls); });
  offer_trap(os, TrapWord{0xAA52}, "HighLevelFSDispatch", Fidelity::modelled,
             [os] { return dispatch_specification_call(os); });
}

}  // namespace macirq::sw
