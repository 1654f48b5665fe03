package dev.spillway.ingest.infer;

import dev.spillway.common.row.AttributeType;
import java.util.Optional;

/** The types that earlier sources have given, for fields about which this one says nothing. */
@FunctionalInterface
public interface StoredTypes {
  StoredTypes NONE = (category, set, attribute) -> Optional.empty();

  /** The type of an attribute of a set or, with the empty string, of the category itself. */
  Optional<AttributeType> of(String category, String set, String attribute);
}
