package dev.spillway.ingest.infer;

import dev.spillway.common.message.CategoryTypes;
import java.util.Optional;

/** What earlier sources have made of the categories. */
@FunctionalInterface
public interface StoredTypes {
  StoredTypes NONE = category -> Optional.empty();

  /** Nothing if there is no such category. */
  Optional<CategoryTypes> of(String category);
}
