#include "hw/nubus/general_card.h"

#include "models/chips/register_maps.h"
#include "models/core/big_endian.h"

namespace macirq::hw {

GeneralCard::GeneralCard(const sc_core::sc_module_name& name, const CardConfig& config, Seed seed,
                         EventStream& events)
    : Card(name, events, config.name, config.queue),
      config_(config),
      dma_cause_(config.dma != Bytes{} ? events.name(dma_name(config.name)) : Name{}),
      times_(config, seed) {
  if (config.is_screen) memory_.emplace(general_card::memory_size);
  SC_METHOD(fire);
  sensitive << due_;
  dont_initialize();
}

void GeneralCard::connect(Backplane& backplane) {
  if (!may_be_master()) return;
  engine_.emplace(backplane, config_.slot, dma_cause_, config_.dma_words(), config_.dma_lock,
                  [this] { request(); });
}

void GeneralCard::start(Time time_zero) {
  zero_ = time_zero;
  if (config_.period != Time{} || config_.replay) plan();
}

void GeneralCard::plan() {
  if (const std::optional<Time> next = times_.next())
    due_.set(std::max(zero_ + *next, kernel_time()));
}

// It has room for the data of a burst, or of a full queue, beside what it is writing.
void GeneralCard::fire() {
  if (!engine_ || !buffer_) {
    request();
  } else if (engine_->buffers() > std::max(config_.queue, config_.burst)) {
    lose_request();
  } else {
    engine_->write_buffer(*buffer_);
  }
  plan();
}

// It decodes 20 bits, but for memory below 8 MB. No slot's number is less than 9.
std::uint32_t GeneralCard::place_of(const Access& access) const {
  return memory_ && access.offset < memory_->size() ? access.offset : access.offset & 0xF'FFFF;
}

bool GeneralCard::is_memory(const Access& access) const {
  return memory_ && place_of(access) >= general_card::first_memory &&
         place_of(access) + std::uint64_t{access.size} <= memory_->size();
}

Time GeneralCard::access(const Access& access, Time start) {
  catch_up(start);
  const std::uint32_t place = place_of(access) & ~3U;
  if (access.write && place == general_card::clear) clear(start);
  if (access.write && place == card_dma::address && access.size == 4)
    buffer_ = Address{load_big_endian<4>(access.bytes)};
  inspect(access);
  return start;
}

bool GeneralCard::inspect(const Access& access) {
  if (memory_ && is_memory(access)) {
    access.copy(&(*memory_)[place_of(access)]);
    return true;
  }
  if (access.write) return false;
  access.fill((place_of(access) & ~3U) == general_card::status && asking() ? 1 : 0);
  return true;
}

}  // namespace macirq::hw
