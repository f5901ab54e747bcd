#pragma once

#include "models/chips/declaration_rom.h"
#include "tb/results/heading.h"

namespace macirq::tb {

/// `macirq rom`
struct RomResult {
  struct Error {
    rom::Error code{};
    std::int64_t offset = 0;  ///< from the image's first byte
    std::string detail;

    template <class Archive, class Self>
    static void fields(Archive& archive, Self& self) {
      archive("code", self.code);
      archive("offset", self.offset);
      archive("detail", self.detail);
    }
  };
  struct Driver {
    std::string processor;
    std::string name;
    std::int64_t size = 0;

    template <class Archive, class Self>
    static void fields(Archive& archive, Self& self) {
      archive("processor", self.processor);
      archive("name", self.name);
      archive("size", self.size);
    }
  };
  struct Mode {
    int id = 0;
    int depth = 0;
    int width = 0;
    int height = 0;
    int row_bytes = 0;
    std::int64_t base_offset = 0;

    template <class Archive, class Self>
    static void fields(Archive& archive, Self& self) {
      archive("id", self.id);
      archive("depth", self.depth);
      archive("width", self.width);
      archive("height", self.height);
      archive("row_bytes", self.row_bytes);
      archive("base_offset", self.base_offset);
    }
  };
  struct Resource {
    int id = 0;
    std::string name{};
    std::vector<int> type{};
    std::optional<int> board_id{};
    Named<std::int64_t> code{};  ///< the size of each sExecBlock
    std::vector<Driver> drivers{};
    std::vector<Mode> modes{};

    template <class Archive, class Self>
    static void fields(Archive& archive, Self& self) {
      archive("id", self.id);
      archive("name", self.name);
      archive("type", self.type);
      archive.if_set("board_id", self.board_id);
      archive.if_set("code", self.code);
      archive("drivers", self.drivers);
      archive("modes", self.modes);
    }
  };

  int format = result_format;
  std::optional<int> byte_lanes;  ///< a bit for each
  std::optional<std::int64_t> length;
  std::vector<Error> errors;
  std::vector<std::string> notes;  ///< on what a Macintosh lets pass
  std::vector<Resource> resources;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("format", self.format);
    archive("byte_lanes", self.byte_lanes);
    archive("length", self.length);
    archive("errors", self.errors);
    archive("notes", self.notes);
    archive("resources", self.resources);
  }
};

}  // namespace macirq::tb
