package dev.spillway.ingest.infer;

import dev.spillway.common.message.CategoryTypes;
import java.util.Optional;

/** The types that earlier sources have given, for fields about which this one says nothing. */
@FunctionalInterface
public interface StoredTypes {
  StoredTypes NONE = category -> Optional.empty();

  /** Nothing if there is no such category. */
  Optional<CategoryTypes> of(String category);
}
