#include "tb/experiments/result.h"

namespace macirq::tb {
namespace {

struct ToJson {
  Json operator()(std::monostate /*unset*/) const { return nullptr; }
  template <class T>
  Json operator()(const T& value) const {
    return value;
  }
};

}  // namespace

Json new_result(const Scenario& scenario) {
  Json config = Json::object();
  Json basis = Json::object();
  for (const Origin origin : {Origin::fitted, Origin::assumed, Origin::recalled}) {
    basis[std::string(to_string(origin))] = Json::array();
  }
  for (const Setting& setting : scenario.settings) {
    // Keys are unique, and looking each up first would take quadratic time.
    config.get_ref<Json::object_t&>().emplace_back(setting.key,
                                                   std::visit(ToJson{}, setting.value));
    const auto doubtful = basis.find(std::string(to_string(setting.origin)));
    if (doubtful != basis.end()) doubtful->push_back(setting.key);
  }
  return {{"format", result_format}, {"config", config}, {"basis", basis}};
}

}  // namespace macirq::tb
