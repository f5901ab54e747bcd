#include <map>
#include <random>

#include "tests/rules/rig.h"

namespace macirq::test::rig {
namespace {

using Contents = std::vector<std::uint8_t>;

constexpr int mem_full_err = -108;
constexpr int nil_handle_err = -109;
constexpr int mem_wz_err = -111;
constexpr int mem_locked_err = -117;
constexpr int res_not_found = -192;

int mem_err(Mac& mac) { return mac.cpu.peek(word_at(Address{0x220})); }
int res_err(Mac& mac) { return mac.cpu.peek(word_at(Address{0xA60})); }
int flags_of(Mac& mac, Address handle) { return call(mac, h_get_state, handle) & 0xFF; }

Contents pattern(std::uint32_t size, std::uint32_t seed) {
  std::mt19937 random(seed);
  Contents bytes(size);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
  return bytes;
}

Address patterned(Mac& mac, std::uint32_t size) {
  const Address handle = handle_of_size(mac, size);
  mac.cpu.poke(block_of(mac, handle), pattern(size, size));
  return handle;
}

bool is_intact(Mac& mac, Address handle, std::uint32_t size) {
  return mac.cpu.peek(block_of(mac, handle), Bytes{size}) == pattern(size, size);
}

TEST(MemoryManager, BlocksKeepTheirExactSizeAndGiveAllTheirRoomBack) {
  as_editor([](Mac& mac) {
    const std::uint32_t before = free_bytes(mac);
    for (const std::uint32_t size : {0U, 1U, 2U, 3U, 4U, 1001U, 70'000U}) {
      ASSERT_EQ(status(mac, new_ptr, nil, size), no_err);
      const Address pointer = mac.cpu.regs.a[0];
      EXPECT_EQ(call(mac, get_ptr_size, pointer), size);
      EXPECT_LE(free_bytes(mac), before - size);
      EXPECT_EQ(status(mac, dispose_ptr, pointer), no_err);
      const Address handle = handle_of_size(mac, size);
      EXPECT_EQ(call(mac, get_handle_size, handle), size);
      call(mac, 0xA128, block_of(mac, handle));  // RecoverHandle
      EXPECT_EQ(mac.cpu.regs.a[0], handle);
      EXPECT_EQ(status(mac, dispose_handle, handle), no_err);
      EXPECT_EQ(free_bytes(mac), before);
    }
  });
}

TEST(MemoryManager, TheTrapsFlagsChooseTheHeapAndClearTheBlock) {
  as_editor([](Mac& mac) {
    for (const std::uint16_t word : {new_ptr, new_handle}) {
      for (const int heap : {0, 0x400}) {
        const auto make = [&](int clear) {
          call(mac, static_cast<std::uint16_t>(word | heap | clear), nil, 37);
          const Address made = mac.cpu.regs.a[0];
          return std::pair(made, word == new_ptr ? made : block_of(mac, made));
        };
        const auto [made, dirty] = make(0);
        EXPECT_EQ(dirty > own_zone(mac) && dirty < heap_end(mac), heap == 0);
        mac.cpu.poke(dirty, Contents(37, 0xFF));
        EXPECT_EQ(status(mac, word == new_ptr ? dispose_ptr : dispose_handle, made), no_err);
        ASSERT_EQ(make(0x200).second, dirty);
        EXPECT_EQ(mac.cpu.peek(dirty, Bytes{37}), Contents(37));
      }
    }
  });
}

TEST(MemoryManager, TooMuchIsRefusedUntilTheNextSuccess) {
  as_editor([](Mac& mac) {
    for (const std::uint16_t word : {new_ptr, new_handle}) {
      for (const std::uint32_t size : {128U << 10, 0x100'0000U, 0xFFFF'FFFFU}) {
        EXPECT_EQ(status(mac, word, Address{2}, size), mem_full_err);
        EXPECT_EQ(mac.cpu.regs.a[0], nil);
        EXPECT_EQ(mem_err(mac), mem_full_err);
      }
      EXPECT_EQ(status(mac, word, nil, 4), no_err);
      EXPECT_EQ(mem_err(mac), no_err);
    }
  });
}

TEST(MemoryManager, NilPurgedAndDisposedHandlesAreRefused) {
  as_editor([](Mac& mac) {
    const Address purged = handle_of_size(mac, 8);
    const Address disposed = handle_of_size(mac, 8);
    call(mac, h_purge, purged);
    squeeze_heap(mac);
    call(mac, dispose_handle, disposed);
    for (const std::uint16_t word : {h_lock, h_unlock, h_purge, h_no_purge, h_get_state,
                                     h_set_state, move_h_hi, get_handle_size}) {
      EXPECT_EQ(status(mac, word, nil), nil_handle_err) << word;
      EXPECT_EQ(status(mac, word, purged), nil_handle_err) << word;
      EXPECT_EQ(status(mac, word, disposed), mem_wz_err) << word;
      EXPECT_EQ(mem_err(mac), mem_wz_err);
    }
    EXPECT_EQ(status(mac, dispose_handle, disposed), mem_wz_err);
    EXPECT_EQ(status(mac, dispose_handle, purged), no_err);

    const Address pointer = sw::AppToolbox(mac.cpu).new_ptr(Bytes{8});
    call(mac, dispose_ptr, pointer);
    EXPECT_EQ(status(mac, dispose_ptr, pointer), mem_wz_err);
    EXPECT_EQ(status(mac, get_ptr_size, pointer), mem_wz_err);
  });
}

TEST(MemoryManager, AHandlesStateIsTwoSeparateBits) {
  as_editor([](Mac& mac) {
    const Address handle = handle_of_size(mac, 8);
    EXPECT_EQ(flags_of(mac, handle), 0);
    for (const auto& [word, state] :
         {std::pair(h_lock, 0x80), {h_purge, 0xC0}, {h_unlock, 0x40}, {h_no_purge, 0}}) {
      EXPECT_EQ(status(mac, word, handle), no_err);
      EXPECT_EQ(flags_of(mac, handle), state);
    }
    EXPECT_EQ(status(mac, h_set_state, handle, 0x80), no_err);
    EXPECT_EQ(status(mac, move_h_hi, handle), mem_locked_err);
  });
}

TEST(MemoryManager, CompactionMovesABlockUnlessItIsLocked) {
  as_editor([](Mac& mac) {
    const Address first = patterned(mac, 40'000);
    const Address second = patterned(mac, 20'000);
    const Address low = block_of(mac, first);
    const Address high = block_of(mac, second);
    call(mac, dispose_handle, first);
    call(mac, h_lock, second);
    EXPECT_EQ(handle_of_size(mac, 70'000), nil);
    EXPECT_EQ(block_of(mac, second), high);
    call(mac, h_unlock, second);
    call(mac, h_purge, second);  // and it is not purged while moving will do
    EXPECT_NE(handle_of_size(mac, 70'000), nil);
    ASSERT_EQ(block_of(mac, second), low);
    EXPECT_TRUE(is_intact(mac, second, 20'000));
  });
}

TEST(MemoryManager, OnlyUnlockedPurgeableBlocksArePurged) {
  as_editor([](Mac& mac) {
    std::map<std::uint32_t, Address> by_state;
    for (const std::uint32_t state : {0x00U, 0x80U, 0xC0U, 0x40U})
      call(mac, h_set_state, by_state[state] = patterned(mac, 20'000), state);
    EXPECT_NE(handle_of_size(mac, 30'000), nil);
    EXPECT_EQ(mac.cpu.peek(pointer_at(by_state[0x40])), nil);
    squeeze_heap(mac);
    for (const std::uint32_t state : {0x00U, 0x80U, 0xC0U})
      EXPECT_TRUE(is_intact(mac, by_state[state], 20'000)) << state;
  });
}

TEST(MemoryManager, MoveHHiReachesTheTopHoweverLittleIsFree) {
  for (const std::uint32_t size : {1000U, 60'000U, 90'000U}) {
    as_editor([size](Mac& mac) {
      const Address handle = patterned(mac, size);
      const Address above = patterned(mac, 5000);
      const std::uint32_t free = free_bytes(mac);
      EXPECT_EQ(status(mac, move_h_hi, handle), no_err);
      EXPECT_EQ(block_of(mac, handle) + size, heap_end(mac)) << size;
      EXPECT_TRUE(is_intact(mac, handle, size));
      EXPECT_TRUE(is_intact(mac, above, 5000));
      EXPECT_NE(handle_of_size(mac, free - 8), nil);
    });
  }
}

TEST(MemoryManager, MasterPointersComeInBlocksAsTheyAreNeeded) {
  as_editor([](Mac& mac) {
    const std::uint32_t before = free_bytes(mac);
    EXPECT_EQ(status(mac, 0xA036), no_err);  // MoreMasters
    EXPECT_EQ(before - free_bytes(mac), 8U + 64 * 4);
    std::map<Address, int> handles;
    for (int n = 0; n < 200; ++n) ++handles[handle_of_size(mac, 4)];
    EXPECT_EQ(handles.size(), 200U);
    EXPECT_EQ(handles.count(nil), 0U);
    ASSERT_EQ(status(mac, new_ptr, nil, free_bytes(mac) - 100), no_err);
    EXPECT_EQ(status(mac, 0xA036), mem_full_err);
  });
}

TEST(MemoryManager, TheHeapCannotBeLimitedToLessThanItsBlocksNeed) {
  as_editor([](Mac& mac) {
    EXPECT_EQ(status(mac, 0xA063), no_err);  // MaxApplZone
    EXPECT_EQ(heap_end(mac), mac.cpu.peek(pointer_at(Address{0x130})));
    EXPECT_EQ(status(mac, 0xA02D, heap_end(mac)), no_err);  // SetApplLimit
    const Address lower = heap_end(mac) - 4096;
    EXPECT_EQ(status(mac, 0xA02D, lower), no_err);
    EXPECT_EQ(heap_end(mac), lower);
    const Address block = sw::AppToolbox(mac.cpu).new_ptr(Bytes{64});
    EXPECT_EQ(status(mac, 0xA02D, block + 32), mem_full_err);
  });
}

TEST(MemoryManager, BlockMoveCopiesAtAnyOverlapAndAlignment) {
  on_mac("machine = 'plus'", [](Mac& mac) {
    const Address area = mac.os.allocate(Bytes{64});
    const Contents original = pattern(64, 1);
    for (const int to : {0, 7, 8, 9, 10, 12, 40}) {
      for (const std::uint32_t count : {0U, 1U, 4U, 23U}) {
        mac.cpu.poke(area, original);
        Contents expected = original;
        std::copy_n(original.begin() + 8, count, expected.begin() + to);
        mac.cpu.regs.a[1] = area + to;
        EXPECT_EQ(status(mac, 0xA02E, area + 8, count), no_err);
        EXPECT_EQ(mac.cpu.peek(area, Bytes{64}), expected) << to << " " << count;
      }
    }
  });
}

struct Modelled {
  Address handle;
  Contents bytes;
  Address place;
  std::uint32_t state = 0;
};

void churn_heap(Mac& mac, std::uint32_t seed) {
  std::mt19937 random(seed);
  const auto below = [&](std::size_t end) { return static_cast<std::uint32_t>(random() % end); };
  const std::uint32_t all = free_bytes(mac);
  std::vector<Modelled> model;
  int moves = 0;
  int purges = 0;
  for (int step = 0; step < 600; ++step) {
    const std::uint32_t choice = model.empty() ? 0 : below(8);
    const auto one = model.begin() + (model.empty() ? 0 : below(model.size()));
    if (choice < 3 && model.size() < 50) {
      const Contents bytes = pattern(1 + below(4000), below(1000));
      const Address handle = handle_of_size(mac, static_cast<std::uint32_t>(bytes.size()));
      if (handle != nil) {
        mac.cpu.poke(block_of(mac, handle), bytes);
        model.push_back({handle, bytes, block_of(mac, handle)});
      }
    } else if (choice < 5) {
      ASSERT_EQ(status(mac, dispose_handle, one->handle), no_err);
      model.erase(one);
    } else if (choice < 7) {
      one->state = std::array{0U, 0U, 0x40U, 0x40U, 0x80U, 0xC0U}.at(below(6));
      ASSERT_EQ(status(mac, h_set_state, one->handle, one->state), no_err);
    } else {
      ASSERT_EQ(status(mac, move_h_hi, one->handle), one->state < 0x80 ? 0 : mem_locked_err);
    }
    for (auto block = model.begin(); block != model.end();) {
      const Address place = block_of(mac, block->handle);
      if (place == nil) {
        ASSERT_EQ(block->state, 0x40U);
        ++purges;
        call(mac, dispose_handle, block->handle);
        block = model.erase(block);
        continue;
      }
      ASSERT_TRUE(place == block->place || block->state < 0x80) << step;
      moves += std::exchange(block->place, place) != place ? 1 : 0;
      ASSERT_EQ(mac.cpu.peek(byte_at(block->handle)), block->state);
      ASSERT_TRUE(mac.cpu.peek(place, static_cast<Bytes>(block->bytes.size())) == block->bytes);
      ++block;
    }
  }
  EXPECT_GT(moves, 0);
  EXPECT_GT(purges, 0);
  for (const Modelled& block : model) call(mac, dispose_handle, block.handle);
  EXPECT_EQ(free_bytes(mac), all);
  EXPECT_NE(handle_of_size(mac, all - 8), nil);
}

TEST(MemoryManager, ARandomWorkloadAgreesWithAModel) {
  for (std::uint32_t seed = 1; seed <= 4; ++seed) {
    as_editor([seed](Mac& mac) { churn_heap(mac, seed); }, {Bytes{48 << 10}},
              seed == 4 ? "machine = 'plus'" : "");
  }
}

constexpr sw::OSType text_type = sw::os_type("TEXT");

Editor with_texts() {
  Editor editor;
  editor.resources = {{text_type, 1, pattern(11, 11)},
                      {text_type, -2, pattern(500, 500), "", 0x20},
                      {text_type, 3, pattern(12, 12), "", 0x50},
                      {text_type, 4, Contents(200'000)},
                      {sw::os_type("PICT"), 1, pattern(13, 13)}};
  return editor;
}

TEST(ResourceManager, FindsByTypeAndIdAndLoadsOnceAsTheAttributesSay) {
  const auto main = [](Mac& mac) {
    sw::AppToolbox apps(mac.cpu);
    const Address plain = apps.get_resource(text_type, 1);
    EXPECT_TRUE(is_intact(mac, plain, 11));
    EXPECT_EQ(call(mac, get_handle_size, plain), 11);
    EXPECT_EQ(flags_of(mac, plain), 0x20);
    EXPECT_EQ(apps.function<Address>(TrapWord{0xA81F}, text_type, std::int16_t{1}), plain);
    EXPECT_TRUE(is_intact(mac, apps.get_resource(sw::os_type("PICT"), 1), 13));
    EXPECT_EQ(flags_of(mac, apps.get_resource(text_type, -2)), 0x60);
    const Address shared = apps.get_resource(text_type, 3);
    EXPECT_EQ(flags_of(mac, shared), 0xA0);
    EXPECT_LT(block_of(mac, shared), own_zone(mac));

    EXPECT_EQ(apps.get_resource(text_type, 9), nil);
    EXPECT_EQ(res_err(mac), res_not_found);
    EXPECT_EQ(apps.get_resource(text_type, 4), nil);
    EXPECT_EQ(res_err(mac), mem_full_err);
    EXPECT_EQ(apps.get_resource(text_type, 1), plain);
    EXPECT_EQ(res_err(mac), no_err);
  };
  as_editor(main, with_texts());
}

TEST(ResourceManager, APurgedResourceComesBackInTheSameHandle) {
  const auto main = [](Mac& mac) {
    sw::AppToolbox apps(mac.cpu);
    const Address handle = apps.get_resource(text_type, -2);
    for (const bool by_handle : {true, false}) {
      mac.cpu.poke(block_of(mac, handle), Contents(500));
      squeeze_heap(mac);
      ASSERT_EQ(block_of(mac, handle), nil);
      if (by_handle) apps.procedure(TrapWord{0xA9A2}, handle);  // LoadResource
      if (!by_handle) apps.get_resource(text_type, -2);
      EXPECT_TRUE(is_intact(mac, handle, 500));
      EXPECT_EQ(flags_of(mac, handle), 0x60);
    }
  };
  as_editor(main, with_texts());
}

TEST(ResourceManager, ReleasingFreesTheBlockAndDetachingKeepsIt) {
  const auto main = [](Mac& mac) {
    constexpr TrapWord release{0xA9A3};
    constexpr TrapWord detach{0xA992};
    sw::AppToolbox apps(mac.cpu);
    const std::uint32_t before = free_bytes(mac);
    apps.procedure(release, apps.get_resource(text_type, 1));
    EXPECT_EQ(free_bytes(mac), before);
    const Address handle = apps.get_resource(text_type, 1);
    apps.procedure(detach, handle);
    EXPECT_EQ(flags_of(mac, handle), 0);
    for (const TrapWord word : {release, detach, TrapWord{0xA9A2}}) {
      EXPECT_NE(apps.get_resource(text_type, 1), handle);
      apps.procedure(word, handle);
      EXPECT_EQ(res_err(mac), res_not_found);
    }
    EXPECT_TRUE(is_intact(mac, handle, 11));
  };
  as_editor(main, with_texts());
}

}  // namespace
}  // namespace macirq::test::rig
