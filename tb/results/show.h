#pragma once

#include "tb/results/heading.h"

namespace macirq::tb {

/// `macirq show`
struct ShowResult : Heading {
  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    Heading::fields(archive, self);
    archive("origins", self.origins);
  }
};

}  // namespace macirq::tb
