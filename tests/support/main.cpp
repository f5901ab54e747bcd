#include <cstdlib>

#include <gtest/gtest.h>

#include "tb/host/kernel_main.h"

int main(int argc, char** argv) {
  setenv("MACIRQ_CACHE", MACIRQ_BUILD_DIR "/rtl-cache", 1);  // and not the home folder
  return macirq::tb::kernel_main(argc, argv, [](int count, char** arguments) {
    testing::InitGoogleTest(&count, arguments);
    return RUN_ALL_TESTS();
  });
}
